CREATE TABLE feedback_reports (
    id          uuid        PRIMARY KEY,
    account_id  uuid        NOT NULL,
    kind        text        NOT NULL,
    title       text        NOT NULL,
    description text        NOT NULL,
    -- An array of `{name, url}`.
    attachments jsonb       NOT NULL,
    status      text        NOT NULL DEFAULT 'open',
    created_by  uuid,
    created_at  timestamptz NOT NULL,
    updated_at  timestamptz NOT NULL
);
CREATE INDEX feedback_reports_by_time ON feedback_reports (account_id, created_at, id);
