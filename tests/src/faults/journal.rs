//! What callers saw during each fault, and whether that fault allows it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use super::comes_true;
use super::load::Work;
use crate::{PATIENCE, Reply};

/// A request that takes longer has hung. The worst that a fault should cost is the 10 s for which a
/// frozen replica keeps its locks, and the gateway's own time-out is 30 s.
const PROMPT: Duration = Duration::from_secs(20);

/// How one request ended. All but `Final` are retried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Final,
    /// A 503.
    Unavailable,
    /// A 409 for an `Idempotency-Key` whose earlier request has not ended, or died.
    StillRunning,
    /// The connection to the gateway was lost.
    Broken,
    /// Any other 5xx, which no fault excuses.
    Failed,
}

/// What a fault may cost callers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cost {
    Nothing,
    Refusals,
    Connections,
}

/// One fault and the recovery from it.
#[derive(Clone)]
pub struct Phase {
    pub name: String,
    cost: Cost,
    pub started_at: Instant,
    pub answered: u64,
    pub unavailable: u64,
    pub still_running: u64,
    pub broken: u64,
    pub slowest: Duration,
}

pub struct Request {
    name: String,
    ticket: u64,
    phase: usize,
    started_at: Instant,
}

pub struct Journal(Mutex<State>);

#[derive(Default)]
struct State {
    phases: Vec<Phase>,
    violations: Vec<String>,
    /// Requests and pieces of work draw their tickets from this, in the order that they begin.
    next_ticket: u64,
    open_requests: BTreeSet<u64>,
    open_work: BTreeSet<u64>,
    /// For each kind, the latest ticket of a piece that was done.
    done: BTreeMap<Work, u64>,
}

impl Outcome {
    pub fn of(reply: &Reply) -> Self {
        match reply.status {
            503 => Self::Unavailable,
            409 if reply.headers.contains_key("retry-after") => Self::StillRunning,
            500.. => Self::Failed,
            _ => Self::Final,
        }
    }
}

impl Journal {
    pub fn new() -> Self {
        let journal = Self(Mutex::default());
        journal.begin_phase("set-up".to_owned(), Cost::Nothing);
        journal
    }

    pub fn begin_phase(&self, name: String, cost: Cost) {
        self.state().phases.push(Phase {
            name,
            cost,
            started_at: Instant::now(),
            answered: 0,
            unavailable: 0,
            still_running: 0,
            broken: 0,
            slowest: Duration::ZERO,
        });
    }

    pub fn begin_request(&self, name: String) -> Request {
        let mut state = self.state();
        let ticket = state.draw();
        state.open_requests.insert(ticket);
        Request { name, ticket, phase: state.phases.len() - 1, started_at: Instant::now() }
    }

    /// The request counts for the phase in which it ends. Any that it lived through may excuse it.
    pub fn end_request(&self, request: Request, outcome: Outcome, shown: &str) {
        let (mut state, took) = (self.state(), request.started_at.elapsed());
        state.open_requests.remove(&request.ticket);
        let cost = state.phases[request.phase..].iter().map(|phase| phase.cost).max().unwrap();
        let phase = state.phases.last_mut().unwrap();
        phase.slowest = phase.slowest.max(took);
        let (count, is_excused) = match outcome {
            Outcome::Final => (&mut phase.answered, true),
            Outcome::Unavailable => (&mut phase.unavailable, cost >= Cost::Refusals),
            Outcome::StillRunning => (&mut phase.still_running, cost >= Cost::Refusals),
            Outcome::Broken => (&mut phase.broken, cost >= Cost::Connections),
            Outcome::Failed => (&mut phase.answered, false),
        };
        *count += 1;
        let name = format!("{}: {}", phase.name, request.name);
        if !is_excused {
            state.violations.push(format!("{name} failed: {shown:.300}"));
        }
        if took > PROMPT {
            state.violations.push(format!("{name} hung for {took:.1?}"));
        }
    }

    /// Notes a piece of work, which is several requests and their retries.
    pub async fn work(&self, kind: Work, piece: impl Future<Output = Result<()>>) {
        let ticket = self.state().draw();
        self.state().open_work.insert(ticket);
        let outcome = piece.await;
        let mut state = self.state();
        state.open_work.remove(&ticket);
        match outcome {
            Ok(()) => {
                let latest = state.done.entry(kind).or_default();
                *latest = ticket.max(*latest);
            }
            Err(error) => {
                let phase = state.phases.last().unwrap().name.clone();
                state.violations.push(format!("{phase}: {error:#}"));
            }
        }
    }

    pub fn violation(&self, violation: String) {
        self.state().violations.push(violation);
    }

    /// Waits until a piece of every kind of work, begun from now on, has been acknowledged.
    pub async fn until_all_work_is_done_anew(&self) -> Result<()> {
        let now = self.state().draw();
        let lacking = || -> Vec<_> {
            let state = self.state();
            Work::ALL.into_iter().filter(|kind| state.done.get(kind) < Some(&now)).collect()
        };
        let is_done = comes_true(async || lacking().is_empty()).await;
        ensure!(is_done, "in {PATIENCE:?}, no work of these kinds was done: {:?}", lacking());
        Ok(())
    }

    /// Waits until the requests that are under way have ended.
    pub async fn until_open_requests_end(&self) -> Result<()> {
        self.until_none_is_older(|state| &state.open_requests).await
    }

    /// Waits until the work that is under way has ended, with all its retries.
    pub async fn until_open_work_ends(&self) -> Result<()> {
        self.until_none_is_older(|state| &state.open_work).await
    }

    /// Waits until this phase has seen so many 503s.
    pub async fn until_refused(&self, count: u64) -> Result<()> {
        let refused = async || self.state().phases.last().unwrap().unavailable >= count;
        ensure!(comes_true(refused).await, "callers were not refused");
        Ok(())
    }

    pub fn phases(&self) -> Vec<Phase> {
        self.state().phases.clone()
    }

    pub fn violations(&self) -> Vec<String> {
        self.state().violations.clone()
    }

    async fn until_none_is_older(&self, open: fn(&State) -> &BTreeSet<u64>) -> Result<()> {
        let now = self.state().draw();
        let have_ended = async || open(&self.state()).first().is_none_or(|oldest| *oldest > now);
        ensure!(comes_true(have_ended).await, "callers still wait after {PATIENCE:?}");
        Ok(())
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }
}

impl State {
    fn draw(&mut self) -> u64 {
        self.next_ticket += 1;
        self.next_ticket
    }
}
