//! The SQL of API keys.

use driftstack_api::clock::Time;
use driftstack_api::id::{AccountId, ApiKeyId};
use driftstack_api::{Caller, Result};
use driftstack_store::paging::Listing;
use sqlx::AssertSqlSafe;

use super::{ApiKey, NewKey, Plaintext};
use crate::change::{AccountChange, Revocation};

const COLUMNS: &str = "id, name, key_prefix, scopes, created_at, last_used_at, expires_at, \
    grace_ends_at, revoked_at";

pub async fn insert(
    change: &mut AccountChange<'_>,
    new: NewKey,
    plaintext: &Plaintext,
) -> Result<ApiKey> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "INSERT INTO api_keys
             (id, account_id, name, key_prefix, key_hash, scopes, minted_by, created_at, expires_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) RETURNING {COLUMNS}"
    )))
    .bind(ApiKeyId::generate())
    .bind(change.id())
    .bind(new.name)
    .bind(plaintext.prefix())
    .bind(plaintext.hash())
    .bind(new.scopes)
    .bind(new.minted_by)
    .bind(change.now())
    .bind(new.expires_at)
    .fetch_one(change.tx())
    .await?)
}

pub fn list(caller: &Caller) -> Listing<ApiKey> {
    let sql = AssertSqlSafe(format!("SELECT {COLUMNS} FROM api_keys WHERE account_id = $1"));
    Listing::new(sqlx::query(sql).bind(caller.account()))
}

pub async fn get(change: &mut AccountChange<'_>, id: ApiKeyId) -> Result<ApiKey> {
    let key = sqlx::query_as(AssertSqlSafe(format!(
        "SELECT {COLUMNS} FROM api_keys WHERE account_id = $1 AND id = $2"
    )))
    .bind(change.id())
    .bind(id)
    .fetch_optional(change.tx())
    .await?;
    key.ok_or_else(|| id.not_found())
}

pub async fn revoke(change: &mut Revocation<'_>, id: ApiKeyId) -> Result<()> {
    sqlx::query("UPDATE api_keys SET revoked_at = $3 WHERE account_id = $1 AND id = $2")
        .bind(change.id())
        .bind(id)
        .bind(change.now())
        .execute(change.tx())
        .await?;
    Ok(())
}

/// Returns the keys that were not revoked already.
pub async fn revoke_minted_by(
    change: &mut Revocation<'_>,
    member: AccountId,
) -> Result<Vec<ApiKey>> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "WITH revoked AS (
             UPDATE api_keys SET revoked_at = $3
             WHERE account_id = $1 AND minted_by = $2 AND revoked_at IS NULL RETURNING {COLUMNS}
         )
         SELECT {COLUMNS} FROM revoked ORDER BY id"
    )))
    .bind(change.id())
    .bind(member)
    .bind(change.now())
    .fetch_all(change.tx())
    .await?)
}

pub async fn set_grace(change: &mut Revocation<'_>, id: ApiKeyId, ends_at: Time) -> Result<()> {
    sqlx::query("UPDATE api_keys SET grace_ends_at = $3 WHERE account_id = $1 AND id = $2")
        .bind(change.id())
        .bind(id)
        .bind(ends_at)
        .execute(change.tx())
        .await?;
    Ok(())
}
