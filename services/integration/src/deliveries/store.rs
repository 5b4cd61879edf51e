//! The SQL of the queue. A statement that changes many rows skips locked ones, so none deadlocks.

use std::collections::HashMap;
use std::time::Duration;

use driftstack_kit::id::AccountId;
use driftstack_kit::{Change, Result};
use sqlx::PgPool;
use uuid::Uuid;

use super::plan::Destination;
use super::{Channel, Claim, DeliveryId, NewDelivery, Outcome, Status};
use crate::signals;

const DISABLED: &str = "The destination was disabled before this was sent.";

#[derive(sqlx::FromRow)]
pub(super) struct Subscriber {
    pub account_id: AccountId,
    pub channel: Channel,
    pub id: Uuid,
    pub events: Vec<String>,
}

/// A destination, and when its first unfinished delivery can be claimed.
#[derive(sqlx::FromRow)]
pub(super) struct Head {
    #[sqlx(flatten)]
    pub to: Destination,
    wait_seconds: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Next {
    Delivered,
    RetryIn(Duration),
    DeadLetter,
}

impl Head {
    pub fn wait(&self) -> Duration {
        Duration::try_from_secs_f64(self.wait_seconds).unwrap_or_default()
    }
}

pub(super) async fn subscribers(
    change: &mut Change,
    accounts: &[AccountId],
) -> Result<Vec<Subscriber>> {
    Ok(sqlx::query_as(
        "SELECT account_id, 'webhook' AS channel, id, events FROM endpoints
         WHERE account_id = ANY($1) AND active
         UNION ALL
         SELECT account_id, 'slack', id, events FROM connections
         WHERE account_id = ANY($1) AND provider = 'slack'",
    )
    .bind(accounts)
    .fetch_all(change.tx())
    .await?)
}

pub async fn insert(change: &mut Change, new: &[NewDelivery<'_>]) -> Result<()> {
    if new.is_empty() {
        return Ok(());
    }
    sqlx::query(
        "INSERT INTO deliveries
             (id, account_id, event_id, channel, destination_id, next_attempt_at, created_at)
         SELECT *, $6, $6 FROM unnest($1::uuid[], $2::uuid[], $3::uuid[], $4::text[], $5::uuid[])",
    )
    .bind(new.iter().map(|new| new.id).collect::<Vec<_>>())
    .bind(new.iter().map(|new| new.event.account).collect::<Vec<_>>())
    .bind(new.iter().map(|new| new.event.id).collect::<Vec<_>>())
    .bind(new.iter().map(|new| new.channel).collect::<Vec<_>>())
    .bind(new.iter().map(|new| new.destination).collect::<Vec<_>>())
    .bind(change.now())
    .execute(change.tx())
    .await?;
    signals::deliveries_due(change).await
}

/// The destinations with work `within` this time, shuffled so that none is always last.
///
/// It steps through the index from one destination to the next, so the size of a backlog costs
/// nothing.
pub(super) async fn heads(pool: &PgPool, within: Duration) -> Result<Vec<Head>> {
    Ok(sqlx::query_as(
        "WITH RECURSIVE heads AS (
             (SELECT destination_id, account_id, due_at FROM deliveries
              WHERE due_at IS NOT NULL ORDER BY destination_id, due_at LIMIT 1)
             UNION ALL
             SELECT following.* FROM heads, LATERAL (
                 SELECT destination_id, account_id, due_at FROM deliveries
                 WHERE due_at IS NOT NULL AND destination_id > heads.destination_id
                 ORDER BY destination_id, due_at LIMIT 1
             ) following
         )
         SELECT destination_id, account_id, extract(epoch FROM due_at - now())::float8 AS wait_seconds
         FROM heads WHERE due_at <= now() + make_interval(secs => $1) ORDER BY random()",
    )
    .bind(within.as_secs_f64())
    .fetch_all(pool)
    .await?)
}

/// Leases up to its share of each destination's due deliveries, oldest first.
pub(super) async fn claim(
    pool: &PgPool,
    shares: HashMap<Uuid, i64>,
    lease: Duration,
) -> Result<Vec<Claim>> {
    let (destinations, counts): (Vec<_>, Vec<_>) = shares.into_iter().unzip();
    Ok(sqlx::query_as(
        "WITH claimed AS (
             UPDATE deliveries
             SET status = 'in_flight', lease = $3, due_at = now() + make_interval(secs => $4)
             WHERE id = ANY(ARRAY(
                 SELECT due.id FROM unnest($1::uuid[], $2::bigint[]) AS share (destination, most),
                 LATERAL (
                     SELECT id FROM deliveries
                     WHERE destination_id = share.destination AND due_at <= now()
                     ORDER BY due_at, id LIMIT share.most FOR UPDATE SKIP LOCKED
                 ) due
             ))
             RETURNING id, lease, account_id, channel, destination_id, attempts, event_id
         )
         SELECT claimed.*, events.type AS event_type, events.body
         FROM claimed JOIN events ON (events.account_id, events.id) = (claimed.account_id, event_id)
         ORDER BY claimed.id",
    )
    .bind(destinations)
    .bind(counts)
    .bind(Uuid::new_v4())
    .bind(lease.as_secs_f64())
    .fetch_all(pool)
    .await?)
}

