//! The SQL of staff keys.

use driftstack_api::Result;
use driftstack_api::clock::Time;
use driftstack_api::id::StaffKeyId;
use sqlx::{AssertSqlSafe, PgPool};

use super::StaffKey;
use crate::keys::Plaintext;

const COLUMNS: &str = "id, name, key_prefix, created_at, last_used_at, revoked_at";

pub async fn insert(pool: &PgPool, name: &str, secret: &Plaintext, now: Time) -> Result<StaffKey> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "INSERT INTO staff_keys (id, name, key_prefix, key_hash, created_at)
         VALUES ($1, $2, $3, $4, $5) RETURNING {COLUMNS}"
    )))
    .bind(StaffKeyId::generate())
    .bind(name)
    .bind(secret.prefix())
    .bind(secret.hash())
    .bind(now)
    .fetch_one(pool)
    .await?)
}

pub async fn list(pool: &PgPool) -> Result<Vec<StaffKey>> {
    let sql = format!("SELECT {COLUMNS} FROM staff_keys ORDER BY created_at DESC, id DESC");
    Ok(sqlx::query_as(AssertSqlSafe(sql)).fetch_all(pool).await?)
}

/// No gateway caches a staff key, so there is nothing to announce.
pub async fn revoke(pool: &PgPool, id: StaffKeyId, now: Time) -> Result<StaffKey> {
    let key = sqlx::query_as(AssertSqlSafe(format!(
        "UPDATE staff_keys SET revoked_at = coalesce(revoked_at, $2) WHERE id = $1
         RETURNING {COLUMNS}"
    )))
    .bind(id)
    .bind(now)
    .fetch_optional(pool)
    .await?;
    key.ok_or_else(|| id.not_found())
}
