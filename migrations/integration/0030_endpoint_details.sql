-- More of an endpoint. A row is made when it first has something to hold.
CREATE TABLE endpoint_details (
    endpoint_id   uuid   PRIMARY KEY REFERENCES endpoints ON DELETE CASCADE,
    -- Why it has a `disabled_at`.
    disabled_as   text   CHECK (disabled_as IN ('switched_off', 'deleted')),
    -- When its latest run of failures began, and when its owner was warned of that run.
    failing_since timestamptz,
    warned_at     timestamptz,
    -- A JSON object, sealed. It is sent only while the endpoint's URL is `headers_url`.
    headers       bytea,
    header_names  text[],
    headers_url   text
);

-- What an endpoint has to catch up on. The row goes when a replay has finished.
CREATE TABLE replays (
    endpoint_id    uuid   PRIMARY KEY REFERENCES endpoints ON DELETE CASCADE,
    -- When it stopped being given deliveries.
    missed_since   timestamptz,
    -- The inbox numbers that a replay has left to look at. NULL: none is running.
    after_number   bigint NOT NULL DEFAULT 0,
    through_number bigint,
    served_at      timestamptz
);
CREATE INDEX replays_running ON replays (served_at) WHERE through_number IS NOT NULL;

-- The endpoints and connections whose pending deliveries are being failed, a batch at a time.
CREATE TABLE cancellations (
    destination_id uuid        PRIMARY KEY,
    served_at      timestamptz NOT NULL DEFAULT now()
);
