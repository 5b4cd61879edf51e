CREATE TABLE identity_providers (
    id                     uuid        PRIMARY KEY,
    organization_id        uuid        NOT NULL REFERENCES accounts,
    name                   text        NOT NULL,
    issuer                 text        NOT NULL,
    client_id              text        NOT NULL,
    sealed_secret          bytea       NOT NULL,
    -- NULL: it follows the issuer.
    discovery_url          text,
    scopes                 text[]      NOT NULL,
    default_role           text        NOT NULL,
    allowed_domains        text[]      NOT NULL,
    enabled                boolean     NOT NULL,
    require_verified_email boolean     NOT NULL,
    -- Rises with every change, which voids the sign-ins that are under way.
    revision               bigint      NOT NULL DEFAULT 1,
    -- The web sessions of earlier revisions have ended.
    trusted_since          bigint      NOT NULL DEFAULT 1,
    -- NULL: staff.
    created_by             uuid        REFERENCES accounts,
    changed_by             uuid        REFERENCES accounts,
    created_at             timestamptz NOT NULL,
    updated_at             timestamptz NOT NULL
);
CREATE INDEX identity_providers_by_organization ON identity_providers (organization_id);

-- A row outlives its membership, so that signing in again does not bring a removed member back.
CREATE TABLE sso_identities (
    provider_id uuid NOT NULL REFERENCES identity_providers ON DELETE CASCADE,
    subject     text NOT NULL,
    account_id  uuid NOT NULL REFERENCES accounts,
    PRIMARY KEY (provider_id, subject)
);

-- Everyone who was ever removed from a team. Only an invite puts them on it again.
CREATE TABLE removals (
    owner_id  uuid NOT NULL REFERENCES accounts,
    member_id uuid NOT NULL REFERENCES accounts,
    PRIMARY KEY (owner_id, member_id)
);

-- Sign-ins that are under way. Their secrets are in the browser's cookie alone.
CREATE TABLE sso_flows (
    state_hash        bytea       PRIMARY KEY,
    provider_id       uuid        NOT NULL,
    provider_revision bigint      NOT NULL,
    -- The account to link, and the API key or web session that asked for it.
    holder_id         uuid,
    credential_id     uuid,
    expires_at        timestamptz NOT NULL
);
CREATE INDEX sso_flows_expiry ON sso_flows (expires_at);

-- Where each recent authorization code was sent.
CREATE TABLE sso_codes (
    code_hash      bytea       PRIMARY KEY,
    token_endpoint text        NOT NULL,
    expires_at     timestamptz NOT NULL
);
CREATE INDEX sso_codes_expiry ON sso_codes (expires_at);

-- These are no foreign keys: an organization's change must not write to its members' rows.
ALTER TABLE web_sessions
    ADD sso_organization_id   uuid,
    ADD sso_membership_id     uuid,
    ADD sso_provider_id       uuid,
    ADD sso_provider_revision bigint,
    ADD CHECK (num_nulls(sso_organization_id, sso_membership_id, sso_provider_id,
                         sso_provider_revision) IN (0, 4));

-- The web sessions that nothing but time has ended. One from single sign-on stands only as long as
-- its membership, its provider and its organization do.
CREATE VIEW standing_web_sessions AS
SELECT * FROM web_sessions
WHERE revoked_at IS NULL AND (
    sso_organization_id IS NULL OR EXISTS (
        SELECT FROM memberships, identity_providers, accounts
        WHERE memberships.id = sso_membership_id
            AND identity_providers.id = sso_provider_id AND trusted_since <= sso_provider_revision
            AND accounts.id = sso_organization_id AND accounts.status = 'active'
    )
);
