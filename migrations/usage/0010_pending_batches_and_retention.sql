-- The new events of each stored batch, until they are folded into the rollups. One row for a batch
-- costs far less to write than two rollups for each event.
CREATE TABLE pending_batches (
    id          bigint             GENERATED ALWAYS AS IDENTITY,
    recorded_at timestamptz        NOT NULL,
    account_ids uuid[]             NOT NULL,
    meters      text[] COLLATE "C" NOT NULL,
    quantities  bigint[]           NOT NULL,
    times       timestamptz[]      NOT NULL
);
-- A row lives for about a second, which is not worth compressing it for.
ALTER TABLE pending_batches
    ALTER account_ids SET STORAGE EXTERNAL,
    ALTER meters SET STORAGE EXTERNAL,
    ALTER quantities SET STORAGE EXTERNAL,
    ALTER times SET STORAGE EXTERNAL;

-- The amounts that add up to each day's total. A fold moves them from the second half to the first
-- in one transaction, so every read sees each event exactly once.
CREATE VIEW daily_amounts AS
    SELECT account_id, starts_at, meter, total AS amount FROM rollups WHERE span = 'day'
    UNION ALL
    SELECT account_id, date_bin('1 day', occurred_at, 'epoch'), meter, quantity::numeric
    FROM (
        SELECT unnest(account_ids) AS account_id, unnest(times) AS occurred_at,
               unnest(meters) AS meter, unnest(quantities) AS quantity
        FROM pending_batches
    ) AS pending;

CREATE INDEX events_by_age ON events (recorded_at);

-- The latest time of any event that was deleted. Up to then, a repeat cannot be told from a new
-- event, however long the retention may since have become.
CREATE TABLE forgotten (
    only_row boolean     PRIMARY KEY DEFAULT true CHECK (only_row),
    through  timestamptz NOT NULL
);
