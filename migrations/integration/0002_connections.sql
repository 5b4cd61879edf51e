CREATE TABLE connections (
    id                uuid        PRIMARY KEY,
    account_id        uuid        NOT NULL,
    name              text        NOT NULL,
    kind              text        NOT NULL,
    provider          text        NOT NULL,
    settings          jsonb       NOT NULL,
    -- A JSON object, sealed.
    credentials       bytea       NOT NULL,
    credential_fields text[]      NOT NULL,
    -- The event types that are posted to it. Empty unless it is for messaging.
    events            text[]      NOT NULL,
    -- Raised when the settings or credentials change, so that a slow test is not taken for theirs.
    revision          bigint      NOT NULL DEFAULT 1,
    -- A `driftstack.v1.IntegrationTest`.
    last_test         bytea,
    created_at        timestamptz NOT NULL,
    updated_at        timestamptz NOT NULL,
    CONSTRAINT connections_name UNIQUE (account_id, name)
);