pub(super) async fn renew(
    pool: &PgPool,
    (ids, leases): (Vec<DeliveryId>, Vec<Uuid>),
    lease: Duration,
) -> Result<()> {
    sqlx::query(
        "UPDATE deliveries SET due_at = now() + make_interval(secs => $3)
         WHERE id = ANY(ARRAY(
             SELECT id FROM deliveries JOIN unnest($1::uuid[], $2::uuid[]) AS held (id, lease)
             USING (id, lease) FOR UPDATE OF deliveries SKIP LOCKED
         ))",
    )
    .bind(ids)
    .bind(leases)
    .bind(lease.as_secs_f64())
    .execute(pool)
    .await?;
    Ok(())
}

/// `false` if the claim no longer holds the row, which is then left as it is.
pub(super) async fn finish_attempt(
    change: &mut Change,
    claim: &Claim,
    outcome: &Outcome,
    next: Next,
) -> Result<bool> {
    let (status, wait) = match next {
        Next::Delivered => (Status::Delivered, None),
        Next::RetryIn(wait) => (Status::Pending, Some(wait)),
        Next::DeadLetter => (Status::Dlq, None),
    };
    let finished = sqlx::query(
        "UPDATE deliveries SET status = $3, attempts = attempts + 1, lease = NULL,
             due_at = now() + make_interval(secs => $4),
             next_attempt_at = coalesce($5 + make_interval(secs => $4), next_attempt_at),
             delivered_at = CASE WHEN $3 = 'delivered' THEN $5 END,
             last_response_status = $6, last_response_excerpt = $7, last_error = $8
         WHERE id = $1 AND lease = $2",
    )
    .bind(claim.id)
    .bind(claim.lease)
    .bind(status)
    .bind(wait.map(|wait| wait.as_millis() as f64 / 1000.0))
    .bind(change.now())
    .bind(outcome.response_status.map(i32::from))
    .bind(&outcome.response_excerpt)
    .bind(&outcome.error)
    .execute(change.tx())
    .await?;
    Ok(finished.rows_affected() == 1)
}

/// Puts a delivery back, to be tried after `wait`, with no attempt counted.
pub(super) async fn release(pool: &PgPool, claim: &Claim, wait: Duration) -> Result<()> {
    sqlx::query(
        "UPDATE deliveries
         SET status = 'pending', lease = NULL, due_at = now() + make_interval(secs => $3)
         WHERE id = $1 AND lease = $2",
    )
    .bind(claim.id)
    .bind(claim.lease)
    .bind(wait.as_secs_f64())
    .execute(pool)
    .await?;
    Ok(())
}

/// Fails a delivery whose destination turned out to be gone.
pub(super) async fn abandon(pool: &PgPool, claim: &Claim) -> Result<()> {
    sqlx::query(
        "UPDATE deliveries
         SET status = 'failed', lease = NULL, due_at = NULL, last_error = coalesce(last_error, $3)
         WHERE id = $1 AND lease = $2",
    )
    .bind(claim.id)
    .bind(claim.lease)
    .bind(DISABLED)
    .execute(pool)
    .await?;
    Ok(())
}

/// Fails a destination's pending deliveries. One that this misses in a race is abandoned when it
/// is claimed.
pub async fn fail_pending(change: &mut Change, destination: Uuid) -> Result<()> {
    sqlx::query(
        "UPDATE deliveries SET status = 'failed', due_at = NULL, last_error = coalesce(last_error, $2)
         WHERE id IN (
             SELECT id FROM deliveries WHERE destination_id = $1 AND status = 'pending'
             FOR UPDATE SKIP LOCKED
         )",
    )
    .bind(destination)
    .bind(DISABLED)
    .execute(change.tx())
    .await?;
    Ok(())
}
