//! Lets concurrent calls share one round trip.
//!
//! An item that finds its lane idle goes at once. Those that arrive while a batch is under way form
//! the next one. So an item is never answered by work that began before it was submitted.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use driftstack_api::{Error, Result};
use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use tokio::sync::oneshot;
use tokio::time::timeout;

use crate::upstream::Detached;

type Work<K, T, R> = dyn Fn(&K, Vec<T>) -> BoxFuture<'static, Result<Vec<R>>> + Send + Sync;
type Answer<R> = oneshot::Sender<Result<R>>;
type Waiting<T, R> = VecDeque<(T, Answer<R>)>;

/// Turns items `T` into answers `R`. Only items with the same lane `K` share a batch.
pub struct Batcher<K, T, R> {
    /// A lane is here for as long as a task is serving it.
    lanes: Mutex<HashMap<K, Waiting<T, R>>>,
    max_items: usize,
    max_blocking: Duration,
    work: Box<Work<K, T, R>>,
}

impl<K, T, R> Batcher<K, T, R>
where
    K: Clone + Eq + Hash + Send + 'static,
    T: Send + 'static,
    R: Send + 'static,
{
    /// `work` gives an answer for each item, in order. A batch that takes longer than `max_blocking`
    /// goes on, but no longer holds up the next.
    pub fn new<F>(
        max_items: usize,
        max_blocking: Duration,
        work: impl Fn(&K, Vec<T>) -> F + Send + Sync + 'static,
    ) -> Arc<Self>
    where
        F: Future<Output = Result<Vec<R>>> + Send + 'static,
    {
        let work = Box::new(move |lane: &K, items| work(lane, items).boxed());
        Arc::new(Self { lanes: Mutex::default(), max_items, max_blocking, work })
    }

    /// Once submitted, an item is worked on even if this future is dropped.
    pub async fn submit(self: &Arc<Self>, lane: K, item: T) -> Result<R> {
        let (sender, answer) = oneshot::channel();
        let mut idle = None;
        let open = |lane: &K| {
            idle = Some(lane.clone());
            Waiting::new()
        };
        self.lanes().entry(lane).or_insert_with_key(open).push_back((item, sender));
        if let Some(lane) = idle {
            tokio::spawn(self.clone().serve(lane));
        }
        answer.await.unwrap_or_else(|_| Err(Error::internal("a batch left an item unanswered")))
    }

    async fn serve(self: Arc<Self>, lane: K) {
        while let Some((items, senders)) = self.next_batch(&lane) {
            let work = (self.work)(&lane, items);
            let batch = async move {
                // Caught, because a lane whose task had died would never be served again.
                match std::panic::AssertUnwindSafe(work).catch_unwind().await {
                    Ok(Ok(answers)) => {
                        for (sender, answer) in senders.into_iter().zip(answers) {
                            let _ = sender.send(Ok(answer));
                        }
                    }
                    Ok(Err(error)) => {
                        for sender in senders {
                            let _ = sender.send(Err(error.clone()));
                        }
                    }
                    Err(_) => {}
                }
            };
            let _ = timeout(self.max_blocking, Detached::new(batch)).await;
        }
    }

    /// Closes the lane if nothing waits in it.
    fn next_batch(&self, lane: &K) -> Option<(Vec<T>, Vec<Answer<R>>)> {
        let mut lanes = self.lanes();
        let waiting = lanes.get_mut(lane)?;
        if waiting.is_empty() {
            lanes.remove(lane);
            return None;
        }
        Some(waiting.drain(..waiting.len().min(self.max_items)).unzip())
    }

    fn lanes(&self) -> MutexGuard<'_, HashMap<K, Waiting<T, R>>> {
        self.lanes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use futures_util::future::join_all;
    use tokio::sync::mpsc;

    use super::*;

    const FOREVER: Duration = Duration::from_secs(3600);

    /// A batch's items, and the means to answer them.
    type Started = (Vec<u8>, oneshot::Sender<Result<Vec<u8>>>);

    fn scripted(
        max_blocking: Duration,
    ) -> (Arc<Batcher<(), u8, u8>>, mpsc::UnboundedReceiver<Started>) {
        let (started, batches) = mpsc::unbounded_channel();
        let batcher = Batcher::new(2, max_blocking, move |(), items| {
            let (answer, answered) = oneshot::channel();
            started.send((items, answer)).unwrap();
            async { answered.await.unwrap() }
        });
        (batcher, batches)
    }

    #[tokio::test]
    async fn items_that_arrive_during_a_batch_share_later_ones_and_their_fate() {
        let (batcher, mut batches) = scripted(FOREVER);
        assert!(batcher.submit((), 0).now_or_never().is_none());
        let (items, first) = batches.recv().await.unwrap();
        assert_eq!(items, [0]);

        let later = join_all((1..=4).map(|item| batcher.submit((), item)));
        let script = async {
            first.send(Ok(vec![0])).unwrap();
            let (items, second) = batches.recv().await.unwrap();
            assert_eq!(items, [1, 2]);
            second.send(Err(Error::deadline_exceeded())).unwrap();
            let (items, third) = batches.recv().await.unwrap();
            assert_eq!(items, [3, 4]);
            third.send(Ok(vec![30, 40])).unwrap();
        };
        let answers = tokio::join!(later, script).0.into_iter().map(Result::ok);
        assert_eq!(answers.collect::<Vec<_>>(), [None, None, Some(30), Some(40)]);
        assert!(batcher.lanes().is_empty());
    }

    #[tokio::test]
    async fn a_stuck_batch_does_not_hold_up_the_next() {
        let (batcher, mut batches) = scripted(Duration::from_millis(1));
        assert!(batcher.submit((), 0).now_or_never().is_none());
        let _stuck = batches.recv().await.unwrap();
        let script = async { batches.recv().await.unwrap().1.send(Ok(vec![10])).unwrap() };
        assert_eq!(tokio::join!(batcher.submit((), 1), script).0.unwrap(), 10);
    }

    #[tokio::test]
    async fn a_lane_outlives_a_batch_that_panics() {
        let (batcher, mut batches) = scripted(FOREVER);
        let script = async { drop(batches.recv().await) };
        assert!(tokio::join!(batcher.submit((), 0), script).0.is_err());
        let script = async { batches.recv().await.unwrap().1.send(Ok(vec![10])).unwrap() };
        assert_eq!(tokio::join!(batcher.submit((), 1), script).0.unwrap(), 10);
    }
}
