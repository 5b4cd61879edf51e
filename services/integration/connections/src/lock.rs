//! The locks on the counts behind the service's caps.

use driftstack_api::Result;
use driftstack_store::{Change, Lock};
use uuid::Uuid;

/// What is being counted. A transaction that needs several takes them in this order.
#[derive(Clone, Copy)]
pub enum Cap {
    MessagingConnections = 1,
    Endpoints,
    StreamsOfReader,
    StreamsOfInbox,
    /// The folders that an account's Git bindings hold.
    BoundFolders,
}

/// Makes the transactions that add to `holder`'s count run one at a time.
pub async fn take(change: &mut Change, cap: Cap, holder: Uuid) -> Result<()> {
    change.lock(Lock::Numbered(cap as i32, holder)).await
}
