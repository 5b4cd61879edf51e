//! Live unread counts. Each open stream holds a leased row, so the caps hold across all replicas.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use driftstack_api::id::AccountId;
use driftstack_api::{Error, ErrorType, Origin, Result};
use driftstack_connections::lock;
use driftstack_connections::lock::Cap;
use futures_util::{Stream, stream};
use sqlx::PgPool;
use tokio::runtime::Handle;
use tokio::sync::Notify;
use tokio::time::{Instant, sleep, sleep_until};
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;
use uuid::Uuid;

use super::{Reader, store};
use crate::App;

const LEASE: Duration = Duration::from_secs(15);
const RENEWAL_INTERVAL: Duration = Duration::from_secs(5);
/// Changes that come faster than this are reported together.
const COUNT_INTERVAL: Duration = Duration::from_millis(100);
const RETRY_AFTER_SECONDS: u64 = 5;

/// What wakes each open stream, by its inbox and its id.
type Wakers = HashMap<AccountId, HashMap<Uuid, Arc<Notify>>>;

/// The streams that are open on this replica.
#[derive(Default)]
pub struct Streams {
    wakers: Mutex<Wakers>,
    stopping: CancellationToken,
    releases: TaskTracker,
}

/// One open stream. Dropping it gives up its place.
struct Watcher {
    streams: Arc<Streams>,
    pool: PgPool,
    id: Uuid,
    reader: Reader,
    changed: Arc<Notify>,
    sent: Option<i64>,
    count_after: Instant,
}

impl Streams {
    pub fn wake(&self, inbox: AccountId) {
        let wakers = self.wakers();
        wakers.get(&inbox).into_iter().flat_map(HashMap::values).for_each(|one| one.notify_one());
    }

    pub fn wake_all(&self) {
        self.wakers().values().flat_map(HashMap::values).for_each(|one| one.notify_one());
    }

    fn wakers(&self) -> MutexGuard<'_, Wakers> {
        self.wakers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Renews this replica's leases until `stop`, then ends its streams and gives up their places.
pub async fn run(app: Arc<App>, stop: CancellationToken) {
    let streams = &app.streams;
    let end_streams = streams.stopping.clone().drop_guard();
    while stop.run_until_cancelled(sleep(RENEWAL_INTERVAL)).await.is_some() {
        let ids: Vec<_> = streams.wakers().values().flat_map(HashMap::keys).copied().collect();
        // An error was logged when it was made.
        let _ = store::renew_streams(app.pool(), &ids, LEASE).await;
    }
    drop(end_streams);
    while !streams.wakers().is_empty() {
        sleep(Duration::from_millis(10)).await;
    }
    streams.releases.close();
    streams.releases.wait().await;
}

/// The reader's unread count, at once and then whenever it changes. An error is the last item.
pub(super) async fn open(
    app: &App,
    reader: Reader,
) -> Result<impl Stream<Item = Result<i64>> + use<>> {
    let watcher = Watcher::new(app, reader, take_place(app, reader).await?);
    Ok(stream::unfold(Some(watcher), async |watcher| {
        let mut watcher = watcher?;
        let stopping = watcher.streams.stopping.clone();
        let count = stopping.run_until_cancelled(watcher.next()).await.unwrap_or_else(|| {
            let detail = "The service is stopping. Open the stream again.";
            Err(Error::new(ErrorType::Unavailable, detail))
        });
        let watcher = count.is_ok().then_some(watcher);
        Some((count, watcher))
    }))
}

async fn take_place(app: &App, reader: Reader) -> Result<Uuid> {
    let mut change = app.database.change(&Origin::default()).await?;
    lock::take(&mut change, Cap::StreamsOfReader, reader.id).await?;
    lock::take(&mut change, Cap::StreamsOfInbox, reader.inbox.0).await?;
    let (of_reader, of_inbox) = store::count_streams(&mut change, reader).await?;
    let caps = &app.settings.gateway;
    for (whose, open, cap) in [
        ("One caller", of_reader, caps.max_streams_per_caller),
        ("One account", of_inbox, caps.max_streams_per_account),
    ] {
        if open as usize >= cap {
            let detail = format!("{whose} may have {cap} streams open. Reuse or close one.");
            return Err(Error::rate_limited(detail, RETRY_AFTER_SECONDS));
        }
    }
    let id = Uuid::now_v7();
    store::insert_stream(&mut change, reader, id, LEASE).await?;
    change.commit().await?;
    Ok(id)
}

impl Watcher {
    /// It can be woken before its first count, so no change falls between the two.
    fn new(app: &App, reader: Reader, id: Uuid) -> Self {
        let changed = Arc::new(Notify::new());
        changed.notify_one();
        app.streams.wakers().entry(reader.inbox).or_default().insert(id, changed.clone());
        let (streams, pool) = (app.streams.clone(), app.pool().clone());
        Self { streams, pool, id, reader, changed, sent: None, count_after: Instant::now() }
    }

    async fn next(&mut self) -> Result<i64> {
        loop {
            sleep_until(self.count_after).await;
            self.changed.notified().await;
            let count = store::count_unread(&self.pool, self.reader).await?;
            self.count_after = Instant::now() + COUNT_INTERVAL;
            if self.sent.replace(count) != Some(count) {
                return Ok(count);
            }
        }
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        // If the row cannot be deleted, its lease lapses.
        if let Ok(runtime) = Handle::try_current() {
            let (pool, id) = (self.pool.clone(), self.id);
            let release = async move { store::delete_stream(&pool, id).await };
            self.streams.releases.spawn_on(release, &runtime);
        }
        let mut wakers = self.streams.wakers();
        let own = wakers.entry(self.reader.inbox).or_default();
        own.remove(&self.id);
        if own.is_empty() {
            wakers.remove(&self.reader.inbox);
        }
    }
}
