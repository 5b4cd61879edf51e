//! Keeps customers' checks from tying up the service.

use driftstack_api::id::AccountId;
use driftstack_api::{Error, Result};
use tokio::sync::{Mutex, MutexGuard, Semaphore, SemaphorePermit};

/// Each check holds a database connection and a core. The rest are left to appends and reads.
const AT_ONCE: usize = 2;
const LANES: usize = 64;

/// An account's checks queue in one lane, and only the first of each lane asks for a place. So
/// however many one account sends, it never has more than one of the places.
pub struct Turns {
    lanes: [Mutex<()>; LANES],
    places: Semaphore,
}

impl Turns {
    pub fn new() -> Self {
        Self { lanes: std::array::from_fn(|_| Mutex::new(())), places: Semaphore::new(AT_ONCE) }
    }

    /// The turn lasts until what this returns is dropped.
    pub async fn take(
        &self,
        account: AccountId,
    ) -> Result<(MutexGuard<'_, ()>, SemaphorePermit<'_>)> {
        let lane = self.lanes[account.0.as_u128() as usize % LANES].lock().await;
        Ok((lane, self.places.acquire().await.map_err(Error::internal)?))
    }
}
