//! A server's background work. None of it can die unnoticed: it runs again, or the process ends.

use std::panic::{AssertUnwindSafe, Location};
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use anyhow::anyhow;
use futures_util::FutureExt;
use tokio::sync::SetOnce;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

use crate::probes::Probes;

/// How long calls in flight get to finish after a stop, whatever peers do.
pub const SHUTDOWN_GRACE: Duration = Duration::from_secs(10);

/// How long the work of [`Running::spawn_last`] gets after that.
pub const LAST_GRACE: Duration = Duration::from_secs(3);

const CLEANUP_INTERVAL: Duration = Duration::from_secs(600);
const RESTART_DELAY: Duration = Duration::from_millis(500);

/// Says which task died, once one has.
pub(crate) type Failure = Arc<SetOnce<String>>;

/// A server that is starting. It is boxed so that its handlers are compiled in its own crate, and not
/// again in each one that starts it.
pub type Starting = Pin<Box<dyn Future<Output = anyhow::Result<Running>> + Send>>;

/// A server and its background work. Dropping it ends them at once.
#[derive(Default)]
pub struct Running {
    stop: CancellationToken,
    tasks: JoinSet<()>,
    pub(crate) draining: CancellationToken,
    ended: CancellationToken,
    last_tasks: JoinSet<()>,
    pub(crate) failure: Failure,
    pub probes: Probes,
}

impl Running {
    /// Adds work that ends soon after the token that it is given is cancelled. If it ends before
    /// that, or panics, the whole has [`Self::failed`].
    #[track_caller]
    pub fn spawn<F>(&mut self, work: impl FnOnce(CancellationToken) -> F)
    where
        F: Future<Output = ()> + Send + 'static,
    {
        self.tasks.spawn(self.watched(work(self.stop.clone()), self.stop.clone()));
    }

    /// Adds work that outlasts the rest: its token is cancelled once that has ended.
    #[track_caller]
    pub fn spawn_last<F>(&mut self, work: impl FnOnce(CancellationToken) -> F)
    where
        F: Future<Output = ()> + Send + 'static,
    {
        self.last_tasks.spawn(self.watched(work(self.ended.clone()), self.ended.clone()));
    }

    /// Adds a chore that runs every `period`, even after it has failed or panicked.
    #[track_caller]
    pub fn every<F>(&mut self, period: Duration, mut chore: impl FnMut() -> F + Send + 'static)
    where
        F: Future<Output = driftstack_api::Result<()>> + Send,
    {
        self.spawn(|stop| async move {
            while stop.run_until_cancelled(sleep(period)).await.is_some() {
                survive(chore()).await;
            }
        });
    }

    /// Adds a chore that deletes what has had its time. It runs at once, so that frequent restarts
    /// cannot put it off, and then every ten minutes. A stop cuts it short.
    #[track_caller]
    pub fn clean_up<F>(&mut self, mut chore: impl FnMut() -> F + Send + 'static)
    where
        F: Future<Output = driftstack_api::Result<()>> + Send,
    {
        self.spawn(|stop| async move {
            while stop.run_until_cancelled(survive(chore())).await.is_some()
                && stop.run_until_cancelled(sleep(CLEANUP_INTERVAL)).await.is_some()
            {}
        });
    }

    /// Ends when a task has died. Both probes fail from then on, and the process should exit.
    pub async fn failed(&self) -> anyhow::Error {
        anyhow!("{}", self.failure.wait().await)
    }

    /// Makes readiness fail from now on. Calls are served as before.
    pub fn begin_drain(&self) {
        self.draining.cancel();
    }

    /// Stops accepting, lets work in flight finish, and returns within [`SHUTDOWN_GRACE`] and
    /// [`LAST_GRACE`].
    pub async fn stop(mut self) {
        self.begin_drain();
        self.stop.cancel();
        let finished = async { while self.tasks.join_next().await.is_some() {} };
        if timeout(SHUTDOWN_GRACE, finished).await.is_err() {
            tracing::warn!("work was still in flight after {SHUTDOWN_GRACE:?}, and was cut off");
        }
        self.ended.cancel();
        let finished = async { while self.last_tasks.join_next().await.is_some() {} };
        let _ = timeout(LAST_GRACE, finished).await;
    }

    #[track_caller]
    fn watched<F: Future<Output = ()>>(
        &self,
        work: F,
        may_end: CancellationToken,
    ) -> impl Future<Output = ()> + use<F> {
        let (place, failure, draining) =
            (Location::caller(), self.failure.clone(), self.draining.clone());
        async move {
            let fate = if survive(work).await.is_some() { "ended" } else { "panicked" };
            if !may_end.is_cancelled() {
                let cause = format!("the task that was started at {place} has {fate}");
                tracing::error!("{cause}");
                let _ = failure.set(cause);
                draining.cancel();
            }
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.stop.cancel();
    }
}

/// Runs the upkeep of something that belongs to no [`Running`], such as a client, until it returns.
/// After a panic it starts afresh.
pub fn spawn_restarting<F>(mut work: impl FnMut() -> F + Send + 'static)
where
    F: Future<Output = ()> + Send,
{
    tokio::spawn(async move {
        while survive(work()).await.is_none() {
            sleep(RESTART_DELAY).await;
        }
    });
}

/// `None` if it panicked. The panic was reported when it happened, as an error is when it is made.
async fn survive<F: Future>(work: F) -> Option<F::Output> {
    AssertUnwindSafe(work).catch_unwind().await.ok()
}

#[cfg(test)]
mod tests {
    use tokio::sync::mpsc;

    use super::*;
    use crate::health::Health;

    #[tokio::test]
    async fn a_task_that_ends_or_panics_fails_the_whole_and_both_probes() {
        for fate in ["ended", "panicked"] {
            let mut running = Running::default();
            let health = Health::new(&running, None);
            assert!(health.check().is_ok() && health.check_alive().is_ok());
            running.spawn(|_| async move { assert_eq!(fate, "ended") });
            let cause = running.failed().await.to_string();
            assert!(cause.contains(file!()) && cause.ends_with(fate), "{cause}");
            assert!(health.check().is_err() && health.check_alive().is_err());
        }
    }

    #[tokio::test]
    async fn chores_and_upkeep_run_again_after_a_panic_and_a_stop_is_no_failure() {
        let panicking = || {
            let (ran, runs) = mpsc::unbounded_channel();
            (move || assert!(ran.send(()).is_err()), runs)
        };
        let ((chore, mut chores), (upkeep, mut upkeeps)) = (panicking(), panicking());
        let mut running = Running::default();
        running.every(Duration::from_millis(1), move || {
            let chore = chore.clone();
            async move {
                chore();
                Ok(())
            }
        });
        spawn_restarting(move || {
            let upkeep = upkeep.clone();
            async move { upkeep() }
        });
        for _ in 0..2 {
            assert_eq!((chores.recv().await, upkeeps.recv().await), (Some(()), Some(())));
        }
        let health = Health::new(&running, None);
        running.stop().await;
        assert!(health.check_alive().is_ok());
    }
}
