-- Every event that was counted. Its key is what makes an id count once; no total is read from here.
CREATE TABLE events (
    account_id  uuid             NOT NULL,
    occurred_at timestamptz      NOT NULL,
    -- When the id was first seen, which for a late event is long after it occurred.
    recorded_at timestamptz      NOT NULL,
    quantity    bigint           NOT NULL,
    id          text COLLATE "C" NOT NULL,
    meter       text COLLATE "C" NOT NULL,
    PRIMARY KEY (account_id, id)
);

-- The names are those that `date_trunc` takes.
CREATE TYPE span AS ENUM ('hour', 'day');

-- The sum of each meter over each UTC hour and each UTC day, written with the events themselves.
-- Pages keep room, so that adding to a total rewrites its row in place and touches no index.
CREATE TABLE rollups (
    account_id uuid             NOT NULL,
    starts_at  timestamptz      NOT NULL,
    span       span             NOT NULL,
    meter      text COLLATE "C" NOT NULL,
    -- Not bigint, so that no sum can overflow.
    total      numeric          NOT NULL,
    PRIMARY KEY (account_id, span, starts_at, meter)
) WITH (fillfactor = 70);
