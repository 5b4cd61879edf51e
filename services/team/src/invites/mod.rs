//! Offers to join a team. `members` has their handler.

pub mod rules;
pub mod store;

use driftstack_api::clock::Time;
use driftstack_api::define_id;
use driftstack_api::id::AccountId;

use crate::members::TeamRole;

define_id!(InviteId, "inv_", "invite");

#[derive(sqlx::FromRow)]
pub struct Invite {
    pub id: InviteId,
    pub owner_id: AccountId,
    pub email: String,
    pub role: TeamRole,
    /// `None` is staff.
    pub invited_by: Option<AccountId>,
    pub created_at: Time,
    pub expires_at: Time,
}
