CREATE TABLE pipeline_runs (
    id            uuid        PRIMARY KEY,
    account_id    uuid        NOT NULL,
    connection_id uuid        NOT NULL REFERENCES connections ON DELETE CASCADE,
    -- The address of the workflow, project or job, which the numbers below belong to.
    target        text        NOT NULL,
    branch        text        NOT NULL,
    -- The provider's id of the run, once it is known.
    number        bigint,
    -- What finds it until then: the highest run id before the trigger, or Jenkins's queue item.
    clue          bigint,
    -- It left Jenkins's queue unbuilt, which Jenkins remembers for five minutes only.
    dropped       boolean     NOT NULL DEFAULT false,
    created_at    timestamptz NOT NULL
);
CREATE INDEX pipeline_runs_by_connection ON pipeline_runs (connection_id);
CREATE INDEX pipeline_runs_by_number ON pipeline_runs (account_id, number);

-- Triggers with an Idempotency-Key that were sent, and are not known to have succeeded or failed.
CREATE TABLE triggers_in_doubt (
    key_hash   bytea       PRIMARY KEY,
    expires_at timestamptz NOT NULL
);
CREATE INDEX triggers_in_doubt_by_expiry ON triggers_in_doubt (expires_at);
