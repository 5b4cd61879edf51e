CREATE TABLE profiles (
    id           uuid        PRIMARY KEY,
    account_id   uuid        NOT NULL,
    name         text        NOT NULL,
    description  text,
    folder       text,
    tags         text[]      NOT NULL,
    -- Cookies and local storage, sealed.
    state        bytea,
    last_used_at timestamptz,
    created_at   timestamptz NOT NULL,
    updated_at   timestamptz NOT NULL,
    UNIQUE (account_id, name)
);

CREATE INDEX profiles_by_account ON profiles (account_id, created_at, id);

CREATE TABLE sessions (
    id             uuid        PRIMARY KEY,
    account_id     uuid        NOT NULL,
    api_key_id     uuid        NOT NULL,
    status         text        NOT NULL
        CHECK (status IN ('creating', 'ready', 'busy', 'destroyed', 'errored')),
    label          text,
    metadata       jsonb,
    -- No foreign key: a profile may be deleted while its session runs.
    profile_id     uuid,
    -- The address of the replica that has the browser, and how long it is trusted to be alive.
    holder         text        NOT NULL,
    leased_until   timestamptz NOT NULL,
    -- Its id on a shared WebDriver server, where it would outlive its holder.
    remote_id      text,
    -- When the browser became ready, and its last sign of life. Metering runs between the two.
    started_at     timestamptz,
    alive_at       timestamptz,
    -- How many of each have gone to the usage service. They number the events.
    minutes        integer     NOT NULL DEFAULT 0,
    actions        bigint      NOT NULL DEFAULT 0,
    created_at     timestamptz NOT NULL,
    updated_at     timestamptz NOT NULL,
    last_state_at  timestamptz,
    destroyed_at   timestamptz,
    CHECK ((destroyed_at IS NOT NULL) = (status IN ('destroyed', 'errored')))
);

CREATE INDEX sessions_by_account ON sessions (account_id, created_at, id);
CREATE INDEX live_sessions ON sessions (account_id) WHERE destroyed_at IS NULL;
CREATE UNIQUE INDEX live_session_of_profile ON sessions (profile_id) WHERE destroyed_at IS NULL;
