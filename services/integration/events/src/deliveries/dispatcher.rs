//! One replica's loop: it claims what is due and has room, and keeps its leases while it works.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use driftstack_api::Result;
use tokio::sync::Semaphore;
use tokio::task::{self, JoinError, JoinSet};
use tokio::time::{Instant, sleep, timeout};
use tokio_util::sync::CancellationToken;
use uuid::Uuid;

use super::plan::plan;
use super::schedule::{SCAN_INTERVAL, Schedule};
use super::{DeliveryId, Destination, Pace, attempt, store};
use crate::App;

const LEASE: Duration = Duration::from_secs(6);
const RENEWAL_INTERVAL: Duration = Duration::from_secs(2);
const ERROR_DELAY: Duration = Duration::from_secs(1);
/// How long attempts get to end after a stop. It is within what is left of any lease.
const DRAIN_TIME: Duration = Duration::from_secs(3);

struct Dispatcher {
    app: Arc<App>,
    /// Attempts use at most half of the pool, and leave the rest to the API.
    pool_share: Arc<Semaphore>,
    attempts: JoinSet<Pace>,
    schedule: Schedule,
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
        schedule: Schedule::default(),
        held: HashMap::new(),
        renewed_at: Instant::now(),
    };
    while !stop.is_cancelled() {
        // An error was logged when it was made.
        let wait = dispatcher.round().await.unwrap_or(ERROR_DELAY);
        tokio::select! {
            Some(ended) = dispatcher.attempts.join_next_with_id() => dispatcher.release(ended),
            () = app.wakeups.changed.notified() => {}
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
        self.schedule.hear(&self.app.wakeups);
        let (due, wait) = self.schedule.due();
        let in_flight = self.held.values().map(|held| held.to);
        let mut shares = plan(&self.app.settings.webhooks, in_flight, due.clone());
        if shares.is_empty() {
            return Ok(wait.min(renewal_in));
        }
        for claim in store::claim(self.app.pool(), self.app.now(), &shares, LEASE).await? {
            shares.entry(claim.to.destination_id).and_modify(|left| *left -= 1);
            self.schedule.requeue(claim.to, Pace::Full);
            let held = Held { id: claim.id, lease: claim.lease, to: claim.to };
            let attempt = attempt::run(self.app.clone(), self.pool_share.clone(), claim);
            self.held.insert(self.attempts.spawn(attempt).id(), held);
        }
        let is_spent = |to: &Destination| shares.get(&to.destination_id) > Some(&0);
        let spent: Vec<_> = due.into_iter().filter(is_spent).collect();
        if spent.is_empty() {
            return Ok(wait.min(renewal_in));
        }
        let heads = store::heads(self.app.pool(), self.app.now(), &spent).await?;
        self.schedule.learn(&spent, &heads);
        // Others can have the shares that these had no use for.
        Ok(Duration::ZERO)
    }

    /// Renews the leases if it is time, and says how long the next round can wait.
    async fn keep_leases(&mut self) -> Result<Duration> {
        if self.held.is_empty() {
            self.renewed_at = Instant::now();
            return Ok(SCAN_INTERVAL);
        }
        if self.renewed_at.elapsed() >= RENEWAL_INTERVAL {
            let leases = self.held.values().map(|held| (held.id, held.lease)).unzip();
            store::renew(self.app.pool(), leases, LEASE).await?;
            self.renewed_at = Instant::now();
        }
        Ok(RENEWAL_INTERVAL.saturating_sub(self.renewed_at.elapsed()))
    }

    fn release(&mut self, ended: Result<(task::Id, Pace), JoinError>) {
        let (task, pace) = ended.unwrap_or_else(|error| (error.id(), Pace::Slow));
        if let Some(held) = self.held.remove(&task) {
            self.schedule.requeue(held.to, pace);
        }
    }
}
