//! The SQL of deliveries as customers see them.

use driftstack_kit::clock::Time;
use driftstack_kit::paging::Listing;
use driftstack_kit::{Caller, Change, Result};
use sqlx::{AssertSqlSafe, PgPool};
use uuid::Uuid;

use super::{Endpoint, WebhookId};
use crate::deliveries::{DeliveryId, Status};

const COLUMNS: &str = "deliveries.*, (
        SELECT type FROM events WHERE account_id = deliveries.account_id AND id = event_id
    ) AS event_type";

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

/// How many of each endpoint's deliveries have each status. A count of none is left out.
pub async fn counts(
    pool: &PgPool,
    endpoints: &[Endpoint],
) -> Result<Vec<(WebhookId, Status, i64)>> {
    Ok(sqlx::query_as(
        "SELECT destination_id, status, count(*) FROM deliveries
         WHERE destination_id = ANY($1) AND status IN ('delivered', 'failed', 'dlq') GROUP BY 1, 2",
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

/// Makes a delivery new again. An attempt that is under way loses its lease, and records nothing.
pub async fn reset(change: &mut Change, caller: &Caller, id: DeliveryId) -> Result<Delivery> {
    let delivery = sqlx::query_as(AssertSqlSafe(format!(
        "UPDATE deliveries SET status = 'pending', attempts = 0, lease = NULL, due_at = now(),
             next_attempt_at = $3, last_response_status = NULL, last_response_excerpt = NULL,
             last_error = NULL, delivered_at = NULL
         WHERE account_id = $1 AND id = $2 AND channel = 'webhook' RETURNING {COLUMNS}"
    )))
    .bind(caller.account())
    .bind(id)
    .bind(change.now())
    .fetch_optional(change.tx())
    .await?;
    delivery.ok_or_else(|| id.not_found())
}
