//! Nothing that an admin points at the outside outlives their access.
//!
//! An endpoint's or a connection's sponsors are the admins who chose where it sends. Each use asks
//! the team service about them, and pauses it if one has left. The team service's report of a
//! departure only makes that happen sooner.

mod audit_trail;
mod rules;
mod store;

pub use audit_trail::{AuditLog, trace};
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
pub use rules::{Standing, check, confirm, end, join, sponsored_by, take_over};
pub use store::{COLUMNS, JOIN, forget_orphans};
use uuid::Uuid;

use crate::ids::{ConnectionId, WebhookId};

#[derive(Clone, Copy)]
pub enum Sponsored {
    Endpoint(WebhookId),
    Connection(ConnectionId),
}

#[derive(Clone, sqlx::FromRow)]
pub struct Sponsorship {
    /// Empty if only the owner or staff chose.
    pub admins: Vec<AccountId>,
    /// If not, it must be [`trace`]d before it is relied on.
    pub complete: bool,
    /// When it was paused because an admin had left.
    pub ended_at: Option<Time>,
}

impl Sponsored {
    fn uuid(self) -> Uuid {
        match self {
            Self::Endpoint(id) => id.0,
            Self::Connection(id) => id.0,
        }
    }
}
