-- The providers whose `redirect_uri` is their own. The others keep the shared one.
CREATE TABLE provider_callbacks (
    provider_id uuid PRIMARY KEY REFERENCES identity_providers ON DELETE CASCADE
);

-- Each admin who has changed whom a provider lets in. `changed_by` has only the last of them.
CREATE TABLE provider_editors (
    provider_id uuid NOT NULL REFERENCES identity_providers ON DELETE CASCADE,
    account_id  uuid NOT NULL,
    PRIMARY KEY (provider_id, account_id)
);
INSERT INTO provider_editors (provider_id, account_id)
SELECT id, changed_by FROM identity_providers WHERE changed_by <> organization_id;
