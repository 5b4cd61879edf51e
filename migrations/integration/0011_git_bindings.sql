CREATE TABLE git_bindings (
    id                     uuid        PRIMARY KEY,
    account_id             uuid        NOT NULL,
    project_id             uuid        NOT NULL UNIQUE REFERENCES projects,
    -- Null makes the binding an orphan.
    connection_id          uuid        CONSTRAINT git_bindings_connection
                                       REFERENCES connections ON DELETE SET NULL,
    repository             text        NOT NULL,
    branch                 text        NOT NULL,
    rules_path             text        NOT NULL,
    decoders_path          text        NOT NULL,
    recursive              boolean     NOT NULL,
    strategy               text        NOT NULL,
    interval_minutes       integer     NOT NULL,
    sync_on_webhook        boolean     NOT NULL,
    -- A push was announced, and no import has started since.
    sync_requested         boolean     NOT NULL DEFAULT false,
    next_sync_at           timestamptz,
    last_synced_commit_sha text,
    last_synced_at         timestamptz,
    last_error             jsonb,
    counts                 jsonb,
    -- The digests of the bound files, as a run last saw them.
    last_look              jsonb,
    created_at             timestamptz NOT NULL,
    updated_at             timestamptz NOT NULL
);

CREATE INDEX git_bindings_by_account ON git_bindings (account_id, branch);
CREATE INDEX git_bindings_by_connection ON git_bindings (connection_id);
CREATE INDEX git_bindings_due ON git_bindings (next_sync_at) WHERE next_sync_at IS NOT NULL;
CREATE INDEX git_bindings_requested ON git_bindings (id) WHERE sync_requested;

CREATE TABLE git_runs (
    id           uuid        PRIMARY KEY,
    account_id   uuid        NOT NULL,
    binding_id   uuid        NOT NULL REFERENCES git_bindings ON DELETE CASCADE,
    run_type     text        NOT NULL,
    trigger      text        NOT NULL,
    status       text        NOT NULL DEFAULT 'running',
    -- Renewed while the run works. Once it has passed, any replica may fail the run.
    leased_until timestamptz NOT NULL,
    commit_sha   text,
    error        jsonb,
    diff_summary jsonb,
    created_at   timestamptz NOT NULL,
    finished_at  timestamptz
);

CREATE UNIQUE INDEX git_runs_one_at_a_time ON git_runs (binding_id) WHERE status = 'running';
CREATE INDEX git_runs_by_binding ON git_runs (binding_id, created_at, id);

-- Each binding's latest pull or merge request.
CREATE TABLE git_reviews (
    binding_id       uuid   PRIMARY KEY REFERENCES git_bindings ON DELETE CASCADE,
    version_id       uuid   NOT NULL REFERENCES versions,
    state            text   NOT NULL,
    number           bigint NOT NULL,
    url              text   NOT NULL,
    source_branch    text   NOT NULL,
    target_branch    text   NOT NULL,
    head_sha         text,
    merge_commit_sha text,
    -- The digests of the bound files as we last pushed them, which shows up a reviewer's changes.
    pushed           jsonb  NOT NULL
);

-- The announcements that were taken lately, so that a repeat queues nothing.
CREATE TABLE git_push_deliveries (
    connection_id uuid        NOT NULL,
    -- The SHA-256 of the provider's delivery id.
    delivery      bytea       NOT NULL,
    received_at   timestamptz NOT NULL,
    PRIMARY KEY (connection_id, delivery)
);

CREATE INDEX git_push_deliveries_by_age ON git_push_deliveries (received_at);
