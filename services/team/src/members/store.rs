//! The SQL of memberships.

use driftstack_api::id::AccountId;
use driftstack_api::{Caller, Result};
use driftstack_store::paging::Listing;
use sqlx::{AssertSqlSafe, PgPool};

use super::{Member, MembershipId, Owner, TeamRole};
use crate::change::{AccountChange, Revocation};
use crate::invites::Invite;

/// The columns of a [`Member`], from `memberships`.
const COLUMNS: &str = "id, owner_id, member_id, role, invited_by, invited_at, accepted_at, \
    (SELECT email FROM accounts WHERE accounts.id = member_id) AS email";

pub async fn insert(
    change: &mut Revocation<'_>,
    member: AccountId,
    invite: &Invite,
) -> Result<Member> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "INSERT INTO memberships (id, owner_id, member_id, role, invited_by, invited_at, accepted_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7) RETURNING {COLUMNS}"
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

pub async fn find(change: &mut AccountChange<'_>, member: AccountId) -> Result<Option<Member>> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "SELECT {COLUMNS} FROM memberships WHERE owner_id = $1 AND member_id = $2"
    )))
    .bind(change.id())
    .bind(member)
    .fetch_optional(change.tx())
    .await?)
}

pub async fn get(change: &mut AccountChange<'_>, id: MembershipId) -> Result<Option<Member>> {
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "SELECT {COLUMNS} FROM memberships WHERE owner_id = $1 AND id = $2"
    )))
    .bind(change.id())
    .bind(id)
    .fetch_optional(change.tx())
    .await?)
}

pub fn list_members(caller: &Caller) -> Listing<Member> {
    let sql = format!(
        "SELECT id, owner_id, member_id, role, invited_by, invited_at, accepted_at, email, created_at
         FROM (SELECT {COLUMNS}, accepted_at AS created_at FROM memberships) AS members
         WHERE owner_id = $1"
    );
    Listing::new(sqlx::query(AssertSqlSafe(sql)).bind(caller.account()))
}

/// Leaves out owners that are suspended or deleted, since nobody can act as those.
pub fn list_owners(caller: &Caller, only: Option<AccountId>) -> Listing<Owner> {
    let query = sqlx::query(
        "SELECT id, owner_id, email, name, role, created_at FROM (
             SELECT memberships.id, owner_id, email, name, role, accepted_at AS created_at
             FROM memberships JOIN accounts ON accounts.id = owner_id
             WHERE member_id = $1 AND status = 'active'
         ) AS owners
         WHERE ($2::uuid IS NULL OR owner_id = $2)",
    );
    Listing::new(query.bind(caller.account()).bind(only))
}

/// Whether the caller is on the team of `owner`, or ever was.
pub async fn ever_joined(pool: &PgPool, caller: &Caller, owner: AccountId) -> Result<bool> {
    Ok(sqlx::query_scalar(
        "SELECT EXISTS (SELECT FROM memberships WHERE owner_id = $1 AND member_id = $2)
             OR EXISTS (SELECT FROM removals WHERE owner_id = $1 AND member_id = $2)",
    )
    .bind(owner)
    .bind(caller.account())
    .fetch_one(pool)
    .await?)
}

pub async fn set_role(change: &mut Revocation<'_>, id: MembershipId, role: TeamRole) -> Result<()> {
    sqlx::query("UPDATE memberships SET role = $3 WHERE owner_id = $1 AND id = $2")
        .bind(change.id())
        .bind(id)
        .bind(role)
        .execute(change.tx())
        .await?;
    Ok(())
}

pub async fn delete(change: &mut Revocation<'_>, id: MembershipId) -> Result<()> {
    sqlx::query(
        "WITH gone AS (DELETE FROM memberships WHERE owner_id = $1 AND id = $2 RETURNING member_id)
         INSERT INTO removals (owner_id, member_id) SELECT $1, member_id FROM gone ON CONFLICT DO NOTHING",
    )
    .bind(change.id())
    .bind(id)
    .execute(change.tx())
    .await?;
    Ok(())
}
