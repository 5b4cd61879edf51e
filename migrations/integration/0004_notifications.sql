-- A reader is an account, or a staff key. They have read an inbox's events up to `read_through`,
-- and those that `read_marks` names.
CREATE TABLE readers (
    account_id   uuid   NOT NULL,
    reader       uuid   NOT NULL,
    read_through bigint NOT NULL,
    PRIMARY KEY (account_id, reader)
);

CREATE TABLE read_marks (
    account_id uuid NOT NULL,
    event_id   uuid NOT NULL,
    reader     uuid NOT NULL,
    PRIMARY KEY (account_id, event_id, reader),
    FOREIGN KEY (account_id, event_id) REFERENCES events ON DELETE CASCADE
);

-- The open notification streams of all replicas. Those of one that died stop counting by themselves.
CREATE TABLE streams (
    id           uuid        PRIMARY KEY,
    account_id   uuid        NOT NULL,
    reader       uuid        NOT NULL,
    leased_until timestamptz NOT NULL
);
CREATE INDEX streams_by_account ON streams (account_id);
CREATE INDEX streams_by_reader ON streams (reader);
