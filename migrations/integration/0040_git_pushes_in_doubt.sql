-- Commits that a publish was about to push, until it has recorded them. One that a failed run left
-- here is looked for in the repository.
CREATE TABLE git_pushes_in_doubt (
    binding_id    uuid        NOT NULL REFERENCES git_bindings ON DELETE CASCADE,
    commit_sha    text        NOT NULL,
    run_id        uuid        NOT NULL,
    publisher     uuid        NOT NULL,
    -- Null if a workspace was published, whose version is yet to be made.
    version_id    uuid,
    workspace_id  uuid        NOT NULL,
    lineage       bigint      NOT NULL,
    -- The project's published version at the time.
    in_force_id   uuid,
    -- The open review that the commit adds to.
    review_number bigint,
    -- Where the files are, and which they are. The commit has their texts.
    cargo         jsonb       NOT NULL,
    created_at    timestamptz NOT NULL DEFAULT now(),
    check_at      timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (binding_id, commit_sha)
);
