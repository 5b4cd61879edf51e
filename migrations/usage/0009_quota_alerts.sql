-- Months that have had usage since their account's quotas were last checked. Each batch adds rows
-- of its own, so batches never wait for each other here, and a check removes only what it has seen.
CREATE TABLE quota_checks (
    account_id uuid        NOT NULL,
    id         bigint      GENERATED ALWAYS AS IDENTITY,
    month      timestamptz NOT NULL,
    PRIMARY KEY (account_id, id)
);

-- The alerts that were published. The key is what makes each happen once.
CREATE TABLE quota_alerts (
    account_id uuid             NOT NULL,
    month      timestamptz      NOT NULL,
    meter      text COLLATE "C" NOT NULL,
    type       text             NOT NULL,
    PRIMARY KEY (account_id, month, meter, type)
);
