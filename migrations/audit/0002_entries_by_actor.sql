-- The filters by actor, in the order of pages. The platform's own entries have neither.
CREATE INDEX entries_by_actor_account ON entries (account_id, actor_account_id, occurred_at, id)
    WHERE actor_account_id IS NOT NULL;
CREATE INDEX entries_by_actor_key ON entries (account_id, actor_key_id, occurred_at, id)
    WHERE actor_key_id IS NOT NULL;
