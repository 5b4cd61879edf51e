-- Running counts, so that no read has to count a history. Triggers keep them, and so see the writes
-- of every release and of every cascade.
--
--   holder_id    counted                        bucket
--   an endpoint  `delivered`, `failed`, `dlq`   0
--   an inbox     `events`, or a reader's UUID   bucket_of(the event's number)
--
-- A count is the sum of its slots. A writer takes a slot that is free or adds one, so none waits.
CREATE TABLE tallies (
    holder_id uuid   NOT NULL,
    counted   text   NOT NULL,
    bucket    bigint NOT NULL,
    slot      uuid   NOT NULL DEFAULT gen_random_uuid(),
    count     bigint NOT NULL,
    PRIMARY KEY (holder_id, counted, bucket, slot)
) WITH (fillfactor = 70);

CREATE TYPE tally AS (holder_id uuid, counted text, bucket bigint, count bigint);

CREATE FUNCTION bucket_of(number bigint) RETURNS bigint
LANGUAGE sql IMMUTABLE AS 'SELECT (number + 1023) / 1024';

CREATE FUNCTION end_of_bucket(bucket bigint) RETURNS bigint
LANGUAGE sql IMMUTABLE AS 'SELECT bucket * 1024';

-- These functions keep their plans, and one that was made for an empty table must suit a full one.
CREATE FUNCTION add_to_tallies(changes tally[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT SET enable_seqscan = off AS $$
BEGIN
    IF cardinality(changes) = 0 THEN
        RETURN;
    END IF;
    INSERT INTO tallies (holder_id, counted, bucket, slot, count)
    SELECT holder_id, counted, bucket, coalesce(free.slot, gen_random_uuid()), count
    FROM (
        SELECT holder_id, counted, bucket, sum(count) AS count FROM unnest(changes)
        GROUP BY 1, 2, 3 HAVING sum(count) <> 0
    ) change
    LEFT JOIN LATERAL (
        SELECT slot FROM tallies
        WHERE holder_id = change.holder_id AND counted = change.counted AND bucket = change.bucket
        LIMIT 1 FOR UPDATE SKIP LOCKED
    ) free ON true
    ON CONFLICT (holder_id, counted, bucket, slot) DO UPDATE SET count = tallies.count + excluded.count;
END $$;

CREATE FUNCTION tally_deliveries() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    changes tally[] := '{}';
BEGIN
    IF TG_OP <> 'DELETE' THEN
        changes := ARRAY(
            SELECT (destination_id, status, 0, 1)::tally FROM added
            WHERE channel = 'webhook' AND due_at IS NULL
        );
    END IF;
    IF TG_OP <> 'INSERT' THEN
        changes := changes || ARRAY(
            SELECT (destination_id, status, 0, -1)::tally FROM removed
            WHERE channel = 'webhook' AND due_at IS NULL
        );
    END IF;
    IF cardinality(changes) > 0 THEN
        PERFORM add_to_tallies(changes);
    END IF;
    RETURN NULL;
END $$;

-- Its argument is what each row adds.
CREATE FUNCTION tally_events() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM add_to_tallies(ARRAY(
        SELECT (account_id, 'events', bucket_of(number), TG_ARGV[0]::bigint)::tally FROM changed
        WHERE number IS NOT NULL
    ));
    RETURN NULL;
END $$;

CREATE FUNCTION tally_new_marks() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT SET enable_seqscan = off AS $$
BEGIN
    PERFORM add_to_tallies(ARRAY(
        SELECT (account_id, reader::text, bucket_of(number), 1)::tally FROM added, LATERAL (
            SELECT number FROM events WHERE account_id = added.account_id AND id = event_id LIMIT 1
        ) marked
        WHERE number IS NOT NULL
    ));
    RETURN NULL;
END $$;

-- Marks go only with their event, whose number is known no longer once it has gone.
CREATE FUNCTION tally_lost_marks() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT SET enable_seqscan = off AS $$
BEGIN
    PERFORM add_to_tallies(ARRAY(
        SELECT (account_id, reader::text, bucket_of(OLD.number), -1)::tally FROM read_marks
        WHERE account_id = OLD.account_id AND event_id = OLD.id
    ));
    RETURN OLD;
END $$;

CREATE TRIGGER tally_inserts AFTER INSERT ON events REFERENCING NEW TABLE AS changed
    EXECUTE FUNCTION tally_events(1);
CREATE TRIGGER tally_deletes AFTER DELETE ON events REFERENCING OLD TABLE AS changed
    EXECUTE FUNCTION tally_events('-1');
CREATE TRIGGER tally_marks BEFORE DELETE ON events FOR EACH ROW WHEN (OLD.number IS NOT NULL)
    EXECUTE FUNCTION tally_lost_marks();
