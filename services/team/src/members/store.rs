//! The SQL of memberships.

use driftstack_kit::id::AccountId;
use driftstack_kit::{Caller, Change, Result};
use sqlx::{AssertSqlSafe, PgPool};

use super::{Member, MembershipId, Owner, TeamRole};
use crate::change::{AccountChange, Revocation};
use crate::invites::Invite;

/// The columns of a [`Member`], from `memberships`.
const COLUMNS: &str = "id, owner_id, member_id, role, invited_by, invited_at, accepted_at, \
    (SELECT email FROM accounts WHERE accounts.id = member_id) AS email";

/// Adds the member. One who is on the team already gets the invite's role, and keeps the rest.
pub async fn put(
    change: &mut Revocation<'_>,
    member: AccountId,
    invite: &Invite,
) -> Result<Member> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "INSERT INTO memberships (id, owner_id, member_id, role, invited_by, invited_at, accepted_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7)
         ON CONFLICT (owner_id, member_id) DO UPDATE SET role = $4 RETURNING {COLUMNS}"
    )))
    .bind(MembershipId::generate())
    .bind(change.id())
    .bind(member)
    .bind(invite.role)
    .bind(invite.invited_by)
    .bind(invite.created_at)
    .bind(change.now())
    .fetch_one(change.tx())
    .await?)
}

/// Adds a member whom nobody invited. `None` if they were once removed, which only an invite undoes.
pub async fn admit(
    change: &mut AccountChange<'_>,
    member: AccountId,
    role: TeamRole,
) -> Result<Option<MembershipId>> {
    Ok(sqlx::query_scalar(
        "INSERT INTO memberships (id, owner_id, member_id, role, invited_at, accepted_at)
         SELECT $1, $2, $3, $4, $5, $5
         WHERE NOT EXISTS (SELECT FROM removals WHERE owner_id = $2 AND member_id = $3)
         RETURNING id",
    )
    .bind(MembershipId::generate())
    .bind(change.id())
    .bind(member)
    .bind(role)
    .bind(change.now())
    .fetch_optional(change.tx())
    .await?)
}

pub async fn find(
    change: &mut AccountChange<'_>,
    member: AccountId,
) -> Result<Option<MembershipId>> {
    Ok(sqlx::query_scalar("SELECT id FROM memberships WHERE owner_id = $1 AND member_id = $2")
        .bind(change.id())
        .bind(member)
        .fetch_optional(change.tx())
        .await?)
}

pub async fn role(
    change: &mut Change,
    owner: AccountId,
    member: AccountId,
) -> Result<Option<TeamRole>> {
    Ok(sqlx::query_scalar("SELECT role FROM memberships WHERE owner_id = $1 AND member_id = $2")
        .bind(owner)
        .bind(member)
        .fetch_optional(change.tx())
        .await?)
}

pub async fn list_members(pool: &PgPool, caller: &Caller) -> Result<Vec<Member>> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "SELECT {COLUMNS} FROM memberships WHERE owner_id = $1 ORDER BY accepted_at DESC, id DESC"
    )))
    .bind(caller.account())
    .fetch_all(pool)
    .await?)
}

/// Leaves out owners that are suspended or deleted, since nobody can act as those.
pub async fn list_owners(
    pool: &PgPool,
    caller: &Caller,
    only: Option<AccountId>,
) -> Result<Vec<Owner>> {
    Ok(sqlx::query_as(
        "SELECT memberships.id, owner_id, email, name, role
         FROM memberships JOIN accounts ON accounts.id = owner_id
         WHERE member_id = $1 AND status = 'active' AND ($2::uuid IS NULL OR owner_id = $2)
         ORDER BY accepted_at DESC, memberships.id DESC",
    )
    .bind(caller.account())
    .bind(only)
    .fetch_all(pool)
    .await?)
}

pub async fn delete(change: &mut Revocation<'_>, id: MembershipId) -> Result<Option<Member>> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "WITH gone AS (DELETE FROM memberships WHERE owner_id = $1 AND id = $2 RETURNING {COLUMNS}),
         noted AS (INSERT INTO removals SELECT owner_id, member_id FROM gone ON CONFLICT DO NOTHING)
         SELECT * FROM gone"
    )))
    .bind(change.id())
    .bind(id)
    .fetch_optional(change.tx())
    .await?)
}
