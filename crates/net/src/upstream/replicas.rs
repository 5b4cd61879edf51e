//! The replicas of one service: finding them, and choosing among them.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, PoisonError, RwLock, Weak};
use std::time::Duration;

use driftstack_api::{Error, Result};
use driftstack_runtime::running::spawn_restarting;
use futures_util::future::join_all;
use tokio::sync::OnceCell;
use tokio::time::{Instant, sleep, timeout};

use super::connection::Dialer;
use super::replica::{Failure, Replica};

const PROBE_INTERVAL: Duration = Duration::from_millis(500);
/// Names are resolved this often, and with every probe while a replica is down.
const RESOLVE_INTERVAL: Duration = Duration::from_secs(5);
const RESOLVE_TIMEOUT: Duration = Duration::from_secs(2);
/// The most replicas that one call tries, which keeps a failure prompt.
const MAX_ATTEMPTS: usize = 3;

pub(super) struct Replicas {
    /// "The team service"
    pub title: String,
    addresses: Vec<String>,
    dialer: Dialer,
    known: RwLock<Vec<Arc<Replica>>>,
    first_resolution: OnceCell<()>,
    turn: AtomicUsize,
}

/// The replicas that one call has yet to try.
pub(super) struct Attempts<'r> {
    title: &'r str,
    left: VecDeque<Arc<Replica>>,
    current: Option<Arc<Replica>>,
    reconnected: bool,
    last_failure: Option<Failure>,
}

impl Replicas {
    /// The upkeep ends when the last clone is dropped.
    pub fn start(title: String, addresses: Vec<String>, dialer: Dialer) -> Arc<Self> {
        let replicas = Arc::new(Self {
            title,
            addresses,
            dialer,
            known: RwLock::default(),
            first_resolution: OnceCell::new(),
            turn: AtomicUsize::new(0),
        });
        let weak = Arc::downgrade(&replicas);
        spawn_restarting(move || upkeep(weak.clone()));
        replicas
    }

    /// The live replicas in turn, then those that are down, which may just have come back.
    pub async fn attempts(&self) -> Attempts<'_> {
        self.first_resolution.get_or_init(|| Box::pin(self.resolve())).await;
        let known = self.known.read().unwrap_or_else(PoisonError::into_inner);
        let mut left = VecDeque::with_capacity(known.len());
        let mut live = 0;
        for replica in known.iter() {
            if replica.is_down() {
                left.push_back(replica.clone());
            } else {
                left.insert(live, replica.clone());
                live += 1;
            }
        }
        if live > 1 {
            let turn = self.turn.fetch_add(1, Ordering::Relaxed);
            left.make_contiguous()[..live].rotate_left(turn % live);
        }
        left.truncate(MAX_ATTEMPTS);
        Attempts { title: &self.title, left, current: None, reconnected: false, last_failure: None }
    }

    fn known(&self) -> Vec<Arc<Replica>> {
        self.known.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    async fn resolve(&self) {
        let before = self.known();
        let mut now = Vec::new();
        for name in &self.addresses {
            let Ok(authority) = name.parse::<http::uri::Authority>() else { continue };
            let earlier = before.iter().filter(|replica| replica.authority == authority);
            // A name that fails to resolve keeps the replicas that it had.
            let Ok(Ok(found)) = timeout(RESOLVE_TIMEOUT, tokio::net::lookup_host(name)).await
            else {
                now.extend(earlier.cloned());
                continue;
            };
            now.extend(found.map(|address| {
                let same = earlier.clone().find(|replica| replica.address == address).cloned();
                same.unwrap_or_else(|| {
                    Arc::new(Replica::new(address, authority.clone(), self.dialer.clone()))
                })
            }));
        }
        *self.known.write().unwrap_or_else(PoisonError::into_inner) = now;
    }
}

async fn upkeep(replicas: Weak<Replicas>) {
    let mut resolved_at = Instant::now();
    loop {
        sleep(PROBE_INTERVAL).await;
        let Some(replicas) = replicas.upgrade() else { return };
        let known = replicas.known();
        let down: Vec<_> = known.iter().filter(|replica| replica.is_down()).collect();
        join_all(down.iter().map(|replica| replica.probe())).await;
        let troubled = known.is_empty() || !down.is_empty();
        if replicas.first_resolution.initialized()
            && (troubled || resolved_at.elapsed() >= RESOLVE_INTERVAL)
        {
            replicas.resolve().await;
            resolved_at = Instant::now();
        }
    }
}

impl Attempts<'_> {
    pub fn next(&mut self) -> Option<Arc<Replica>> {
        self.current = self.left.pop_front();
        self.current.clone()
    }

    /// Notes that the current replica failed. `Err` means that the call must not be tried again.
    pub fn failed(&mut self, failure: Failure, repeatable: bool) -> Result<()> {
        if let Some(replica) = self.current.take() {
            match failure {
                // A healthy server may retire a connection, so the replica gets a second chance.
                Failure::NotSent(_) if !self.reconnected => {
                    self.reconnected = true;
                    self.left.push_back(replica);
                }
                _ => replica.mark_down(&failure),
            }
        }
        if matches!(failure, Failure::Unanswered(_)) && !repeatable {
            return Err(Error::unavailable(self.title, failure));
        }
        self.last_failure = Some(failure);
        Ok(())
    }

    pub fn exhausted(&self) -> Error {
        match &self.last_failure {
            Some(failure) => Error::unavailable(self.title, failure),
            None => Error::unavailable(self.title, "its addresses do not resolve"),
        }
    }
}
