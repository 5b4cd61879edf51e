-- The lists that can grow long, in the order of their pages.
CREATE INDEX api_keys_by_age ON api_keys (account_id, created_at, id);
DROP INDEX api_keys_by_account;
CREATE INDEX invites_by_age ON invites (owner_id, created_at, id);
CREATE INDEX memberships_by_age ON memberships (owner_id, accepted_at, id);
