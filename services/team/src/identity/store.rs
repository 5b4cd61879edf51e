//! The SQL of authentication.

use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Result, token};
use sqlx::postgres::PgRow;
use sqlx::types::Json;
use sqlx::{AssertSqlSafe, FromRow, PgPool, Row};

use super::{Found, Kind, Stored, Tenant};

/// One statement is one snapshot, so the versions that it returns cover the access that it returns.
const FIND: &str = "
    SELECT credential.kind, credential.id, scopes, expires_at, revoked, last_used_at, role,
        bound_to IS NOT NULL AS bound, maker, (team.status <> 'active') IS TRUE AS team_suspended,
        maker IS NOT NULL AND NOT EXISTS (
            SELECT FROM active_admins WHERE owner_id = credential.account_id AND member_id = maker
        ) AS orphaned,
        own.id AS own_id, own.tier AS own_tier, own.access_version AS own_version,
        own.rate_limit_overrides AS own_overrides,
        team.id AS team_id, team.tier AS team_tier, team.access_version AS team_version,
        team.rate_limit_overrides AS team_overrides
    FROM (
        SELECT 'api_key' AS kind, id, account_id, scopes,
            least(expires_at, grace_ends_at) AS expires_at,
            revoked_at IS NOT NULL AS revoked, last_used_at, NULL::uuid AS bound_to,
            nullif(minted_by, account_id) AS maker
        FROM api_keys WHERE key_hash = $1
        UNION ALL
        SELECT 'web_session', id, account_id, '{}', expires_at,
            NOT EXISTS (SELECT FROM standing_web_sessions WHERE id = web_sessions.id),
            last_used_at, sso_organization_id, NULL
        FROM web_sessions WHERE token_hash = $1
        UNION ALL
        SELECT 'staff_key', id, NULL, '{}', NULL, revoked_at IS NOT NULL, last_used_at, NULL, NULL
        FROM staff_keys WHERE key_hash = $1
        LIMIT 1
    ) AS credential
    LEFT JOIN accounts AS own ON own.id = credential.account_id AND own.status = 'active'
    LEFT JOIN accounts AS team ON team.id = coalesce(bound_to, $2)
    LEFT JOIN memberships ON owner_id = coalesce(bound_to, $2) AND member_id = credential.account_id";

const OWN: [&str; 4] = ["own_id", "own_tier", "own_version", "own_overrides"];
const TEAM: [&str; 4] = ["team_id", "team_tier", "team_version", "team_overrides"];

pub async fn find(pool: &PgPool, secret: &str, team: Option<AccountId>) -> Result<Option<Found>> {
    let row = sqlx::query(FIND).bind(token::hash(secret)).bind(team).fetch_optional(pool).await?;
    let Some(row) = row else { return Ok(None) };
    Ok(Some(Found {
        credential: Stored::from_row(&row)?,
        account: tenant(&row, OWN)?,
        team: tenant(&row, TEAM)?,
    }))
}

fn tenant(row: &PgRow, [id, tier, version, overrides]: [&str; 4]) -> Result<Option<Tenant>> {
    let Some(id) = row.try_get(id)? else { return Ok(None) };
    let Json(overrides) = row.try_get(overrides)?;
    let (tier, access_version) = (row.try_get(tier)?, row.try_get(version)?);
    Ok(Some(Tenant { id, tier, access_version, overrides }))
}

/// Sets `last_used_at` unless another call just has. It never waits for a write that holds the row.
pub async fn touch(pool: &PgPool, credential: &Stored, now: Time) -> sqlx::Result<()> {
    let table = match credential.kind {
        Kind::ApiKey => "api_keys",
        Kind::WebSession => "web_sessions",
        Kind::StaffKey => "staff_keys",
    };
    sqlx::query(AssertSqlSafe(format!(
        "UPDATE {table} SET last_used_at = $3 WHERE id = (
             SELECT id FROM {table} WHERE id = $1 AND last_used_at IS NOT DISTINCT FROM $2
             FOR NO KEY UPDATE SKIP LOCKED
         )"
    )))
    .bind(credential.id)
    .bind(credential.last_used_at)
    .bind(now)
    .execute(pool)
    .await?;
    Ok(())
}
