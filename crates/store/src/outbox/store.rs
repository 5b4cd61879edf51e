//! The outbox's SQL.

use std::time::Duration;

use driftstack_api::clock::Time;
use sqlx::{PgConnection, PgPool, Result};
use uuid::Uuid;

/// Retries come after 0.5 s, 1 s, 2 s and so on, up to this.
const MAX_RETRY_DELAY: Duration = Duration::from_secs(60);

#[derive(Default)]
pub struct NewRows {
    ids: Vec<Uuid>,
    destinations: Vec<&'static str>,
    payloads: Vec<Vec<u8>>,
}

impl NewRows {
    pub fn push(&mut self, id: Uuid, destination: &'static str, payload: Vec<u8>) {
        self.ids.push(id);
        self.destinations.push(destination);
        self.payloads.push(payload);
    }

    pub async fn insert(self, tx: &mut PgConnection, lease: Duration) -> Result<()> {
        if self.ids.is_empty() {
            return Ok(());
        }
        sqlx::query(
            "INSERT INTO outbox (id, destination, payload, available_at)
             SELECT id, destination, payload, clock_timestamp() + make_interval(secs => $4)
             FROM unnest($1::uuid[], $2::text[], $3::bytea[]) AS new (id, destination, payload)",
        )
        .bind(self.ids)
        .bind(self.destinations)
        .bind(self.payloads)
        .bind(lease.as_secs_f64())
        .execute(tx)
        .await?;
        Ok(())
    }
}

/// Leases rows that are due, and gives their ids and sealed payloads, oldest first.
pub async fn claim(
    pool: &PgPool,
    destination: &str,
    limit: usize,
    lease: Duration,
) -> Result<Vec<(Uuid, Vec<u8>)>> {
    sqlx::query_as(
        "WITH due AS (
             SELECT id FROM outbox WHERE destination = $1 AND available_at <= now()
             ORDER BY available_at LIMIT $2 FOR UPDATE SKIP LOCKED
         ), leased AS (
             UPDATE outbox SET available_at = now() + make_interval(secs => $3)
             FROM due WHERE outbox.id = due.id RETURNING outbox.id, payload
         )
         SELECT id, payload FROM leased ORDER BY id",
    )
    .bind(destination)
    .bind(limit as i64)
    .bind(lease.as_secs_f64())
    .fetch_all(pool)
    .await
}

/// Extends the lease on those of the rows that are neither settled nor being settled.
pub async fn renew(pool: &PgPool, ids: &[Uuid], lease: Duration) -> Result<()> {
    sqlx::query(
        "UPDATE outbox SET available_at = now() + make_interval(secs => $2) WHERE id IN (
             SELECT id FROM outbox WHERE id = ANY($1) AND available_at IS NOT NULL
             FOR UPDATE SKIP LOCKED
         )",
    )
    .bind(ids)
    .bind(lease.as_secs_f64())
    .execute(pool)
    .await?;
    Ok(())
}

#[derive(sqlx::FromRow)]
pub struct Backlog {
    pub waiting: i64,
    pub parked: i64,
    pub lag_seconds: f64,
}

pub async fn backlog(pool: &PgPool) -> Result<Backlog> {
    sqlx::query_as(
        "SELECT count(available_at) AS waiting, count(*) - count(available_at) AS parked,
             greatest(date_part('epoch', now() - min(created_at) FILTER (WHERE available_at IS NOT NULL)), 0)
                 AS lag_seconds
         FROM outbox",
    )
    .fetch_one(pool)
    .await
}

pub async fn delete(pool: &PgPool, ids: &[Uuid]) -> Result<()> {
    sqlx::query("DELETE FROM outbox WHERE id = ANY($1)").bind(ids).execute(pool).await?;
    Ok(())
}

pub async fn postpone(pool: &PgPool, ids: &[Uuid], cause: &str) -> Result<()> {
    sqlx::query(
        "UPDATE outbox SET attempts = attempts + 1, last_error = $2,
             available_at = now() + make_interval(secs => least(0.5 * 2 ^ least(attempts, 20), $3))
         WHERE id = ANY($1)",
    )
    .bind(ids)
    .bind(cause)
    .bind(MAX_RETRY_DELAY.as_secs_f64())
    .execute(pool)
    .await?;
    Ok(())
}

pub async fn park(pool: &PgPool, ids: &[Uuid], cause: &str) -> Result<()> {
    sqlx::query(
        "UPDATE outbox SET attempts = attempts + 1, last_error = $2, available_at = NULL
         WHERE id = ANY($1)",
    )
    .bind(ids)
    .bind(cause)
    .execute(pool)
    .await?;
    Ok(())
}

/// Parks those of the messages that have been tried `attempts` times and last failed of `cause`.
pub async fn park_hopeless(
    pool: &PgPool,
    ids: &[Uuid],
    cause: &str,
    attempts: i32,
) -> Result<Vec<Uuid>> {
    sqlx::query_scalar(
        "UPDATE outbox SET attempts = attempts + 1, available_at = NULL
         WHERE id = ANY($1) AND last_error = $2 AND attempts >= $3 RETURNING id",
    )
    .bind(ids)
    .bind(cause)
    .bind(attempts)
    .fetch_all(pool)
    .await
}

#[derive(sqlx::FromRow)]
pub struct ParkedRow {
    pub id: Uuid,
    pub destination: String,
    pub attempts: i32,
    pub last_error: Option<String>,
    pub created_at: Time,
    /// How many rows are parked, whatever the limit.
    pub total: i64,
}

pub async fn parked(pool: &PgPool, limit: i32) -> Result<Vec<ParkedRow>> {
    sqlx::query_as(
        "SELECT id, destination, attempts, last_error, created_at, count(*) OVER () AS total
         FROM outbox WHERE available_at IS NULL ORDER BY id LIMIT $1",
    )
    .bind(limit)
    .fetch_all(pool)
    .await
}

/// Makes parked rows due now. It says how many they were, and which of `ids` were among them.
pub async fn unpark(pool: &PgPool, ids: &[Uuid], all: bool) -> Result<(i64, Vec<Uuid>)> {
    sqlx::query_as(
        "WITH queued AS (
             UPDATE outbox SET available_at = now(), attempts = 0
             WHERE available_at IS NULL AND ($2 OR id = ANY($1)) RETURNING id
         )
         SELECT count(*), coalesce(array_agg(id) FILTER (WHERE id = ANY($1)), '{}') FROM queued",
    )
    .bind(ids)
    .bind(all)
    .fetch_one(pool)
    .await
}

pub async fn forget_parked(
    pool: &PgPool,
    destination: &'static str,
    made_before: Time,
) -> driftstack_api::Result<()> {
    let old = format!("destination = '{destination}' AND available_at IS NULL AND created_at < $1");
    crate::sweep(pool, "outbox", &old, made_before).await.map(drop)
}
