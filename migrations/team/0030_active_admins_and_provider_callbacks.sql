-- Who can act as an admin of a team now. What an admin made there works only while they are in this
-- view. An account that single sign-on made has no other way in than its identity provider.
CREATE VIEW active_admins AS
SELECT owner_id, member_id
FROM memberships JOIN accounts ON accounts.id = member_id
WHERE role = 'admin' AND status = 'active' AND (
    NOT made_by_sso OR EXISTS (
        SELECT FROM sso_identities JOIN identity_providers ON identity_providers.id = provider_id
        WHERE account_id = member_id AND organization_id = owner_id AND enabled
    )
);
CREATE INDEX sso_identities_by_account ON sso_identities (account_id);

-- The providers whose `redirect_uri` is their own. The others keep the shared one.
CREATE TABLE provider_callbacks (
    provider_id uuid PRIMARY KEY REFERENCES identity_providers ON DELETE CASCADE
);

-- Each admin who has changed whom a provider lets in. `changed_by` has only the last of them.
CREATE TABLE provider_editors (
    provider_id uuid NOT NULL REFERENCES identity_providers ON DELETE CASCADE,
    account_id  uuid NOT NULL REFERENCES accounts,
    PRIMARY KEY (provider_id, account_id)
);
INSERT INTO provider_editors (provider_id, account_id)
SELECT id, changed_by FROM identity_providers WHERE changed_by <> organization_id;

-- When the session's allowance of refreshes is whole again. NULL: it was never refreshed.
ALTER TABLE web_sessions ADD refreshes_restored_at timestamptz;

CREATE INDEX invites_expiry ON invites (expires_at);
CREATE INDEX mailed_tokens_expiry ON mailed_tokens (expires_at);
