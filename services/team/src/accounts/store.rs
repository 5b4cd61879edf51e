//! The SQL of accounts.

use driftstack_api::id::AccountId;
use driftstack_api::{Caller, Result};
use driftstack_store::Change;
use sqlx::{AssertSqlSafe, PgExecutor, PgPool};

use super::{Account, Address, NewAccount, Profile};
use crate::change::AccountChange;

/// The columns of an [`Account`].
pub const COLUMNS: &str = "id, email, email_verified_at, password_hash, contested, status, \
    name, timezone, slug, region, email_opt_outs, tier, custom_concurrent_sessions, \
    custom_profiles, custom_quotas, rate_limit_overrides, made_by_sso, created_at";

fn select(condition: &'static str) -> AssertSqlSafe<String> {
    AssertSqlSafe(format!("SELECT {COLUMNS} FROM accounts WHERE {condition}"))
}

/// `None` if the address is taken.
pub async fn insert(change: &mut Change, new: NewAccount<'_>) -> Result<Option<Account>> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "INSERT INTO accounts
             (id, email, name, password_hash, tier, email_verified_at, made_by_sso, created_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
         ON CONFLICT (email) WHERE NOT made_by_sso DO NOTHING RETURNING {COLUMNS}"
    )))
    .bind(AccountId::generate())
    .bind(new.email)
    .bind(new.name)
    .bind(new.password_hash)
    .bind(new.tier)
    .bind((new.address == Address::Verified).then_some(change.now()))
    .bind(new.address == Address::AssertedBySso)
    .bind(change.now())
    .fetch_optional(change.tx())
    .await?)
}

/// `NO KEY` leaves other accounts' writes free to insert rows that refer to this one.
pub async fn lock(change: &mut Change, id: AccountId) -> Result<Option<Account>> {
    let query = sqlx::query_as(select("id = $1 FOR NO KEY UPDATE"));
    Ok(query.bind(id).fetch_optional(change.tx()).await?)
}

pub async fn get(executor: impl PgExecutor<'_>, id: AccountId) -> Result<Account> {
    let account = sqlx::query_as(select("id = $1")).bind(id).fetch_optional(executor).await?;
    account.ok_or_else(|| id.not_found())
}

pub async fn of(pool: &PgPool, caller: &Caller) -> Result<Account> {
    get(pool, caller.account()).await
}

/// The one account that has reserved the address.
pub async fn find_by_email(executor: impl PgExecutor<'_>, email: &str) -> Result<Option<Account>> {
    let query = sqlx::query_as(select("email = $1 AND NOT made_by_sso"));
    Ok(query.bind(email).fetch_optional(executor).await?)
}

pub async fn find_all(pool: &PgPool, ids: &[AccountId]) -> Result<Vec<Account>> {
    Ok(sqlx::query_as(select("id = ANY($1)")).bind(ids).fetch_all(pool).await?)
}

pub async fn raise_access_version(change: &mut AccountChange<'_>) -> Result<i64> {
    Ok(sqlx::query_scalar(
        "UPDATE accounts SET access_version = access_version + 1 WHERE id = $1
         RETURNING access_version",
    )
    .bind(change.id())
    .fetch_one(change.tx())
    .await?)
}

/// False if another account has the slug, after which the change cannot go on.
pub async fn set_profile(change: &mut AccountChange<'_>, profile: &Profile) -> Result<bool> {
    // The index settles a race for a free slug. Left to it alone, two accounts that each asked
    // for the other's slug would deadlock.
    let updated = sqlx::query(
        "UPDATE accounts SET name = $2, timezone = $3, slug = $4, region = $5
         WHERE id = $1 AND NOT EXISTS (SELECT FROM accounts WHERE slug = $4 AND id <> $1)",
    )
    .bind(change.id())
    .bind(&profile.name)
    .bind(&profile.timezone)
    .bind(&profile.slug)
    .bind(profile.region)
    .execute(change.tx())
    .await;
    match updated {
        Err(sqlx::Error::Database(error)) if error.is_unique_violation() => Ok(false),
        updated => Ok(updated?.rows_affected() == 1),
    }
}
