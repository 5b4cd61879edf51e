-- These tables exist in every service's schema.

-- Messages that were committed with a change and have not been delivered yet.
CREATE TABLE outbox (
    id           uuid        PRIMARY KEY,
    destination  text        NOT NULL,
    -- Sealed: mail holds one-time tokens.
    payload      bytea       NOT NULL,
    attempts     integer     NOT NULL DEFAULT 0,
    -- Until then the row is leased or waits for its retry. NULL: refused for good, and parked.
    available_at timestamptz,
    last_error   text,
    created_at   timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX outbox_due ON outbox (destination, available_at) WHERE available_at IS NOT NULL;

CREATE TABLE idempotency_keys (
    -- A hash of the caller, the effective account and the key.
    id           bytea       PRIMARY KEY,
    fingerprint  bytea       NOT NULL,
    -- The call that may store the answer, until its lease lapses and another takes over.
    holder       uuid        NOT NULL,
    leased_until timestamptz NOT NULL,
    -- Sealed: an answer may hold a new API key.
    answer       bytea,
    expires_at   timestamptz NOT NULL
);
CREATE INDEX idempotency_keys_expiry ON idempotency_keys (expires_at);
