-- As for endpoints: an earlier release's replica may have given a connection a new sponsor.
CREATE FUNCTION doubt_sponsors() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    UPDATE sponsorships SET complete = false WHERE destination_id = NEW.id;
    RETURN NULL;
END $$;

CREATE TRIGGER doubt_sponsors AFTER UPDATE OF revision ON connections
    FOR EACH ROW WHEN (NEW.revision <> OLD.revision) EXECUTE FUNCTION doubt_sponsors();
