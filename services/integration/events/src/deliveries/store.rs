//! The SQL of the queue. A statement that changes many rows skips locked ones, so none deadlocks.
//!
//! A lease runs on the database's clock, which all replicas share. A retry runs on the later of that
//! and the service's clock, which is the one that `next_attempt_at` shows.

use std::collections::HashMap;
use std::time::Duration;

use driftstack_api::Result;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_store::Change;
use sqlx::{AssertSqlSafe, PgExecutor, PgPool};
use uuid::Uuid;

use super::{Attempt, Channel, Claim, DeliveryId, Destination, NewDelivery, Status};
use crate::signals;

const KEPT_ATTEMPTS: i32 = 50;
const KEPT_EXCERPT_CHARS: i32 = 1024;

/// How long it is until a row can be claimed, when the service's time is `$1`.
const WAIT: &str = "extract(epoch FROM
    due_at - CASE status WHEN 'pending' THEN greatest(now(), $1) ELSE now() END
)::float8";

#[derive(sqlx::FromRow)]
pub(super) struct Subscriber {
    #[sqlx(flatten)]
    pub to: Destination,
    pub channel: Channel,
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
        "SELECT account_id, 'webhook' AS channel, id AS destination_id, events FROM endpoints
         WHERE account_id = ANY($1) AND active
         UNION ALL
         SELECT account_id, 'slack', id, events FROM connections
         WHERE account_id = ANY($1) AND provider = 'slack' AND NOT EXISTS (
             SELECT FROM sponsorships WHERE destination_id = connections.id AND ended_at IS NOT NULL
         )",
    )
    .bind(accounts)
    .fetch_all(change.tx())
    .await?)
}

pub async fn insert(change: &mut Change, new: &[NewDelivery]) -> Result<()> {
    if new.is_empty() {
        return Ok(());
    }
    sqlx::query(
        "INSERT INTO deliveries
             (id, account_id, event_id, channel, destination_id, next_attempt_at, created_at)
         SELECT id, account_id, event_id, channel, destination_id, $6, $6
         FROM unnest($1::uuid[], $2::uuid[], $3::uuid[], $4::text[], $5::uuid[])
             AS new (id, account_id, event_id, channel, destination_id)",
    )
    .bind(new.iter().map(|new| new.id).collect::<Vec<_>>())
    .bind(new.iter().map(|new| new.to.account_id).collect::<Vec<_>>())
    .bind(new.iter().map(|new| new.event_id).collect::<Vec<_>>())
    .bind(new.iter().map(|new| new.channel).collect::<Vec<_>>())
    .bind(new.iter().map(|new| new.to.destination_id).collect::<Vec<_>>())
    .bind(change.now())
    .execute(change.tx())
    .await?;
    signals::deliveries_due(change, new.iter().map(|new| new.to)).await
}

/// Every destination with work `within` this time.
///
/// It steps through the index from one destination to the next, so the size of a backlog costs
/// nothing.
pub(super) async fn all_heads(pool: &PgPool, now: Time, within: Duration) -> Result<Vec<Head>> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "WITH RECURSIVE heads AS (
             (SELECT destination_id, account_id, {WAIT} AS wait_seconds FROM deliveries
              WHERE due_at IS NOT NULL ORDER BY destination_id, due_at LIMIT 1)
             UNION ALL
             SELECT following.destination_id, following.account_id, following.wait_seconds
             FROM heads, LATERAL (
                 SELECT destination_id, account_id, {WAIT} AS wait_seconds FROM deliveries
                 WHERE due_at IS NOT NULL AND destination_id > heads.destination_id
                 ORDER BY destination_id, due_at LIMIT 1
             ) following
         )
         SELECT destination_id, account_id, wait_seconds FROM heads WHERE wait_seconds <= $2"
    )))
    .bind(now)
    .bind(within.as_secs_f64())
    .fetch_all(pool)
    .await?)
}

/// Those of the destinations that have work, now or later.
pub(super) async fn heads(pool: &PgPool, now: Time, of: &[Destination]) -> Result<Vec<Head>> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "SELECT destination_id, account_id, wait_seconds FROM unnest($2::uuid[]) AS asked (id),
         LATERAL (
             SELECT destination_id, account_id, {WAIT} AS wait_seconds FROM deliveries
             WHERE due_at IS NOT NULL AND destination_id = asked.id ORDER BY due_at LIMIT 1
         ) head"
    )))
    .bind(now)
    .bind(of.iter().map(|to| to.destination_id).collect::<Vec<_>>())
    .fetch_all(pool)
    .await?)
}

