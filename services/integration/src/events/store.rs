//! The SQL of events.

use driftstack_kit::clock::Time;
use driftstack_kit::id::AccountId;
use driftstack_kit::{Change, Result};
use uuid::Uuid;

use super::Event;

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

/// Deletes a batch of old events with their deliveries and read marks, and returns their accounts.
/// One that is still being delivered stays.
pub async fn delete_some_recorded(change: &mut Change, before: Time) -> Result<Vec<AccountId>> {
    Ok(sqlx::query_scalar(
        "DELETE FROM events WHERE (account_id, id) IN (
             SELECT account_id, id FROM events old
             WHERE recorded_at < $1 AND NOT EXISTS (
                 SELECT FROM deliveries
                 WHERE account_id = old.account_id AND event_id = old.id AND due_at IS NOT NULL
             )
             ORDER BY recorded_at LIMIT 1000 FOR UPDATE SKIP LOCKED
         )
         RETURNING account_id",
    )
    .bind(before)
    .fetch_all(change.tx())
    .await?)
}
