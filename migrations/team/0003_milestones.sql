-- What has happened to an account at least once, so that its mail goes out only the first time.
CREATE TABLE milestones (
    account_id uuid        NOT NULL REFERENCES accounts,
    milestone  text        NOT NULL,
    reached_at timestamptz NOT NULL,
    PRIMARY KEY (account_id, milestone)
);
