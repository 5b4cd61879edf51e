//! Profiles, which carry cookies and local storage from one session to the next.

mod handler;
mod handler_v2;
pub mod rules;
pub mod store;

use driftstack_api::clock::Time;
use driftstack_api::define_id;
use driftstack_store::seal::SealedColumn;

define_id!(ProfileId, "prof_", "profile");

pub const SEALED_STATE: SealedColumn = SealedColumn::new("profiles", "state");

#[derive(sqlx::FromRow)]
pub struct Profile {
    pub id: ProfileId,
    #[sqlx(flatten)]
    pub details: Details,
    pub last_used_at: Option<Time>,
    pub created_at: Time,
    pub updated_at: Time,
}

/// What its owner says about a profile.
#[derive(Clone, PartialEq, serde::Serialize, sqlx::FromRow)]
pub struct Details {
    pub name: String,
    pub description: Option<String>,
    pub folder: Option<String>,
    pub tags: Vec<String>,
}
