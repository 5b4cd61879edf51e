//! The SQL of web sessions.

use driftstack_api::clock::Time;
use driftstack_api::id::{AccountId, WebSessionId};
use driftstack_api::{Caller, Result, token};
use driftstack_store::paging::Listing;
use driftstack_store::sweep;
use sqlx::PgPool;

use super::{Binding, SignedIn, WebSession};
use crate::change::{AccountChange, Revocation};

pub async fn insert(
    change: &mut AccountChange<'_>,
    session: &SignedIn,
    binding: Option<&Binding>,
    os: &str,
    browser: &str,
) -> Result<()> {
    sqlx::query(
        "INSERT INTO web_sessions
             (id, account_id, token_hash, os, browser, created_at, last_used_at, expires_at,
              sso_organization_id, sso_membership_id, sso_provider_id, sso_provider_revision)
         VALUES ($1, $2, $3, $4, $5, $6, $6, $7, $8, $9, $10, $11)",
    )
    .bind(session.id)
    .bind(session.account)
    .bind(token::hash(&session.token))
    .bind(os)
    .bind(browser)
    .bind(change.now())
    .bind(session.expires_at)
    .bind(binding.map(|binding| binding.organization))
    .bind(binding.map(|binding| binding.membership))
    .bind(binding.map(|binding| binding.provider))
    .bind(binding.map(|binding| binding.provider_revision))
    .execute(change.tx())
    .await?;
    Ok(())
}

/// The session that has this token, live or not.
pub async fn find(pool: &PgPool, token: &str) -> Result<Option<(AccountId, WebSessionId)>> {
    Ok(sqlx::query_as("SELECT account_id, id FROM web_sessions WHERE token_hash = $1")
        .bind(token::hash(token))
        .fetch_optional(pool)
        .await?)
}

/// The organization that a session from single sign-on works in.
pub async fn bound_to(pool: &PgPool, id: Option<WebSessionId>) -> Result<Option<AccountId>> {
    let Some(id) = id else { return Ok(None) };
    let query = sqlx::query_scalar("SELECT sso_organization_id FROM web_sessions WHERE id = $1");
    query.bind(id).fetch_optional(pool).await?.ok_or_else(|| id.not_found())
}

pub async fn exists(change: &mut AccountChange<'_>, id: WebSessionId) -> Result<bool> {
    Ok(sqlx::query_scalar(
        "SELECT EXISTS (SELECT FROM web_sessions WHERE account_id = $1 AND id = $2)",
    )
    .bind(change.id())
    .bind(id)
    .fetch_one(change.tx())
    .await?)
}

pub fn list_live(caller: &Caller, now: Time) -> Listing<WebSession> {
    let query = sqlx::query(
        "SELECT id, os, browser, created_at, last_used_at, expires_at FROM standing_web_sessions
         WHERE account_id = $1 AND expires_at > $2",
    );
    Listing::new(query.bind(caller.account()).bind(now))
}

/// False unless the session is live and still has `old_token`.
pub async fn replace_token(
    change: &mut Revocation<'_>,
    old_token: &str,
    new: &SignedIn,
) -> Result<bool> {
    let replaced = sqlx::query(
        "UPDATE standing_web_sessions SET token_hash = $3, expires_at = $4, last_used_at = $5
         WHERE account_id = $1 AND token_hash = $2 AND expires_at > $5",
    )
    .bind(change.id())
    .bind(token::hash(old_token))
    .bind(token::hash(&new.token))
    .bind(new.expires_at)
    .bind(change.now())
    .execute(change.tx())
    .await?;
    Ok(replaced.rows_affected() == 1)
}

/// False if the session was not live.
pub async fn revoke(change: &mut Revocation<'_>, id: WebSessionId) -> Result<bool> {
    let revoked = sqlx::query(
        "UPDATE web_sessions SET revoked_at = $3
         WHERE account_id = $1 AND id = $2 AND revoked_at IS NULL AND expires_at > $3",
    )
    .bind(change.id())
    .bind(id)
    .bind(change.now())
    .execute(change.tx())
    .await?;
    Ok(revoked.rows_affected() == 1)
}

/// Returns how many live sessions were ended.
pub async fn revoke_all(change: &mut Revocation<'_>, except: Option<WebSessionId>) -> Result<i64> {
    let revoked = sqlx::query(
        "UPDATE web_sessions SET revoked_at = $3
         WHERE account_id = $1 AND id IS DISTINCT FROM $2
             AND revoked_at IS NULL AND expires_at > $3",
    )
    .bind(change.id())
    .bind(except)
    .bind(change.now())
    .execute(change.tx())
    .await?;
    Ok(revoked.rows_affected() as i64)
}

/// When the session's allowance of refreshes is whole again.
pub async fn refreshes_restored_at(
    change: &mut AccountChange<'_>,
    id: WebSessionId,
) -> Result<Option<Time>> {
    let query = sqlx::query_scalar("SELECT refreshes_restored_at FROM web_sessions WHERE id = $1");
    Ok(query.bind(id).fetch_optional(change.tx()).await?.flatten())
}

pub async fn set_refreshes_restored_at(
    change: &mut AccountChange<'_>,
    id: WebSessionId,
    time: Time,
) -> Result<()> {
    let query = sqlx::query("UPDATE web_sessions SET refreshes_restored_at = $2 WHERE id = $1");
    query.bind(id).bind(time).execute(change.tx()).await?;
    Ok(())
}

pub async fn delete_expired(pool: &PgPool, now: Time) -> Result<()> {
    sweep(pool, "web_sessions", "expires_at <= $1", now).await.map(drop)
}
