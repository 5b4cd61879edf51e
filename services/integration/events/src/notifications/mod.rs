//! The inbox: an account's events, with each reader's marks and a live count of the unread.

mod handler;
mod store;
pub mod streams;

use driftstack_api::id::AccountId;
use driftstack_api::{Actor, Caller, Error, Result};
use uuid::Uuid;

/// Who is reading which inbox.
#[derive(Clone, Copy)]
struct Reader {
    inbox: AccountId,
    /// The actor's own account, whichever credential they use, or a staff key.
    id: Uuid,
}

impl Reader {
    fn of(caller: &Caller) -> Result<Self> {
        let id = match caller.actor() {
            Actor::Customer { account, .. } => account.0,
            Actor::Staff(key) => key.0,
            Actor::System => return Err(Error::internal("the call has no actor")),
        };
        Ok(Self { inbox: caller.account(), id })
    }
}
