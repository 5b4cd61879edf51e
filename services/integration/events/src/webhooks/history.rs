//! The SQL of deliveries as customers see them.

use driftstack_api::clock::Time;
use driftstack_api::{Caller, Result};
use driftstack_store::Change;
use driftstack_store::paging::Listing;
use sqlx::{AssertSqlSafe, PgPool};
use uuid::Uuid;

use super::{Endpoint, WebhookId};
use crate::deliveries::{DeliveryId, Status};

const COLUMNS: &str = "id, destination_id, event_id, status, attempts, next_attempt_at,
    last_response_status, last_response_excerpt, last_error, delivered_at, created_at,
    (SELECT type FROM events WHERE account_id = deliveries.account_id AND id = event_id) AS event_type";

/// Makes a delivery new again, as of `$1`.
const RESET: &str = "status = 'pending', attempts = 0, lease = NULL, due_at = now(),
    next_attempt_at = $1, last_response_status = NULL, last_response_excerpt = NULL,
    last_error = NULL, delivered_at = NULL";

#[derive(sqlx::FromRow)]
pub struct Delivery {
    pub id: DeliveryId,
    pub destination_id: WebhookId,
    pub event_id: Uuid,
    pub event_type: String,
    pub status: Status,
    pub attempts: i32,
    pub next_attempt_at: Time,
    pub last_response_status: Option<i32>,
    pub last_response_excerpt: Option<String>,
    pub last_error: Option<String>,
    pub delivered_at: Option<Time>,
    pub created_at: Time,
}

#[derive(sqlx::FromRow)]
pub struct FullDelivery {
    #[sqlx(flatten)]
    pub delivery: Delivery,
    pub payload: String,
}

#[derive(sqlx::FromRow)]
pub struct Attempt {
    pub number: i32,
    pub attempted_at: Time,
    pub duration_ms: i32,
    pub response_status: Option<i32>,
    pub response_excerpt: Option<String>,
    pub error: Option<String>,
}

/// How many of each endpoint's finished deliveries have each status. None may be left out.
pub async fn counts(
    pool: &PgPool,
    endpoints: &[Endpoint],
) -> Result<Vec<(WebhookId, Status, i64)>> {
    Ok(sqlx::query_as(
        "SELECT holder_id, counted, sum(count)::bigint FROM tallies
         WHERE holder_id = ANY($1) GROUP BY 1, 2",
    )
    .bind(endpoints.iter().map(|endpoint| endpoint.id).collect::<Vec<_>>())
    .fetch_all(pool)
    .await?)
}

pub fn list(endpoint: &Endpoint, status: Option<Status>) -> Listing<Delivery> {
    // The clause is left out, and not made null-proof, so that each plan can use its index.
    let of_status = if status.is_some() { "AND status = $2" } else { "" };
    let sql = format!("SELECT {COLUMNS} FROM deliveries WHERE destination_id = $1 {of_status}");
    Listing::new(sqlx::query(AssertSqlSafe(sql)).bind(endpoint.id).bind(status))
}

pub async fn get(pool: &PgPool, caller: &Caller, id: DeliveryId) -> Result<FullDelivery> {
    let delivery = sqlx::query_as(AssertSqlSafe(format!(
        "SELECT {COLUMNS},
             (SELECT body FROM events WHERE account_id = $1 AND id = event_id) AS payload
         FROM deliveries WHERE account_id = $1 AND id = $2 AND channel = 'webhook'"
    )));
    let delivery = delivery.bind(caller.account()).bind(id).fetch_optional(pool).await?;
    delivery.ok_or_else(|| id.not_found())
}

/// Newest first.
pub async fn attempts(pool: &PgPool, delivery: &Delivery) -> Result<Vec<Attempt>> {
    let attempts = sqlx::query_as(
        "SELECT number, attempted_at, duration_ms, response_status, response_excerpt, error
         FROM delivery_attempts WHERE delivery_id = $1 ORDER BY number DESC",
    );
    Ok(attempts.bind(delivery.id).fetch_all(pool).await?)
}

/// An attempt that is under way loses its lease, and records nothing.
pub async fn reset(change: &mut Change, caller: &Caller, id: DeliveryId) -> Result<Delivery> {
    let delivery = sqlx::query_as(AssertSqlSafe(format!(
        "UPDATE deliveries SET {RESET}
         WHERE account_id = $2 AND id = $3 AND channel = 'webhook' RETURNING {COLUMNS}"
    )));
    let delivery = delivery.bind(change.now()).bind(caller.account()).bind(id);
    delivery.fetch_optional(change.tx()).await?.ok_or_else(|| id.not_found())
}

/// Resets those that are still `failed` or `dlq`, and counts them.
pub async fn reset_given_up(change: &mut Change, ids: &[DeliveryId]) -> Result<usize> {
    let reset = sqlx::query(AssertSqlSafe(format!(
        "UPDATE deliveries SET {RESET} WHERE id = ANY($2) AND due_at IS NULL AND delivered_at IS NULL"
    )));
    Ok(reset.bind(change.now()).bind(ids).execute(change.tx()).await?.rows_affected() as usize)
}
