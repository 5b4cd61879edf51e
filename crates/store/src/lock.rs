//! Locks on things that have no row to lock, such as the count behind a cap.
//!
//! Replicas of different releases must exclude each other, so a lock's key never changes.

use driftstack_api::Result;
use uuid::Uuid;

use crate::Change;

pub enum Lock {
    /// Any text that names the thing, such as `session caps of acc_…`.
    Named(String),
    /// A kind that the service numbers, and the id of one thing of that kind.
    Numbered(i32, Uuid),
}

impl Change {
    /// Waits for the lock, and holds it until the change ends.
    pub async fn lock(&mut self, lock: Lock) -> Result<()> {
        let query = match lock {
            Lock::Named(name) => {
                sqlx::query("SELECT pg_advisory_xact_lock(hashtextextended($1, 0))").bind(name)
            }
            Lock::Numbered(kind, id) => {
                sqlx::query("SELECT pg_advisory_xact_lock($1, uuid_hash($2))").bind(kind).bind(id)
            }
        };
        query.execute(self.tx()).await?;
        Ok(())
    }
}
