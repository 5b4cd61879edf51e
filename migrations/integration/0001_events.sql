-- Publishing locks the account's row, so its events are numbered in the order of their commits.
CREATE TABLE inboxes (
    account_id  uuid   PRIMARY KEY,
    last_number bigint NOT NULL
);

-- Every event that was published. Its key is what drops a repeat.
CREATE TABLE events (
    account_id  uuid        NOT NULL,
    id          uuid        NOT NULL,
    -- Its place in the inbox, with gaps. NULL: a test send, which is in no inbox.
    number      bigint,
    created_at  timestamptz NOT NULL,
    -- Retention counts from here, since a sender may date an event far back.
    recorded_at timestamptz NOT NULL,
    type        text        NOT NULL,
    -- The exact JSON that every attempt signs and sends.
    body        text        NOT NULL,
    PRIMARY KEY (account_id, id)
);
CREATE INDEX events_by_number ON events (account_id, number);
CREATE INDEX events_by_time ON events (account_id, created_at, number);
CREATE INDEX events_by_age ON events (recorded_at);
