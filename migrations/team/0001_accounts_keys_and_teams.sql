-- Keys and tokens are stored as SHA-256 hashes, and passwords as Argon2id.

CREATE TABLE accounts (
    id                         uuid        PRIMARY KEY,
    email                      text        NOT NULL,
    -- Its address is only what an organization's identity provider said, and reserves nothing.
    made_by_sso                boolean     NOT NULL DEFAULT false,
    email_verified_at          timestamptz,
    -- NULL until a reset sets one, as for an account that staff made.
    password_hash              text,
    -- A second sign-up named another password before the address was verified.
    contested                  boolean     NOT NULL DEFAULT false,
    status                     text        NOT NULL DEFAULT 'active'
                                           CHECK (status IN ('active', 'suspended', 'deleted')),
    name                       text,
    timezone                   text,
    slug                       text,
    region                     text        CHECK (region IN ('us', 'eu', 'apac')),
    email_opt_outs             text[]      NOT NULL DEFAULT '{}',
    tier                       text        NOT NULL,
    custom_concurrent_sessions integer,
    custom_profiles            integer,
    custom_quotas              jsonb       NOT NULL DEFAULT '{}',
    rate_limit_overrides       jsonb       NOT NULL DEFAULT '{}',
    -- Rises with every change that could make a gateway's cached caller wrong.
    access_version             bigint      NOT NULL DEFAULT 1,
    created_at                 timestamptz NOT NULL
);
CREATE UNIQUE INDEX accounts_email ON accounts (email) WHERE NOT made_by_sso;
-- Partial, so that no foreign key could use it. Changing a slug would otherwise block every
-- insert that refers to the account.
CREATE UNIQUE INDEX accounts_slug ON accounts (slug) WHERE slug IS NOT NULL;
CREATE INDEX accounts_by_age ON accounts (created_at, id);

-- The one live verification link and password-reset link of each account.
CREATE TABLE mailed_tokens (
    account_id uuid        NOT NULL REFERENCES accounts,
    purpose    text        NOT NULL CHECK (purpose IN ('verify_email', 'reset_password')),
    token_hash bytea       NOT NULL UNIQUE,
    expires_at timestamptz NOT NULL,
    PRIMARY KEY (account_id, purpose)
);

CREATE TABLE web_sessions (
    id           uuid        PRIMARY KEY,
    account_id   uuid        NOT NULL REFERENCES accounts,
    token_hash   bytea       NOT NULL UNIQUE,
    os           text        NOT NULL,
    browser      text        NOT NULL,
    created_at   timestamptz NOT NULL,
    last_used_at timestamptz NOT NULL,
    expires_at   timestamptz NOT NULL,
    -- The row stays until it expires, so that a repeated logout can find its account.
    revoked_at   timestamptz
);
CREATE INDEX web_sessions_by_account ON web_sessions (account_id);
CREATE INDEX web_sessions_expiry ON web_sessions (expires_at);

CREATE TABLE api_keys (
    id            uuid        PRIMARY KEY,
    account_id    uuid        NOT NULL REFERENCES accounts,
    name          text        NOT NULL,
    key_prefix    text        NOT NULL,
    key_hash      bytea       NOT NULL UNIQUE,
    scopes        text[]      NOT NULL,
    -- The customer who was shown the plaintext. NULL: staff.
    minted_by     uuid        REFERENCES accounts,
    created_at    timestamptz NOT NULL,
    last_used_at  timestamptz,
    -- The expiry that was asked for, which a rotation hands on.
    expires_at    timestamptz,
    -- Set by a rotation. The key stops working at the earlier of the two.
    grace_ends_at timestamptz,
    revoked_at    timestamptz
);
CREATE INDEX api_keys_by_account ON api_keys (account_id);

CREATE TABLE staff_keys (
    id           uuid        PRIMARY KEY,
    name         text        NOT NULL,
    key_prefix   text        NOT NULL,
    key_hash     bytea       NOT NULL UNIQUE,
    created_at   timestamptz NOT NULL,
    last_used_at timestamptz,
    revoked_at   timestamptz
);

-- Accepting an invite deletes it.
CREATE TABLE invites (
    id         uuid        PRIMARY KEY,
    owner_id   uuid        NOT NULL REFERENCES accounts,
    email      text        NOT NULL,
    role       text        NOT NULL CHECK (role IN ('member', 'admin')),
    token_hash bytea       NOT NULL UNIQUE,
    -- NULL: staff.
    invited_by uuid        REFERENCES accounts,
    created_at timestamptz NOT NULL,
    expires_at timestamptz NOT NULL,
    UNIQUE (owner_id, email)
);

CREATE TABLE memberships (
    id          uuid        PRIMARY KEY,
    owner_id    uuid        NOT NULL REFERENCES accounts,
    member_id   uuid        NOT NULL REFERENCES accounts,
    role        text        NOT NULL CHECK (role IN ('member', 'admin')),
    invited_by  uuid        REFERENCES accounts,
    invited_at  timestamptz NOT NULL,
    accepted_at timestamptz NOT NULL,
    UNIQUE (owner_id, member_id),
    CHECK (owner_id <> member_id)
);
CREATE INDEX memberships_by_member ON memberships (member_id);
