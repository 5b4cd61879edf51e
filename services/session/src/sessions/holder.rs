//! The sessions whose browsers this replica has.

use std::collections::HashMap;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::{Arc, Mutex};

use chrono::TimeDelta;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Error, Result};
use driftstack_settings::{Service, Sessions, Settings};
use tokio::sync::{Semaphore, SemaphorePermit};
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use super::ending::{Closed, Ending};
use super::{Session, SessionId};
use crate::browser::{Browser, Storage};
use crate::lock;

pub struct Holder {
    listening: SocketAddr,
    sessions: Mutex<HashMap<SessionId, Arc<Held>>>,
    pub(super) stopping: CancellationToken,
    pub(super) tasks: TaskTracker,
}

/// A session with its browser.
pub struct Held {
    pub id: SessionId,
    pub account: AccountId,
    pub started_at: Time,
    pub browser: Browser,
    /// Cancelled once the session begins to end, which cuts its action short.
    pub ending: CancellationToken,
    /// Cancelled once its account is found to be suspended.
    pub(super) suspended: CancellationToken,
    /// What its profile held at the start, if it has one.
    pub(super) storage: Option<Storage>,
    /// Locked until the end is recorded, so that no `DELETE` answers ahead of its audit entry.
    pub(super) closed: tokio::sync::Mutex<Option<Closed>>,
    turn: Semaphore,
    last_action: Mutex<Time>,
    last_seen: Mutex<Time>,
}

impl Holder {
    pub fn new(listening: SocketAddr) -> Self {
        let (stopping, tasks) = (CancellationToken::new(), TaskTracker::new());
        Self { listening, sessions: Mutex::default(), stopping, tasks }
    }

    /// Ends every session at `stop`, and waits until their profiles are saved.
    pub async fn run(self: Arc<Self>, stop: CancellationToken) {
        // The sessions end even if this task is dropped unfinished.
        let signal = self.stopping.clone().drop_guard();
        stop.cancelled().await;
        drop(signal);
        self.tasks.close();
        self.tasks.wait().await;
    }

    /// Where other replicas reach this one.
    pub async fn address(&self, settings: &Settings) -> SocketAddr {
        let (ip, port) = (self.listening.ip(), self.listening.port());
        if let Some(ip) = settings.sessions.replica_ip.or((!ip.is_unspecified()).then_some(ip)) {
            return (ip, port).into();
        }
        for name in &settings.services[Service::Session].addresses {
            let mut found = tokio::net::lookup_host(name).await.into_iter().flatten();
            // Only this machine's own addresses can be bound.
            if let Some(own) = found.find(|found| TcpListener::bind((found.ip(), 0)).is_ok()) {
                return (own.ip(), port).into();
            }
        }
        tracing::warn!("only this machine can reach this replica; set `sessions.replica_ip`");
        (Ipv4Addr::LOCALHOST, port).into()
    }

    pub fn get(&self, id: SessionId) -> Option<Arc<Held>> {
        lock(&self.sessions).get(&id).cloned()
    }

    pub(super) fn ids(&self) -> Vec<SessionId> {
        lock(&self.sessions).keys().copied().collect()
    }

    pub(super) fn all(&self) -> Vec<Arc<Held>> {
        lock(&self.sessions).values().cloned().collect()
    }

    pub(super) fn insert(&self, held: Arc<Held>) {
        lock(&self.sessions).insert(held.id, held);
    }

    pub(super) fn remove(&self, id: SessionId) {
        lock(&self.sessions).remove(&id);
    }
}

impl Held {
    pub(super) fn new(
        session: &Session,
        browser: Browser,
        storage: Option<Storage>,
        now: Time,
    ) -> Self {
        Self {
            id: session.id,
            account: session.account_id,
            started_at: now,
            browser,
            ending: CancellationToken::new(),
            suspended: CancellationToken::new(),
            storage,
            closed: None.into(),
            turn: Semaphore::new(1),
            last_action: Mutex::new(now),
            last_seen: Mutex::new(now),
        }
    }

    /// This, and not the row's `busy`, is what keeps actions apart, so no crash can leave it stuck.
    pub fn take_turn(&self) -> Result<SemaphorePermit<'_>> {
        if self.ending.is_cancelled() {
            return Err(super::ended());
        }
        let busy = |_| Error::conflict("The session is busy with another action.");
        self.turn.try_acquire().map_err(busy)
    }

    pub(super) fn is_busy(&self) -> bool {
        self.turn.available_permits() == 0
    }

    pub fn note_action(&self, now: Time) {
        *lock(&self.last_action) = now;
        self.note_life(now);
    }

    pub(super) fn note_life(&self, now: Time) {
        *lock(&self.last_seen) = now;
    }

    pub(super) fn last_seen(&self) -> Time {
        *lock(&self.last_seen)
    }

    /// When the session must end unless it is used, and why. It is never metered past that.
    pub(super) fn expiry(&self, settings: &Sessions) -> (Time, Ending) {
        let after = |time: Time, seconds: u32| time + TimeDelta::seconds(seconds.into());
        let too_long = after(self.started_at, settings.max_seconds.get());
        let idle = after(*lock(&self.last_action), settings.idle_seconds.get());
        if idle < too_long && !self.is_busy() {
            (idle, Ending::Idle)
        } else {
            (too_long, Ending::TooLong)
        }
    }
}
