//! How a change reaches every gateway before it is answered.
//!
//! A gateway asks every second, and says which revision it shows. That renews its lease before the
//! deprecations are read, so either it is given a change, or the change sees it and waits.

use std::time::Duration;

use driftstack_api::Result;
use tokio::time::{sleep, timeout};
use uuid::Uuid;

use super::{Deprecation, Deprecations, store};

/// A gateway that has been silent for this long is no longer waited for.
const LEASE: Duration = Duration::from_secs(10);
const MAX_WAIT: Duration = Duration::from_secs(15);
const POLL_INTERVAL: Duration = Duration::from_millis(50);

impl Deprecations {
    /// The latest revision, and unless the gateway shows it already, what is in force.
    pub async fn sync_deprecations(
        &self,
        gateway: Uuid,
        shown: Option<i64>,
        leaving: bool,
    ) -> Result<(i64, Vec<Deprecation>)> {
        let pool = self.database.pool();
        store::renew(pool, gateway, shown, if leaving { Duration::ZERO } else { LEASE }).await?;
        // Read first, so that the list is never older than the revision that it is given under.
        let revision = store::revision(pool).await?;
        let is_shown = shown == Some(revision);
        Ok((revision, if is_shown { Vec::new() } else { store::list(pool, false).await? }))
    }

    /// The change is durable whatever comes of this.
    pub(super) async fn wait_for_gateways(&self, revision: i64) {
        let caught_up = async {
            while store::any_behind(self.database.pool(), revision).await.unwrap_or(true) {
                sleep(POLL_INTERVAL).await;
            }
        };
        if timeout(MAX_WAIT, caught_up).await.is_err() {
            tracing::warn!("a gateway has not said that it shows the latest deprecations");
        }
    }
}
