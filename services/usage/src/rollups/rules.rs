use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use driftstack_api::Result;
use driftstack_store::Database;
use tokio::sync::Mutex;

use super::store;

/// Every read looks through the events that wait, so past this many, ingestion waits for a fold.
const MAX_PENDING_EVENTS: usize = 100_000;
/// After folding this many, the space that they took is worth freeing at once.
const VACUUM_AFTER_EVENTS: usize = 1000;
const BATCHES_PER_FOLD: i64 = 2000;

pub struct Rollups {
    database: Database,
    /// The events that this replica has stored, and has not yet seen folded.
    pending: AtomicUsize,
    /// Held during a fold. It counts the events folded since the last vacuum.
    folding: Mutex<usize>,
}

impl Rollups {
    /// How often [`Self::fold`] should run.
    pub const INTERVAL: Duration = Duration::from_secs(1);

    pub fn new(database: Database) -> Self {
        Self { database, pending: AtomicUsize::new(0), folding: Mutex::new(0) }
    }

    /// Notes that events were stored, and holds their sender back while too many wait.
    pub async fn after_batch(&self, events: usize) {
        if self.pending.fetch_add(events, Ordering::Relaxed) + events > MAX_PENDING_EVENTS {
            // The batch is durable and counted whether or not this works.
            let _ = self.fold_if(|pending| pending > MAX_PENDING_EVENTS).await;
        }
    }

    /// Folds every batch that any replica had stored when this was called.
    pub async fn fold(&self) -> Result<()> {
        self.fold_if(|_| true).await
    }

    async fn fold_if(&self, wanted: impl FnOnce(usize) -> bool) -> Result<()> {
        let mut since_vacuum = self.folding.lock().await;
        let pending = self.pending.load(Ordering::Relaxed);
        if !wanted(pending) {
            return Ok(());
        }
        let pool = self.database.pool();
        while store::fold(pool, BATCHES_PER_FOLD).await? == BATCHES_PER_FOLD {}
        self.pending.fetch_sub(pending, Ordering::Relaxed);
        *since_vacuum += pending;
        if *since_vacuum >= VACUUM_AFTER_EVENTS {
            *since_vacuum = 0;
            store::vacuum(pool).await?;
        }
        Ok(())
    }
}