/// Leases up to its share of each destination's due deliveries, oldest first.
pub(super) async fn claim(
    pool: &PgPool,
    now: Time,
    shares: &HashMap<Uuid, i64>,
    lease: Duration,
) -> Result<Vec<Claim>> {
    let (destinations, counts): (Vec<Uuid>, Vec<i64>) = shares.iter().unzip();
    Ok(sqlx::query_as(
        "WITH claimed AS (
             UPDATE deliveries
             SET status = 'in_flight', lease = $3, due_at = now() + make_interval(secs => $4)
             WHERE id = ANY(ARRAY(
                 SELECT due.id FROM unnest($1::uuid[], $2::bigint[]) AS share (destination, most),
                 LATERAL (
                     SELECT id FROM deliveries
                     WHERE destination_id = share.destination AND due_at <= greatest(now(), $5)
                         AND (status = 'pending' OR due_at <= now())
                     ORDER BY due_at, id LIMIT share.most FOR UPDATE SKIP LOCKED
                 ) due
             ))
             RETURNING id, lease, account_id, channel, destination_id, attempts, event_id
         )
         SELECT id, lease, account_id, channel, destination_id, attempts, event_id,
             type AS event_type, body, number AS event_number,
             (SELECT last_number FROM inboxes WHERE account_id = claimed.account_id)
         FROM claimed, LATERAL (
             SELECT type, body, number FROM events
             WHERE account_id = claimed.account_id AND id = event_id LIMIT 1
         ) event
         ORDER BY claimed.id",
    )
    .bind(destinations)
    .bind(counts)
    .bind(Uuid::new_v4())
    .bind(lease.as_secs_f64())
    .bind(now)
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
    Attempt { began_at, took, outcome }: &Attempt,
    next: Next,
) -> Result<bool> {
    let (status, wait) = match next {
        Next::Delivered => (Status::Delivered, None),
        Next::RetryIn(wait) => (Status::Pending, Some(wait)),
        Next::DeadLetter => (Status::Dlq, None),
    };
    let finished = sqlx::query(
        "WITH finished AS (
             UPDATE deliveries SET status = $3, attempts = attempts + 1, lease = NULL,
                 due_at = greatest(now(), $5) + make_interval(secs => $4),
                 next_attempt_at = coalesce($5 + make_interval(secs => $4), next_attempt_at),
                 delivered_at = CASE WHEN $3 = 'delivered' THEN $5 END,
                 last_response_status = $6, last_response_excerpt = $7, last_error = $8
             WHERE id = $1 AND lease = $2 RETURNING channel
         ), noted AS (
             INSERT INTO delivery_attempts (delivery_id, number, attempted_at, duration_ms,
                                            response_status, response_excerpt, error)
             SELECT $1, (SELECT coalesce(max(number), 0) + 1 FROM delivery_attempts WHERE delivery_id = $1),
                    $9, $10, $6, left($7, $11), $8
             FROM finished WHERE channel = 'webhook' RETURNING number
         ), forgotten AS (
             DELETE FROM delivery_attempts
             WHERE delivery_id = $1 AND number = (SELECT number FROM noted) - $12
         )
         SELECT FROM finished",
    )
    .bind(claim.id)
    .bind(claim.lease)
    .bind(status)
    .bind(wait.map(|wait| wait.as_millis() as f64 / 1000.0))
    .bind(change.now())
    .bind(outcome.response_status.map(i32::from))
    .bind(&outcome.response_excerpt)
    .bind(&outcome.error)
    .bind(began_at)
    .bind(took.as_millis() as i32)
    .bind(KEPT_EXCERPT_CHARS)
    .bind(KEPT_ATTEMPTS)
    .fetch_optional(change.tx())
    .await?;
    Ok(finished.is_some())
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

/// Fails a delivery that may not be sent, if the claim holds it or has just put it back.
pub(super) async fn abandon(executor: impl PgExecutor<'_>, claim: &Claim, why: &str) -> Result<()> {
    sqlx::query(
        "UPDATE deliveries
         SET status = 'failed', lease = NULL, due_at = NULL, last_error = coalesce(last_error, $3)
         WHERE id = $1 AND (lease = $2 OR status = 'pending' AND attempts > $4)",
    )
    .bind(claim.id)
    .bind(claim.lease)
    .bind(why)
    .bind(claim.attempts)
    .execute(executor)
    .await?;
    Ok(())
}
