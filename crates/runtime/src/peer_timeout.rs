//! Time-outs that judge another process, and so must not count this one's own stalls.

use std::pin::pin;
use std::time::Duration;

const TICK: Duration = Duration::from_millis(250);

/// Waits for `work` for about `limit`. A stretch in which this process did not run counts as one
/// tick, so that on waking it reads the answers that came before it gives anyone up.
pub async fn within<F: Future>(limit: Duration, work: F) -> Option<F::Output> {
    let mut work = pin!(work);
    for _ in 0..limit.as_millis().div_ceil(TICK.as_millis()) {
        if let Ok(output) = tokio::time::timeout(TICK, &mut work).await {
            return Some(output);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_stall_of_our_own_is_not_held_against_the_peer() {
        let limit = TICK * 3;
        let stalled = async {
            std::thread::sleep(limit * 2);
            tokio::time::sleep(Duration::from_millis(5)).await;
        };
        assert!(within(limit, stalled).await.is_some());
        assert!(within(TICK, std::future::pending::<()>()).await.is_none());
    }
}
