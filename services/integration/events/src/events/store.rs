//! The SQL of events.

use driftstack_api::Result;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_store::Change;
use sqlx::PgPool;
use uuid::Uuid;

use super::Event;

const ROWS_PER_DELETE: i64 = 500;

/// Puts the events in their inboxes, and returns the keys of those that were new. Of events that
/// share a key, the first is kept.
///
/// Racing batches cannot deadlock: each locks its accounts' inboxes in order before anything else.
pub async fn insert(change: &mut Change, events: &[Event]) -> Result<Vec<(AccountId, Uuid)>> {
    let accounts: Vec<_> = events.iter().map(|event| event.account).collect();
    sqlx::query(
        "INSERT INTO inboxes (account_id, last_number)
         SELECT account_id, count(*) FROM unnest($1::uuid[]) AS account_id GROUP BY 1 ORDER BY 1
         ON CONFLICT (account_id) DO UPDATE SET last_number = inboxes.last_number + excluded.last_number",
    )
    .bind(&accounts)
    .execute(change.tx())
    .await?;

    Ok(sqlx::query_as(
        "INSERT INTO events (account_id, id, number, created_at, recorded_at, type, body)
         SELECT account_id, id,
                last_number + 1 - row_number() OVER (PARTITION BY account_id ORDER BY place DESC),
                created_at, $6, type, body
         FROM unnest($1::uuid[], $2::uuid[], $3::timestamptz[], $4::text[], $5::text[])
             WITH ORDINALITY AS sent (account_id, id, created_at, type, body, place)
         JOIN inboxes USING (account_id)
         ORDER BY place
         ON CONFLICT DO NOTHING RETURNING account_id, id",
    )
    .bind(&accounts)
    .bind(events.iter().map(|event| event.id).collect::<Vec<_>>())
    .bind(events.iter().map(|event| event.created_at).collect::<Vec<_>>())
    .bind(events.iter().map(|event| event.event_type.as_str()).collect::<Vec<_>>())
    .bind(events.iter().map(|event| event.body.as_str()).collect::<Vec<_>>())
    .bind(change.now())
    .fetch_all(change.tx())
    .await?)
}

/// Stores an event that no inbox shows.
pub async fn insert_unlisted(change: &mut Change, event: &Event) -> Result<()> {
    sqlx::query(
        "INSERT INTO events (account_id, id, created_at, recorded_at, type, body)
         VALUES ($1, $2, $3, $3, $4, $5)",
    )
    .bind(event.account)
    .bind(event.id)
    .bind(event.created_at)
    .bind(&event.event_type)
    .bind(&event.body)
    .execute(change.tx())
    .await?;
    Ok(())
}

/// Deletes a batch of old events with their deliveries and read marks, and returns the account and
/// time of each. One that is still being delivered stays, unless it is from before `regardless`.
pub async fn delete_some(
    change: &mut Change,
    from: Option<Time>,
    before: Time,
    regardless: Time,
) -> Result<Vec<(AccountId, Time)>> {
    Ok(sqlx::query_as(
        "DELETE FROM events WHERE ctid = ANY(ARRAY(
             SELECT ctid FROM events old
             WHERE recorded_at >= coalesce($1::timestamptz, '-infinity') AND recorded_at < $2
                 AND (recorded_at < $3 OR (
                     SELECT count(due_at) = 0 FROM deliveries
                     WHERE account_id = old.account_id AND event_id = old.id
                 ))
             ORDER BY recorded_at LIMIT $4 FOR UPDATE SKIP LOCKED
         ))
         RETURNING account_id, recorded_at",
    )
    .bind(from)
    .bind(before)
    .bind(regardless)
    .bind(ROWS_PER_DELETE)
    .fetch_all(change.tx())
    .await?)
}

/// Deletes a batch of the tallies that have come to nothing, and says whether more may be left. If
/// a writer holds or changes a slot meanwhile, what the others add up to is put back.
pub async fn forget_some_tallies(pool: &PgPool) -> Result<bool> {
    let forget = sqlx::query_scalar(
        "WITH gone AS (
             DELETE FROM tallies WHERE ctid = ANY(ARRAY(
                 SELECT ctid FROM tallies WHERE (holder_id, counted, bucket) IN (
                     SELECT holder_id, counted, bucket FROM tallies
                     GROUP BY 1, 2, 3 HAVING sum(count) = 0 LIMIT $1
                 )
                 FOR UPDATE SKIP LOCKED
             ))
             RETURNING holder_id, counted, bucket, count
         ), kept AS (
             INSERT INTO tallies (holder_id, counted, bucket, count)
             SELECT holder_id, counted, bucket, sum(count) FROM gone
             GROUP BY 1, 2, 3 HAVING sum(count) <> 0
         )
         SELECT count(*) >= $1 FROM gone",
    );
    Ok(forget.bind(ROWS_PER_DELETE).fetch_one(pool).await?)
}
