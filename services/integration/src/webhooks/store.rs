//! The SQL of endpoints.

use driftstack_kit::clock::Time;
use driftstack_kit::paging::Listing;
use driftstack_kit::{Caller, Change, Result};
use sqlx::{PgExecutor, PgPool};

use super::rules::NewEndpoint;
use super::{Endpoint, WebhookId};

/// A secret as it is stored.
pub(super) struct Sealed {
    pub secret: Vec<u8>,
    pub prefix: String,
}

pub(super) async fn insert(
    change: &mut Change,
    caller: &Caller,
    id: WebhookId,
    new: NewEndpoint,
    sealed: Sealed,
) -> Result<Endpoint> {
    Ok(sqlx::query_as(
        "INSERT INTO endpoints
             (id, account_id, url, events, description, secret, secret_prefix, created_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8) RETURNING *",
    )
    .bind(id)
    .bind(caller.account())
    .bind(new.url)
    .bind(new.events)
    .bind(new.description)
    .bind(sealed.secret)
    .bind(sealed.prefix)
    .bind(change.now())
    .fetch_one(change.tx())
    .await?)
}

pub(super) async fn count_enabled(change: &mut Change, caller: &Caller) -> Result<i64> {
    let sql = "SELECT count(*) FROM endpoints WHERE account_id = $1 AND disabled_at IS NULL";
    Ok(sqlx::query_scalar(sql).bind(caller.account()).fetch_one(change.tx()).await?)
}

pub(super) fn list(caller: &Caller) -> Listing<Endpoint> {
    Listing::new(
        sqlx::query("SELECT * FROM endpoints WHERE account_id = $1").bind(caller.account()),
    )
}

pub(super) async fn get(
    executor: impl PgExecutor<'_>,
    caller: &Caller,
    id: WebhookId,
) -> Result<Endpoint> {
    let query = sqlx::query_as("SELECT * FROM endpoints WHERE account_id = $1 AND id = $2");
    let endpoint = query.bind(caller.account()).bind(id).fetch_optional(executor).await?;
    endpoint.ok_or_else(|| id.not_found())
}

pub(super) async fn lock(change: &mut Change, caller: &Caller, id: WebhookId) -> Result<Endpoint> {
    let query =
        sqlx::query_as("SELECT * FROM endpoints WHERE account_id = $1 AND id = $2 FOR UPDATE");
    let endpoint = query.bind(caller.account()).bind(id).fetch_optional(change.tx()).await?;
    endpoint.ok_or_else(|| id.not_found())
}

pub(super) async fn find_enabled(pool: &PgPool, id: WebhookId) -> Result<Option<Endpoint>> {
    let query = sqlx::query_as("SELECT * FROM endpoints WHERE id = $1 AND disabled_at IS NULL");
    Ok(query.bind(id).fetch_optional(pool).await?)
}

/// Writes the fields that a customer may change, to a row that the change has locked.
pub(super) async fn update(change: &mut Change, endpoint: &Endpoint) -> Result<()> {
    sqlx::query(
        "UPDATE endpoints SET url = $2, events = $3, description = $4, active = $5 WHERE id = $1",
    )
    .bind(endpoint.id)
    .bind(&endpoint.url)
    .bind(&endpoint.events)
    .bind(&endpoint.description)
    .bind(endpoint.active)
    .execute(change.tx())
    .await?;
    Ok(())
}

pub(super) async fn rotate(
    change: &mut Change,
    locked: &Endpoint,
    sealed: Sealed,
    grace_ends_at: Time,
) -> Result<()> {
    sqlx::query(
        "UPDATE endpoints SET prev_secret = secret, prev_secret_prefix = secret_prefix,
             secret = $2, secret_prefix = $3, grace_ends_at = $4
         WHERE id = $1",
    )
    .bind(locked.id)
    .bind(sealed.secret)
    .bind(sealed.prefix)
    .bind(grace_ends_at)
    .execute(change.tx())
    .await?;
    Ok(())
}

pub(super) async fn disable(change: &mut Change, locked: &Endpoint) -> Result<()> {
    let query = sqlx::query("UPDATE endpoints SET active = false, disabled_at = $2 WHERE id = $1");
    query.bind(locked.id).bind(change.now()).execute(change.tx()).await?;
    Ok(())
}

/// Locks the endpoint, and returns it with the attempt counted.
pub(super) async fn count_attempt(
    change: &mut Change,
    id: WebhookId,
    succeeded: bool,
) -> Result<Endpoint> {
    let sql = if succeeded {
        "UPDATE endpoints SET consecutive_failures = 0,
             last_success_at = greatest(last_success_at, $2)
         WHERE id = $1 RETURNING *"
    } else {
        "UPDATE endpoints SET consecutive_failures = consecutive_failures + 1,
             last_failure_at = greatest(last_failure_at, $2)
         WHERE id = $1 RETURNING *"
    };
    Ok(sqlx::query_as(sql).bind(id).bind(change.now()).fetch_one(change.tx()).await?)
}

pub async fn forget_old_secrets(pool: &PgPool, now: Time) -> Result<()> {
    sqlx::query(
        "UPDATE endpoints SET prev_secret = NULL, prev_secret_prefix = NULL, grace_ends_at = NULL
         WHERE id IN (SELECT id FROM endpoints WHERE grace_ends_at <= $1 FOR UPDATE SKIP LOCKED)",
    )
    .bind(now)
    .execute(pool)
    .await?;
    Ok(())
}
