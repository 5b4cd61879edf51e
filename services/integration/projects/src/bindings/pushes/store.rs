//! The SQL of announced pushes.

use chrono::TimeDelta;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Result, token};
use driftstack_connections::connections::ConnectionId;
use driftstack_providers::providers::Push;
use driftstack_store::{Change, sweep};
use sqlx::PgPool;

/// A repeat that comes later than this only prompts one more fetch.
const DELIVERIES_KEPT: TimeDelta = TimeDelta::days(7);

pub(super) async fn account_of(pool: &PgPool, id: ConnectionId) -> Result<Option<AccountId>> {
    let account = sqlx::query_scalar("SELECT account_id FROM connections WHERE id = $1");
    Ok(account.bind(id).fetch_optional(pool).await?)
}

/// Whether the delivery is new.
pub(super) async fn note_delivery(
    change: &mut Change,
    connection: ConnectionId,
    delivery: &str,
) -> Result<bool> {
    let noted = sqlx::query(
        "INSERT INTO git_push_deliveries (connection_id, delivery, received_at) VALUES ($1, $2, $3)
         ON CONFLICT DO NOTHING",
    )
    .bind(connection)
    .bind(token::hash(delivery))
    .bind(change.now())
    .execute(change.tx())
    .await?;
    Ok(noted.rows_affected() == 1)
}

/// Providers ignore letter case in a repository's name, but not in a branch's.
pub(super) async fn request_sync(
    change: &mut Change,
    connection: ConnectionId,
    push: &Push,
) -> Result<u64> {
    let requested = sqlx::query(
        "UPDATE git_bindings SET sync_requested = true
         WHERE connection_id = $1 AND lower(repository) = lower($2) AND branch = $3
           AND sync_on_webhook
           AND EXISTS (SELECT FROM projects WHERE id = project_id AND status = 'active')",
    )
    .bind(connection)
    .bind(&push.repository)
    .bind(&push.branch)
    .execute(change.tx())
    .await?;
    Ok(requested.rows_affected())
}

pub async fn forget_old_deliveries(pool: &PgPool, now: Time) -> Result<()> {
    sweep(pool, "git_push_deliveries", "received_at < $1", now - DELIVERIES_KEPT).await.map(drop)
}
