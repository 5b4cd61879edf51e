//! Locks on things that have no row to lock, such as the count behind a cap.

use driftstack_api::Result;
use driftstack_store::Change;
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
    sqlx::query("SELECT pg_advisory_xact_lock($1, uuid_hash($2))")
        .bind(cap as i32)
        .bind(holder)
        .execute(change.tx())
        .await?;
    Ok(())
}
