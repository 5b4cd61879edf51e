//! The SQL of endpoints.

use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Caller, Result};
use driftstack_connections::sponsors;
use driftstack_store::paging::Listing;
use driftstack_store::{Change, sweep};
use sqlx::{AssertSqlSafe, PgExecutor, PgPool};

use super::rules::NewEndpoint;
use super::{Endpoint, State, WebhookId};
use crate::App;

const DETAILS: &str = "LEFT JOIN endpoint_details ON endpoint_details.endpoint_id = id";
const ROWS_PER_UPDATE: i64 = 1000;

/// A secret as it is stored.
pub(super) struct Sealed {
    pub secret: Vec<u8>,
    pub prefix: String,
}

/// An endpoint's [`State`], for a query that has [`DETAILS`].
///
/// Earlier releases did not record why they disabled one. They switched it off in the transaction
/// of a failure, which the attempts that were under way could only add to.
fn state(app: &App) -> String {
    format!(
        "CASE WHEN active THEN 'active'
              WHEN disabled_at IS NULL THEN 'paused'
              WHEN disabled_as IS NOT NULL THEN disabled_as
              WHEN last_failure_at >= disabled_at AND consecutive_failures >= {} THEN 'switched_off'
              ELSE 'deleted' END",
        app.settings.webhooks.failure_limit()
    )
}

fn select(app: &App, condition: &str) -> AssertSqlSafe<String> {
    AssertSqlSafe(format!(
        "SELECT id, account_id, url, events, description, {} AS state, secret, secret_prefix,
             prev_secret, prev_secret_prefix, grace_ends_at, consecutive_failures, last_success_at,
             last_failure_at, disabled_at, created_at,
             CASE WHEN headers_url = url THEN headers END AS headers,
             CASE WHEN headers_url = url THEN header_names ELSE '{{}}' END AS header_names,
             CASE WHEN consecutive_failures > 0 THEN failing_since END AS failing_since,
             missed_since, through_number IS NOT NULL AS replaying, {}
         FROM endpoints {DETAILS} {} LEFT JOIN replays ON replays.endpoint_id = id
         WHERE {condition}",
        state(app),
        sponsors::COLUMNS,
        sponsors::JOIN,
    ))
}

