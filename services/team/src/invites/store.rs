//! The SQL of invites.

use chrono::TimeDelta;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Caller, Result, token};
use driftstack_store::paging::Listing;
use driftstack_store::sweep;
use sqlx::{AssertSqlSafe, PgPool};

use super::{Invite, InviteId};
use crate::change::AccountChange;
use crate::members::Member;

const COLUMNS: &str = "id, owner_id, email, role, invited_by, created_at, expires_at";
/// For this long, the holder of an expired invite is told that it has expired.
const KEPT_EXPIRED: TimeDelta = TimeDelta::days(30);

/// Replaces the team's earlier invite to that address, which keeps its id.
pub async fn put(change: &mut AccountChange<'_>, invite: &Invite, token: &str) -> Result<InviteId> {
    Ok(sqlx::query_scalar(
        "INSERT INTO invites
             (id, owner_id, email, role, token_hash, invited_by, created_at, expires_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
         ON CONFLICT (owner_id, email) DO UPDATE
         SET role = $4, token_hash = $5, invited_by = $6, created_at = $7, expires_at = $8
         RETURNING id",
    )
    .bind(invite.id)
    .bind(change.id())
    .bind(&invite.email)
    .bind(invite.role)
    .bind(token::hash(token))
    .bind(invite.invited_by)
    .bind(invite.created_at)
    .bind(invite.expires_at)
    .fetch_one(change.tx())
    .await?)
}

pub fn list_pending(caller: &Caller, now: Time) -> Listing<Invite> {
    let sql = format!("SELECT {COLUMNS} FROM invites WHERE owner_id = $1 AND expires_at > $2");
    Listing::new(sqlx::query(AssertSqlSafe(sql)).bind(caller.account()).bind(now))
}

/// The team that sent this token. Only [`take`] can tell that the invite is still there.
pub async fn find_owner(pool: &PgPool, token: &str) -> Result<Option<AccountId>> {
    Ok(sqlx::query_scalar("SELECT owner_id FROM invites WHERE token_hash = $1")
        .bind(token::hash(token))
        .fetch_optional(pool)
        .await?)
}

/// Deletes the invite, expired or not, and returns it.
pub async fn take(change: &mut AccountChange<'_>, token: &str) -> Result<Option<Invite>> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "DELETE FROM invites WHERE owner_id = $1 AND token_hash = $2 RETURNING {COLUMNS}"
    )))
    .bind(change.id())
    .bind(token::hash(token))
    .fetch_optional(change.tx())
    .await?)
}

pub async fn delete(change: &mut AccountChange<'_>, id: InviteId) -> Result<Option<Invite>> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "DELETE FROM invites WHERE owner_id = $1 AND id = $2 RETURNING {COLUMNS}"
    )))
    .bind(change.id())
    .bind(id)
    .fetch_optional(change.tx())
    .await?)
}

pub async fn delete_to_and_from(
    change: &mut AccountChange<'_>,
    member: &Member,
) -> Result<Vec<Invite>> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "DELETE FROM invites WHERE owner_id = $1 AND (email = $2 OR invited_by = $3)
         RETURNING {COLUMNS}"
    )))
    .bind(change.id())
    .bind(&member.email)
    .bind(member.member_id)
    .fetch_all(change.tx())
    .await?)
}

pub async fn delete_expired(pool: &PgPool, now: Time) -> Result<()> {
    sweep(pool, "invites", "expires_at <= $1", now - KEPT_EXPIRED).await.map(drop)
}
