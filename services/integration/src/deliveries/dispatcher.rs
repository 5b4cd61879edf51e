//! One replica's loop: it claims what is due and has room, and keeps its leases while it works.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use driftstack_kit::Result;
use tokio::sync::Semaphore;
use tokio::task::{self, JoinError, JoinSet};
use tokio::time::{Instant, sleep, timeout};
use tokio_util::sync::CancellationToken;
use uuid::Uuid;

use super::plan::{Destination, plan};
use super::{DeliveryId, attempt, store};
use crate::App;

const LEASE: Duration = Duration::from_secs(6);
const RENEWAL_INTERVAL: Duration = Duration::from_secs(2);
/// The longest sleep, which bounds how late this replica finds the work of one that died.
const HORIZON: Duration = Duration::from_secs(5);
/// The wait after another replica took what was planned.
const LOST_RACE_DELAY: Duration = Duration::from_millis(100);
const ERROR_DELAY: Duration = Duration::from_secs(1);
/// How long attempts get to end after a stop. It is within what is left of any lease.
const DRAIN_TIME: Duration = Duration::from_secs(3);

struct Dispatcher {
    app: Arc<App>,
    /// Attempts use at most half of the pool, and leave the rest to the API.
    pool_share: Arc<Semaphore>,
    attempts: JoinSet<()>,
    held: HashMap<task::Id, Held>,
    renewed_at: Instant,
}

struct Held {
    id: DeliveryId,
    lease: Uuid,
    to: Destination,
}

pub async fn run(app: Arc<App>, stop: CancellationToken) {
    let connections = app.settings.database.max_connections.get() as usize;
    let mut dispatcher = Dispatcher {
        app: app.clone(),
        pool_share: Arc::new(Semaphore::new(connections.div_ceil(2))),
        attempts: JoinSet::new(),
        held: HashMap::new(),
        renewed_at: Instant::now(),
    };
    while !stop.is_cancelled() {
        // An error was logged when it was made.
        let wait = dispatcher.round().await.unwrap_or(ERROR_DELAY);
        tokio::select! {
            Some(ended) = dispatcher.attempts.join_next_with_id() => dispatcher.release(ended),
            () = app.deliveries_due.notified() => {}
            () = sleep(wait) => {}
            () = stop.cancelled() => {}
        }
    }
    let drained = async { while dispatcher.attempts.join_next().await.is_some() {} };
    let _ = timeout(DRAIN_TIME, drained).await;
}

impl Dispatcher {
    /// Starts the attempts that it can, and says how long there will be nothing more to do.
    async fn round(&mut self) -> Result<Duration> {
        while let Some(ended) = self.attempts.try_join_next_with_id() {
            self.release(ended);
        }
        let renewal_in = self.keep_leases().await?;
        let heads = store::heads(self.app.pool(), HORIZON).await?;
        let (due, later): (Vec<_>, Vec<_>) = heads.iter().partition(|head| head.wait().is_zero());
        let wait = later.iter().map(|head| head.wait()).fold(renewal_in, Duration::min);

        let in_flight = self.held.values().map(|held| held.to);
        let due = due.iter().map(|head| head.to).collect();
        let shares = plan(&self.app.settings.webhooks, in_flight, due);
        if shares.is_empty() {
            return Ok(wait);
        }
        let claims = store::claim(self.app.pool(), shares, LEASE).await?;
        // A destination may have had less due than its share, which others can then have.
        let wait = if claims.is_empty() { wait.min(LOST_RACE_DELAY) } else { Duration::ZERO };
        for claim in claims {
            let to =
                Destination { destination_id: claim.destination_id, account_id: claim.account_id };
            let held = Held { id: claim.id, lease: claim.lease, to };
            let attempt = attempt::run(self.app.clone(), self.pool_share.clone(), claim);
            self.held.insert(self.attempts.spawn(attempt).id(), held);
        }
        Ok(wait)
    }

    /// Renews the leases if it is time, and says how long the next round can wait.
    async fn keep_leases(&mut self) -> Result<Duration> {
        if self.held.is_empty() {
            self.renewed_at = Instant::now();
            return Ok(HORIZON);
        }
        if self.renewed_at.elapsed() >= RENEWAL_INTERVAL {
            let leases = self.held.values().map(|held| (held.id, held.lease)).unzip();
            store::renew(self.app.pool(), leases, LEASE).await?;
            self.renewed_at = Instant::now();
        }
        Ok(RENEWAL_INTERVAL.saturating_sub(self.renewed_at.elapsed()))
    }

    fn release(&mut self, ended: Result<(task::Id, ()), JoinError>) {
        self.held.remove(&ended.map_or_else(|error| error.id(), |(id, ())| id));
    }
}
