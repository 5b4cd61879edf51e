//! Catches an endpoint up: queues again what failed, and queues what it missed.
//!
//! A replay walks the account's events once, a batch at a time. Its row is locked for each batch,
//! and an event that has a delivery is never given another, so repeats and races do no harm.

use chrono::TimeDelta;
use driftstack_api::Result;
use driftstack_api::clock::Time;
use driftstack_connections::cancellation::BATCH;
use driftstack_store::Change;
use uuid::Uuid;

use super::{Endpoint, WebhookId, history, store};
use crate::deliveries::{Channel, DeliveryId, NewDelivery, Status};
use crate::{App, deliveries, signals};

/// An event is timed when its transaction begins, which may be before the pause that it then sees.
const OVERLAP: TimeDelta = TimeDelta::minutes(1);

pub(super) struct Progress {
    pub queued: usize,
    pub is_done: bool,
}

#[derive(sqlx::FromRow)]
struct Replay {
    endpoint_id: WebhookId,
    missed_since: Option<Time>,
    after_number: i64,
    through_number: i64,
}

/// An event, and its delivery to the endpoint if it has one.
#[derive(sqlx::FromRow)]
struct Candidate {
    id: Uuid,
    number: Option<i64>,
    r#type: String,
    recorded_at: Time,
    delivery_id: Option<DeliveryId>,
    status: Option<Status>,
}

/// Notes that the endpoint is given no deliveries from `since` on, and halts a running replay.
pub(super) async fn note_gap(change: &mut Change, locked: &Endpoint, since: Time) -> Result<()> {
    let note = sqlx::query(
        "INSERT INTO replays AS old (endpoint_id, missed_since) VALUES ($1, $2)
         ON CONFLICT (endpoint_id)
         DO UPDATE SET missed_since = least(old.missed_since, $2), through_number = NULL",
    );
    note.bind(locked.id).bind(since).execute(change.tx()).await?;
    Ok(())
}

pub(super) async fn forget(change: &mut Change, id: WebhookId) -> Result<()> {
    sqlx::query("DELETE FROM replays WHERE endpoint_id = $1").bind(id).execute(change.tx()).await?;
    Ok(())
}

/// Starts from the oldest event, and does the first batch.
pub(super) async fn start(change: &mut Change, locked: &Endpoint) -> Result<Progress> {
    let start = sqlx::query_as(
        "INSERT INTO replays (endpoint_id, through_number, served_at)
         VALUES ($1, coalesce((SELECT last_number FROM inboxes WHERE account_id = $2), 0), now())
         ON CONFLICT (endpoint_id)
         DO UPDATE SET after_number = 0, through_number = excluded.through_number, served_at = now()
         RETURNING endpoint_id, missed_since, after_number, through_number",
    );
    let replay = start.bind(locked.id).bind(locked.account_id).fetch_one(change.tx()).await?;
    replay_batch(change, locked, replay).await
}

/// Does one batch for the replay that has waited longest. `false` if there is none.
pub async fn advance(app: &App, change: &mut Change) -> Result<bool> {
    let next = sqlx::query_as::<_, Replay>(
        "SELECT endpoint_id, missed_since, after_number, through_number FROM replays
         WHERE through_number IS NOT NULL ORDER BY served_at LIMIT 1 FOR UPDATE SKIP LOCKED",
    );
    let Some(replay) = next.fetch_optional(change.tx()).await? else { return Ok(false) };
    if let Some(endpoint) = store::find(app, change.tx(), replay.endpoint_id).await? {
        replay_batch(change, &endpoint, replay).await?;
    }
    Ok(true)
}

async fn replay_batch(
    change: &mut Change,
    endpoint: &Endpoint,
    replay: Replay,
) -> Result<Progress> {
    let batch = candidates(change, endpoint, &replay).await?;
    let is_given_up =
        |event: &&Candidate| matches!(event.status, Some(Status::Failed | Status::Dlq));
    let given_up: Vec<_> =
        batch.iter().filter(is_given_up).filter_map(|it| it.delivery_id).collect();
    let since = replay.missed_since.map(|since| (since - OVERLAP).max(endpoint.created_at));
    let missed = batch.iter().filter(|event| {
        event.delivery_id.is_none()
            && endpoint.events.contains(&event.r#type)
            && since.is_some_and(|since| event.recorded_at >= since)
    });
    let to = endpoint.destination();
    let missed: Vec<_> = missed.map(|it| NewDelivery::new(it.id, Channel::Webhook, to)).collect();

    let revived = history::reset_given_up(change, &given_up).await?;
    signals::deliveries_due(change, (revived > 0).then_some(to)).await?;
    deliveries::store::insert(change, &missed).await?;

    let numbers: Vec<_> = batch.iter().filter_map(|event| event.number).collect();
    let is_done = numbers.len() < BATCH as usize;
    if is_done {
        forget(change, endpoint.id).await?;
    } else {
        sqlx::query(
            "UPDATE replays SET after_number = $2, served_at = now() WHERE endpoint_id = $1",
        )
        .bind(endpoint.id)
        .bind(numbers.iter().max())
        .execute(change.tx())
        .await?;
    }
    Ok(Progress { queued: revived + missed.len(), is_done })
}

/// The next events, locked against the sweep. Test sends have no number, and join the first batch.
async fn candidates(
    change: &mut Change,
    endpoint: &Endpoint,
    replay: &Replay,
) -> Result<Vec<Candidate>> {
    Ok(sqlx::query_as(
        "WITH numbered AS (
             SELECT id, number, type, recorded_at FROM events
             WHERE account_id = $1 AND number > $3 AND number <= $4
             ORDER BY number LIMIT $5 FOR KEY SHARE
         ), batch AS (
             SELECT id, number, type, recorded_at FROM numbered
             UNION ALL
             (SELECT id, number, type, recorded_at FROM events
              WHERE account_id = $1 AND number IS NULL AND $3 = 0 LIMIT $5)
         )
         SELECT batch.id, number, type, recorded_at, delivery.id AS delivery_id, status
         FROM batch LEFT JOIN LATERAL (
             SELECT id, status, destination_id FROM deliveries
             WHERE account_id = $1 AND event_id = batch.id OFFSET 0
         ) delivery ON destination_id = $2
         ORDER BY number",
    )
    .bind(endpoint.account_id)
    .bind(endpoint.id)
    .bind(replay.after_number)
    .bind(replay.through_number)
    .bind(BATCH)
    .fetch_all(change.tx())
    .await?)
}
