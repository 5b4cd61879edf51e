-- The admins who chose where an endpoint or a connection sends. It works while all of them are admins.
CREATE TABLE sponsorships (
    destination_id uuid    PRIMARY KEY,
    admins         uuid[]  NOT NULL,
    -- False, as with no row: it is older than this table, and the audit log may name more of them.
    complete       boolean NOT NULL,
    -- When it was paused because one of them had left.
    ended_at       timestamptz
);

-- An earlier release's replica records no sponsors, so what it changes must be traced afresh. This
-- release records them later in the same transaction.
CREATE FUNCTION forget_sponsors() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    DELETE FROM sponsorships
    WHERE destination_id = NEW.id AND (NEW.url <> OLD.url OR ended_at IS NOT NULL);
    RETURN NULL;
END $$;

CREATE TRIGGER forget_sponsors AFTER UPDATE OF url, active ON endpoints
    FOR EACH ROW WHEN (NEW.url <> OLD.url OR NEW.active AND NOT OLD.active)
    EXECUTE FUNCTION forget_sponsors();
