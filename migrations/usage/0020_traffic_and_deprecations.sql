-- Each run of each gateway that has been in touch.
CREATE TABLE gateways (
    id           uuid        PRIMARY KEY,
    -- The revision of the deprecations that it shows. Until its lease ends, a change waits for it.
    revision     bigint      NOT NULL DEFAULT -1,
    leased_until timestamptz NOT NULL DEFAULT now(),
    -- The last batch of its traffic that was counted, which is what makes each count once.
    batch        bigint      NOT NULL DEFAULT 0
);

-- Calls by UTC day. Pages keep room, so that adding to a count touches no index.
CREATE TABLE traffic (
    -- The nil UUID stands for calls with no credential.
    account_id uuid             NOT NULL,
    day        date             NOT NULL,
    version    text COLLATE "C" NOT NULL,
    operation  text COLLATE "C" NOT NULL,
    calls      bigint           NOT NULL,
    first_at   timestamptz      NOT NULL,
    last_at    timestamptz      NOT NULL,
    PRIMARY KEY (account_id, day, version, operation)
) WITH (fillfactor = 70);
CREATE INDEX traffic_by_day ON traffic (day);

-- Rows are never deleted, so the greatest `revision` only grows.
CREATE TABLE deprecations (
    id           uuid        PRIMARY KEY,
    revision     bigint      NOT NULL,
    version      text,
    operation    text,
    field        text,
    announced_at timestamptz NOT NULL,
    sunset_at    timestamptz NOT NULL,
    guide_url    text        NOT NULL,
    replacement  text,
    withdrawn_at timestamptz,
    CHECK ((field IS NULL) = (version IS NOT NULL) AND (field IS NULL OR operation IS NULL))
);
CREATE UNIQUE INDEX deprecations_in_force
    ON deprecations (coalesce(version, ''), coalesce(operation, ''), coalesce(field, ''))
    WHERE withdrawn_at IS NULL;

-- The accounts that are mailed about each deprecation. The key is what makes it happen once.
CREATE TABLE deprecation_notices (
    deprecation_id   uuid NOT NULL REFERENCES deprecations,
    account_id       uuid NOT NULL,
    -- The sunset that the mail gave. NULL until the mail is in the outbox.
    mailed_sunset_at timestamptz,
    PRIMARY KEY (deprecation_id, account_id)
);
CREATE INDEX deprecation_notices_due ON deprecation_notices (deprecation_id)
    WHERE mailed_sunset_at IS NULL;