pub(super) async fn insert(
    change: &mut Change,
    caller: &Caller,
    id: WebhookId,
    new: &NewEndpoint,
    sealed: Sealed,
) -> Result<()> {
    sqlx::query(
        "INSERT INTO endpoints
             (id, account_id, url, events, description, secret, secret_prefix, created_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
    )
    .bind(id)
    .bind(caller.account())
    .bind(&new.url)
    .bind(&new.events)
    .bind(&new.description)
    .bind(sealed.secret)
    .bind(sealed.prefix)
    .bind(change.now())
    .execute(change.tx())
    .await?;
    Ok(())
}

/// How many of the account's endpoints are active or paused, and how many are switched off.
pub(super) async fn count(app: &App, change: &mut Change, caller: &Caller) -> Result<(i64, i64)> {
    let count = sqlx::query_as(AssertSqlSafe(format!(
        "SELECT count(*) FILTER (WHERE disabled_at IS NULL), count(*) FILTER (WHERE {} = 'switched_off')
         FROM endpoints {DETAILS} WHERE account_id = $1",
        state(app)
    )));
    Ok(count.bind(caller.account()).fetch_one(change.tx()).await?)
}

pub(super) fn list(app: &App, caller: &Caller, only: Option<State>) -> Listing<Endpoint> {
    let condition = format!("account_id = $1 AND ($2::text IS NULL OR {} = $2)", state(app));
    Listing::new(sqlx::query(select(app, &condition)).bind(caller.account()).bind(only))
}

/// Of any account: for the service's own work.
pub(super) async fn find(
    app: &App,
    executor: impl PgExecutor<'_>,
    id: WebhookId,
) -> Result<Option<Endpoint>> {
    Ok(sqlx::query_as(select(app, "id = $1")).bind(id).fetch_optional(executor).await?)
}

pub(super) async fn get(
    app: &App,
    executor: impl PgExecutor<'_>,
    account: AccountId,
    id: WebhookId,
) -> Result<Endpoint> {
    let query = sqlx::query_as(select(app, "account_id = $1 AND id = $2"));
    query.bind(account).bind(id).fetch_optional(executor).await?.ok_or_else(|| id.not_found())
}

/// The row is read once the lock is held, so that what it is joined with is as fresh as it is.
pub(super) async fn lock(
    app: &App,
    change: &mut Change,
    account: AccountId,
    id: WebhookId,
) -> Result<Endpoint> {
    sqlx::query("SELECT FROM endpoints WHERE account_id = $1 AND id = $2 FOR NO KEY UPDATE")
        .bind(account)
        .bind(id)
        .execute(change.tx())
        .await?;
    get(app, change.tx(), account, id).await
}

pub(super) async fn update(
    change: &mut Change,
    locked: &Endpoint,
    url: &str,
    events: &[String],
    description: Option<&str>,
) -> Result<()> {
    sqlx::query("UPDATE endpoints SET url = $2, events = $3, description = $4 WHERE id = $1")
        .bind(locked.id)
        .bind(url)
        .bind(events)
        .bind(description)
        .execute(change.tx())
        .await?;
    Ok(())
}

/// One that is switched on again starts with no failures.
pub(super) async fn set_state(change: &mut Change, locked: &Endpoint, state: State) -> Result<()> {
    sqlx::query(
        "WITH noted AS (
             INSERT INTO endpoint_details (endpoint_id, disabled_as) VALUES ($1, $3)
             ON CONFLICT (endpoint_id) DO UPDATE SET disabled_as = $3
         )
         UPDATE endpoints SET active = $2,
             disabled_at = CASE WHEN $3 IS NOT NULL THEN $4 END,
             consecutive_failures =
                 CASE WHEN disabled_at IS NOT NULL AND $3 IS NULL THEN 0 ELSE consecutive_failures END
         WHERE id = $1",
    )
    .bind(locked.id)
    .bind(state == State::Active)
    .bind(matches!(state, State::SwitchedOff | State::Deleted).then_some(state))
    .bind(change.now())
    .execute(change.tx())
    .await?;
    Ok(())
}

/// Ties the headers to the URL that the endpoint has now.
pub(super) async fn set_headers(
    change: &mut Change,
    id: WebhookId,
    names: &[String],
    sealed: Option<Vec<u8>>,
) -> Result<()> {
    let set = sqlx::query(
        "INSERT INTO endpoint_details (endpoint_id, header_names, headers, headers_url)
         SELECT id, $2, $3, url FROM endpoints WHERE id = $1
         ON CONFLICT (endpoint_id)
         DO UPDATE SET header_names = $2, headers = $3, headers_url = excluded.headers_url",
    );
    set.bind(id).bind(names).bind(sealed).execute(change.tx()).await?;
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

pub async fn forget_old_secrets(pool: &PgPool, now: Time) -> Result<()> {
    loop {
        let forget = sqlx::query(
            "UPDATE endpoints SET prev_secret = NULL, prev_secret_prefix = NULL, grace_ends_at = NULL
             WHERE id = ANY(ARRAY(
                 SELECT id FROM endpoints WHERE grace_ends_at <= $1 LIMIT $2 FOR UPDATE SKIP LOCKED
             ))",
        );
        let forgotten = forget.bind(now).bind(ROWS_PER_UPDATE).execute(pool).await?;
        if forgotten.rows_affected() < ROWS_PER_UPDATE as u64 {
            return Ok(());
        }
    }
}

/// Forgets the endpoints that were deleted `before` this, once their history has gone.
pub async fn forget_deleted(app: &App, before: Time) -> Result<u64> {
    let condition = format!(
        "id IN (SELECT id FROM endpoints {DETAILS} WHERE disabled_at < $1 AND {} = 'deleted')
         AND NOT EXISTS (SELECT FROM deliveries WHERE destination_id = endpoints.id)",
        state(app)
    );
    sweep(app.pool(), "endpoints", &condition, before).await
}
