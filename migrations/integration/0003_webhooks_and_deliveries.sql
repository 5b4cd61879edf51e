CREATE TABLE endpoints (
    id                   uuid        PRIMARY KEY,
    account_id           uuid        NOT NULL,
    url                  text        NOT NULL,
    events               text[]      NOT NULL,
    description          text,
    active               boolean     NOT NULL DEFAULT true,
    -- Both secrets are sealed. The one before signs until `grace_ends_at`.
    secret               bytea       NOT NULL,
    secret_prefix        text        NOT NULL,
    prev_secret          bytea,
    prev_secret_prefix   text,
    grace_ends_at        timestamptz,
    consecutive_failures integer     NOT NULL DEFAULT 0,
    last_success_at      timestamptz,
    last_failure_at      timestamptz,
    disabled_at          timestamptz,
    created_at           timestamptz NOT NULL,
    CHECK (disabled_at IS NULL OR NOT active)
);
CREATE INDEX endpoints_by_account ON endpoints (account_id);

-- One event on its way to one endpoint or Slack connection: both the queue and the history.
CREATE TABLE deliveries (
    id                    uuid        PRIMARY KEY,
    account_id            uuid        NOT NULL,
    event_id              uuid        NOT NULL,
    channel               text        NOT NULL CHECK (channel IN ('webhook', 'slack')),
    -- An endpoint or a connection, as `channel` says.
    destination_id        uuid        NOT NULL,
    status                text        NOT NULL DEFAULT 'pending',
    attempts              integer     NOT NULL DEFAULT 0,
    -- By the database's clock, when a worker may take the row: its retry, or the end of its lease.
    due_at                timestamptz DEFAULT now(),
    -- The claim that may record an outcome. A replay or a later claim replaces it.
    lease                 uuid,
    next_attempt_at       timestamptz NOT NULL,
    last_response_status  integer,
    last_response_excerpt text,
    last_error            text,
    delivered_at          timestamptz,
    created_at            timestamptz NOT NULL,
    FOREIGN KEY (account_id, event_id) REFERENCES events ON DELETE CASCADE,
    CHECK ((due_at IS NOT NULL) = (status IN ('pending', 'in_flight'))),
    CHECK ((lease IS NOT NULL) = (status = 'in_flight'))
);
CREATE INDEX deliveries_due ON deliveries (destination_id, due_at, id) WHERE due_at IS NOT NULL;
CREATE INDEX deliveries_by_time ON deliveries (destination_id, created_at, id);
CREATE INDEX deliveries_by_status ON deliveries (destination_id, status, created_at, id);
CREATE INDEX deliveries_by_event ON deliveries (account_id, event_id);
