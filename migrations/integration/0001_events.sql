-- Every event that was published. Its key is what drops a repeat.
CREATE TABLE events (
    account_id uuid        NOT NULL,
    id         uuid        NOT NULL,
    type       text        NOT NULL,
    -- A JSON object, as the exact text that is signed and sent.
    data       text        NOT NULL,
    created_at timestamptz NOT NULL,
    PRIMARY KEY (account_id, id)
);
