//! The task that looks after a held session until it has ended.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use driftstack_api::{Origin, Result};
use driftstack_runtime::running::spawn_restarting;
use tokio::time::{Instant, sleep};

use super::ending::{Ending, end};
use super::{Held, SessionId, browser_lost, metering, store};
use crate::App;

const MISSED_BEATS: u32 = 6;
const MIN_LEASE: Duration = Duration::from_secs(30);
/// The driver stops a load that the page began by itself, if a probe waits on it for this long.
const PROBE_TIME: Duration = Duration::from_secs(15);
/// How long a browser may go without answering a probe.
const MAX_SILENCE: Duration = Duration::from_secs(45);

/// How long after a heartbeat the other replicas leave a session alone.
pub fn lease(app: &App) -> Duration {
    MIN_LEASE.max(app.heartbeat() * MISSED_BEATS)
}

/// Keeps the slot of a session that is starting. It returns if the slot is lost.
pub async fn hold_reservation(app: &App, id: SessionId) {
    sleep(app.heartbeat()).await;
    while store::renew(app.pool(), id, lease(app)).await.unwrap_or(true) {
        sleep(app.heartbeat()).await;
    }
}

/// A keeper that panics starts again: nothing else ends a session that this replica holds.
pub fn spawn(app: App, held: Arc<Held>) {
    let tracked = app.holder.tasks.token();
    spawn_restarting(move || {
        let _until_the_end = &tracked;
        keep(app.clone(), held.clone())
    });
}

async fn keep(app: App, held: Arc<Held>) {
    let life = async {
        let ending = tokio::select! {
            ending = expire(&app, &held) => ending,
            ending = watch(&app, &held) => ending,
            () = app.holder.stopping.cancelled() => Ending::Shutdown,
            () = held.suspended.cancelled() => Ending::Suspended,
            // Whoever cancelled it has given the real reason already.
            () = held.ending.cancelled() => Ending::abandoned(),
        };
        while end(&app, &held, ending.clone()).await.is_err() && !app.holder.stopping.is_cancelled()
        {
            sleep(app.heartbeat()).await;
        }
    };
    tokio::select! {
        () = life => {}
        never = beat(&app, &held) => match never {},
    }
}

async fn expire(app: &App, held: &Held) -> Ending {
    loop {
        sleep(app.heartbeat()).await;
        let (time, ending) = held.expiry(&app.settings.sessions);
        if app.now() >= time {
            return ending;
        }
    }
}

/// Notes each sign of life, and returns when there will be no more.
async fn watch(app: &App, held: &Held) -> Ending {
    let mut answered = Instant::now();
    loop {
        sleep(app.heartbeat()).await;
        // An action that has the page finds out for itself whether the browser is well.
        if let Ok(mut page) = held.browser.page.try_lock()
            && let Err(fault) = page.probe(PROBE_TIME).await
        {
            let is_hopeless = match fault.is_timeout() {
                true => answered.elapsed() >= MAX_SILENCE,
                // One failure may be the page's passing state, such as a dialog.
                false => page.probe(PROBE_TIME).await.is_err_and(|fault| !fault.is_timeout()),
            };
            if is_hopeless {
                let error = browser_lost(&fault, MAX_SILENCE);
                return Ending::Failed { operation: "heartbeat", error };
            }
            continue;
        }
        answered = Instant::now();
        held.note_life(app.now());
    }
}

async fn beat(app: &App, held: &Held) -> Infallible {
    loop {
        sleep(app.heartbeat()).await;
        // A database error was logged when it was made.
        if let Ok(false) = record_life(app, held).await {
            held.ending.cancel();
        }
    }
}

/// Renews the lease and meters up to the last sign of life. False if another replica ended it.
async fn record_life(app: &App, held: &Held) -> Result<bool> {
    let mut change = app.database.change(&Origin::default()).await?;
    let Some(session) = store::lock_live(&mut change, held.id).await? else { return Ok(false) };
    let alive_at = held.last_seen().min(held.expiry(&app.settings.sessions).0);
    store::renew(change.tx(), held.id, lease(app)).await?;
    // An action takes its turn before it writes to the row, so under the row's lock this is exact.
    store::note_life(&mut change, held.id, alive_at, held.is_busy()).await?;
    metering::count_minutes(&mut change, &session, alive_at).await?;
    change.commit().await.map(|()| true)
}
