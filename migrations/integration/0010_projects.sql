CREATE TABLE projects (
    id                   uuid        PRIMARY KEY,
    account_id           uuid        NOT NULL,
    name                 text        NOT NULL,
    description          text,
    status               text        NOT NULL DEFAULT 'active',
    owner_id             uuid        NOT NULL,
    default_workspace_id uuid        NOT NULL,
    published_version_id uuid,
    -- The quality gate. Null is no limit.
    max_errors           integer     DEFAULT 0,
    max_warnings         integer,
    max_info             integer,
    min_score            integer,
    created_at           timestamptz NOT NULL,
    updated_at           timestamptz NOT NULL,
    CONSTRAINT projects_name UNIQUE (account_id, name)
);

CREATE TABLE workspaces (
    id              uuid        PRIMARY KEY,
    project_id      uuid        NOT NULL REFERENCES projects,
    name            text        NOT NULL,
    revision        bigint      NOT NULL DEFAULT 1,
    -- Raised by each import. Within one lineage, the base moves only by our own publishing.
    lineage         bigint      NOT NULL DEFAULT 1,
    source          text        NOT NULL,
    base_commit_sha text,
    -- Where that commit is, and the digests of its bound files.
    base            jsonb,
    dirty           boolean     NOT NULL,
    counts          jsonb       NOT NULL,
    created_at      timestamptz NOT NULL,
    updated_at      timestamptz NOT NULL,
    CONSTRAINT workspaces_name UNIQUE (project_id, name)
);

CREATE TABLE versions (
    id              uuid        PRIMARY KEY,
    project_id      uuid        NOT NULL REFERENCES projects,
    number          integer     NOT NULL,
    label           text,
    notes           text,
    workspace_id    uuid        NOT NULL REFERENCES workspaces,
    -- These four are the workspace's at the time.
    lineage         bigint      NOT NULL,
    base_commit_sha text,
    base            jsonb,
    counts          jsonb       NOT NULL,
    status          text        NOT NULL DEFAULT 'draft',
    created_by      uuid        NOT NULL,
    published_at    timestamptz,
    commit_sha      text,
    created_at      timestamptz NOT NULL,
    updated_at      timestamptz NOT NULL,
    UNIQUE (project_id, number)
);

CREATE UNIQUE INDEX versions_one_published ON versions (project_id) WHERE status = 'published';

-- A text is stored once for a project, however many of its workspaces and versions hold it.
CREATE TABLE project_texts (
    project_id uuid  NOT NULL,
    -- SHA-256, in hex.
    digest     text  COLLATE "C" NOT NULL,
    content    text  NOT NULL,
    PRIMARY KEY (project_id, digest)
);

CREATE TABLE project_files (
    -- A workspace or a version.
    holder_id  uuid  NOT NULL,
    kind       text  NOT NULL,
    path       text  COLLATE "C" NOT NULL,
    project_id uuid  NOT NULL,
    digest     text  COLLATE "C" NOT NULL,
    PRIMARY KEY (holder_id, kind, path),
    FOREIGN KEY (project_id, digest) REFERENCES project_texts
);

CREATE INDEX project_files_by_text ON project_files (project_id, digest);
