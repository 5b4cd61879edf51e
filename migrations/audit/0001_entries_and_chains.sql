-- Each account's entries form a chain: a row's MAC covers its fields and the MAC before it.
CREATE TABLE entries (
    account_id         uuid        NOT NULL,
    id                 uuid        NOT NULL,
    -- From 1, in the order of appending, with no gaps.
    position           bigint      NOT NULL CHECK (position > 0),
    occurred_at        timestamptz NOT NULL
        CHECK (occurred_at >= '0001-01-01 00:00Z' AND occurred_at < '10000-01-01 00:00Z'),
    actor_type         text        NOT NULL CHECK (actor_type IN ('customer', 'system', 'staff')),
    actor_account_id   text,
    actor_key_id       text,
    action             text COLLATE "C" NOT NULL,
    target_resource_id text COLLATE "C",
    -- Not jsonb, which would rewrite the text that was signed.
    payload            json,
    ip_address         text,
    user_agent         text,
    mac                bytea       NOT NULL,
    PRIMARY KEY (account_id, position),
    UNIQUE (account_id, id)
);

-- One for each filter, in the order of pages, so that a page is one short range of one index.
CREATE INDEX entries_by_time ON entries (account_id, occurred_at, id);
CREATE INDEX entries_by_action ON entries (account_id, action, occurred_at, id);
CREATE INDEX entries_by_actor_type ON entries (account_id, actor_type, occurred_at, id);
CREATE INDEX entries_by_target ON entries (account_id, target_resource_id, occurred_at, id)
    WHERE target_resource_id IS NOT NULL;

-- Where each chain ends, signed, so that entries cut from the end are missed. Appends lock the row.
CREATE TABLE heads (
    account_id uuid   PRIMARY KEY,
    -- 0 in a row that was made only to be locked, which stands for no head.
    position   bigint NOT NULL DEFAULT 0,
    entry_mac  bytea  NOT NULL DEFAULT '',
    mac        bytea  NOT NULL DEFAULT ''
) WITH (fillfactor = 70);

-- Every action that has been recorded.
CREATE TABLE actions (
    name text COLLATE "C" PRIMARY KEY
);

-- Recognises the key that signs this log, without revealing it.
CREATE TABLE chain_key (
    only_row    boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    fingerprint bytea   NOT NULL
);

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'the audit log is append-only: % on % is refused', TG_OP, TG_TABLE_NAME;
END
$$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON entries
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR TRUNCATE ON heads
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON chain_key
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
