//! Who is on whose team.

mod handler;
mod handler_v2;
pub mod rules;
pub mod store;

use driftstack_api::clock::Time;
use driftstack_api::define_id;
use driftstack_api::id::AccountId;

define_id!(MembershipId, "mem_", "membership");

#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize, sqlx::Type)]
#[serde(rename_all = "lowercase")]
#[sqlx(type_name = "text", rename_all = "lowercase")]
pub enum TeamRole {
    Member,
    Admin,
}

/// A membership as the owner sees it.
#[derive(sqlx::FromRow)]
pub struct Member {
    pub id: MembershipId,
    pub owner_id: AccountId,
    pub member_id: AccountId,
    pub email: String,
    pub role: TeamRole,
    pub invited_by: Option<AccountId>,
    pub invited_at: Time,
    pub accepted_at: Time,
}

/// A membership as the member sees it.
#[derive(sqlx::FromRow)]
pub struct Owner {
    id: MembershipId,
    owner_id: AccountId,
    email: String,
    name: Option<String>,
    role: TeamRole,
}
