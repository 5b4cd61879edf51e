//! When each destination is next worth a look, so that those with nothing due cost a round nothing.
//!
//! It is only a hint, which each replica keeps in memory: signals name the destinations with new
//! work, and a scan every few seconds finds the retries that are near and whatever was missed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::Notify;
use tokio::time::{Instant, sleep, timeout};
use tokio_util::sync::CancellationToken;

use super::store::{self, Head};
use super::{Destination, Pace};
use crate::App;

/// It bounds how late this replica finds work that it had no signal for.
pub(super) const SCAN_INTERVAL: Duration = Duration::from_secs(5);
/// Scans are at least this many times as far apart as they take.
const SCAN_REST: u32 = 20;
/// The wait when a row is due, and another transaction has it.
const LOST_RACE_DELAY: Duration = Duration::from_millis(100);
const SLOW_PACE_DELAY: Duration = Duration::from_secs(1);

/// What the dispatcher has yet to be told.
#[derive(Default)]
pub struct Wakeups {
    due: Mutex<HashMap<Destination, Instant>>,
    pub(super) changed: Notify,
    scan: Notify,
}

impl Wakeups {
    pub fn wake(&self, to: Destination, wait: Duration) {
        let at = Instant::now() + wait;
        self.due().entry(to).and_modify(|known| *known = at.min(*known)).or_insert(at);
        self.changed.notify_one();
    }

    /// Some destination has work, and nobody said which.
    pub fn wake_all(&self) {
        self.scan.notify_one();
    }

    fn due(&self) -> MutexGuard<'_, HashMap<Destination, Instant>> {
        self.due.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub async fn scan(app: Arc<App>, stop: CancellationToken) {
    stop.run_until_cancelled(async {
        let mut interval = SCAN_INTERVAL;
        loop {
            let started = Instant::now();
            // An error was logged when it was made.
            let heads = store::all_heads(app.pool(), app.now(), interval * 2).await;
            let rest = heads.as_ref().map_or(Duration::ZERO, |_| started.elapsed() * SCAN_REST);
            heads.iter().flatten().for_each(|head| app.wakeups.wake(head.to, head.wait()));
            // A scan that was stalled says nothing about the next.
            let rest = rest.min(interval * 2);
            interval = rest.max(SCAN_INTERVAL);
            sleep(rest).await;
            let _ = timeout(interval - rest, app.wakeups.scan.notified()).await;
        }
    })
    .await;
}

#[derive(Default)]
pub(super) struct Schedule(HashMap<Destination, Turn>);

struct Turn {
    at: Instant,
    /// New work does not bring the turn before this.
    not_before: Instant,
}

impl Schedule {
    pub fn hear(&mut self, wakeups: &Wakeups) {
        for (to, at) in std::mem::take(&mut *wakeups.due()) {
            let turn = self.0.entry(to).or_insert(Turn { at, not_before: Instant::now() });
            turn.at = turn.at.min(at).max(turn.not_before);
        }
    }

    /// Sends a destination to the back of the line, as it may have more to do.
    pub fn requeue(&mut self, to: Destination, pace: Pace) {
        let now = Instant::now();
        let turn = self.0.entry(to).or_insert(Turn { at: now, not_before: now });
        if pace == Pace::Slow {
            turn.not_before = now + SLOW_PACE_DELAY;
        }
        turn.at = now.max(turn.not_before);
    }

    /// Replaces what is known of the destinations that were `asked` about.
    pub fn learn(&mut self, asked: &[Destination], heads: &[Head]) {
        let now = Instant::now();
        for to in asked {
            self.0.remove(to);
        }
        // A scan will find the later ones in time.
        for head in heads.iter().filter(|head| head.wait() <= SCAN_INTERVAL * 2) {
            let wait = if head.wait().is_zero() { LOST_RACE_DELAY } else { head.wait() };
            self.0.insert(head.to, Turn { at: now + wait, not_before: now });
        }
    }

    /// Whose turn it is, the longest waiting first, and how long it is until anyone else's.
    pub fn due(&self) -> (Vec<Destination>, Duration) {
        let now = Instant::now();
        let (mut due, mut next) = (Vec::new(), now + SCAN_INTERVAL);
        for (to, turn) in &self.0 {
            if turn.at <= now {
                due.push((turn.at, *to));
            } else {
                next = next.min(turn.at);
            }
        }
        due.sort_unstable_by_key(|(at, _)| *at);
        (due.into_iter().map(|(_, to)| to).collect(), next - now)
    }
}
