//! The SQL that only staff may run.

use driftstack_api::Result;
use driftstack_store::paging::OffsetRequest;
use sqlx::types::Json;
use sqlx::{AssertSqlSafe, PgPool};

use crate::accounts::plan::Plan;
use crate::accounts::store::COLUMNS;
use crate::accounts::{Account, Status};
use crate::change::Revocation;

pub const SORTS: [&str; 2] = ["created_at", "email"];

const FILTERED: &str = "FROM accounts WHERE ($1::text IS NULL OR email = $1 AND NOT made_by_sso)
    AND ($2::text IS NULL OR tier = $2) AND ($3::text IS NULL OR status = $3)";

pub struct Filter<'a> {
    pub email: Option<&'a str>,
    pub tier: Option<&'a str>,
    pub status: Option<Status>,
}

/// Returns the page, and how many accounts pass the filter.
pub async fn list(
    pool: &PgPool,
    filter: Filter<'_>,
    page: OffsetRequest,
) -> Result<(Vec<Account>, i64)> {
    let rows = sqlx::query_as(AssertSqlSafe(format!("SELECT {COLUMNS} {FILTERED} {}", page.sql())));
    let rows = rows.bind(filter.email).bind(filter.tier).bind(filter.status);
    let total = sqlx::query_scalar(AssertSqlSafe(format!("SELECT count(*) {FILTERED}")));
    let total = total.bind(filter.email).bind(filter.tier).bind(filter.status);
    Ok((rows.fetch_all(pool).await?, total.fetch_one(pool).await?))
}

pub async fn update(change: &mut Revocation<'_>, status: Status, plan: &Plan) -> Result<Account> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "UPDATE accounts SET status = $2, tier = $3, custom_concurrent_sessions = $4,
             custom_profiles = $5, custom_quotas = $6, rate_limit_overrides = $7
         WHERE id = $1 RETURNING {COLUMNS}"
    )))
    .bind(change.id())
    .bind(status)
    .bind(&plan.tier)
    .bind(plan.custom.concurrent_sessions)
    .bind(plan.custom.profiles)
    .bind(Json(&plan.custom.quotas))
    .bind(Json(&plan.custom.rate_limit_overrides))
    .fetch_one(change.tx())
    .await?)
}
