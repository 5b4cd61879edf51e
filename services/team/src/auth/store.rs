//! The SQL of mailed tokens, and of what they prove.

use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Result, token};
use driftstack_store::sweep;
use sqlx::PgPool;

use super::Purpose;
use crate::change::AccountChange;

/// Voids the account's earlier token of that purpose.
pub(super) async fn put_token(
    change: &mut AccountChange<'_>,
    purpose: Purpose,
    token: &str,
    expires_at: Time,
) -> Result<()> {
    sqlx::query(
        "INSERT INTO mailed_tokens (account_id, purpose, token_hash, expires_at)
         VALUES ($1, $2, $3, $4)
         ON CONFLICT (account_id, purpose) DO UPDATE SET token_hash = $3, expires_at = $4",
    )
    .bind(change.id())
    .bind(purpose)
    .bind(token::hash(token))
    .bind(expires_at)
    .execute(change.tx())
    .await?;
    Ok(())
}

/// Whose live token this is. Only [`spend_token`] can tell that it still is.
pub(super) async fn find_token(
    pool: &PgPool,
    purpose: Purpose,
    token: &str,
    now: Time,
) -> Result<Option<AccountId>> {
    Ok(sqlx::query_scalar(
        "SELECT account_id FROM mailed_tokens
         WHERE token_hash = $1 AND purpose = $2 AND expires_at > $3",
    )
    .bind(token::hash(token))
    .bind(purpose)
    .bind(now)
    .fetch_optional(pool)
    .await?)
}

/// False if the token has been used or replaced.
pub async fn spend_token(change: &mut AccountChange<'_>, token: &str) -> Result<bool> {
    let spent = sqlx::query("DELETE FROM mailed_tokens WHERE account_id = $1 AND token_hash = $2")
        .bind(change.id())
        .bind(token::hash(token))
        .execute(change.tx())
        .await?;
    Ok(spent.rows_affected() == 1)
}

pub async fn mark_contested(change: &mut AccountChange<'_>) -> Result<()> {
    sqlx::query("UPDATE accounts SET contested = true WHERE id = $1")
        .bind(change.id())
        .execute(change.tx())
        .await?;
    Ok(())
}

/// Also voids the verification link, and drops what a contested sign-up chose.
pub async fn mark_verified(change: &mut AccountChange<'_>) -> Result<()> {
    sqlx::query(
        "WITH voided AS (DELETE FROM mailed_tokens WHERE account_id = $1 AND purpose = $3)
         UPDATE accounts SET email_verified_at = $2, contested = false,
             password_hash = CASE WHEN NOT contested THEN password_hash END,
             name = CASE WHEN NOT contested THEN name END
         WHERE id = $1",
    )
    .bind(change.id())
    .bind(change.now())
    .bind(Purpose::VerifyEmail)
    .execute(change.tx())
    .await?;
    Ok(())
}

pub async fn set_password(change: &mut AccountChange<'_>, hash: &str) -> Result<()> {
    sqlx::query("UPDATE accounts SET password_hash = $2 WHERE id = $1")
        .bind(change.id())
        .bind(hash)
        .execute(change.tx())
        .await?;
    Ok(())
}

pub async fn delete_expired(pool: &PgPool, now: Time) -> Result<()> {
    sweep(pool, "mailed_tokens", "expires_at <= $1", now).await.map(drop)
}
