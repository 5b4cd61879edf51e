-- Counts what was stored before the triggers were. It holds up no write: one statement sees the rows
-- and the tallies at the same instant, and adds the difference.
INSERT INTO tallies (holder_id, counted, bucket, count)
SELECT holder_id, counted, bucket, sum(count) FROM (
    SELECT holder_id, counted, bucket, -count AS count FROM tallies
    UNION ALL
    SELECT destination_id, status, 0, count(*) FROM deliveries
    WHERE channel = 'webhook' AND due_at IS NULL GROUP BY 1, 2
    UNION ALL
    SELECT account_id, 'events', bucket_of(number), count(*) FROM events
    WHERE number IS NOT NULL GROUP BY 1, 3
    UNION ALL
    SELECT events.account_id, reader::text, bucket_of(number), count(*)
    FROM read_marks JOIN events ON (events.account_id, id) = (read_marks.account_id, event_id)
    WHERE number IS NOT NULL GROUP BY 1, 2, 3
) parts
GROUP BY 1, 2, 3 HAVING sum(count) <> 0;
