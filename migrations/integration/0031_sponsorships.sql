-- The admins who chose where an endpoint or a connection sends. It works while all of them are admins.
CREATE TABLE sponsorships (
    destination_id uuid    PRIMARY KEY,
    admins         uuid[]  NOT NULL,
    -- False, as with no row: it is older than this table, and the audit log may name more of them.
    complete       boolean NOT NULL,
    -- When it was paused because one of them had left.
    ended_at       timestamptz
);
