//! The gateway's two errands to the usage service: learning the deprecations, and handing in counts.
//!
//! Each question says which revision this gateway shows, and that is what an announcement waits
//! for. While the service is away, the last answer stands and the counts wait.

use std::collections::VecDeque;
use std::sync::{Arc, PoisonError};
use std::time::Duration;

use driftstack_proto::internal::v1::{RecordTrafficRequest, SyncDeprecationsRequest};
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;
use tonic::Status;

use super::{Versions, View};

const INTERVAL: Duration = Duration::from_secs(1);
/// How long a usage service that does not answer can hold up the gateway's start.
const START_WAIT: Duration = Duration::from_secs(5);
const BATCH_SIZE: usize = 5000;
/// A delivery is followed by this pause for each of its rows, so that a busy gateway adds its
/// calls up for longer, and writes about a thousand rows a second.
const PAUSE_PER_RECORD: Duration = Duration::from_millis(1);
const MAX_PAUSE: Duration = Duration::from_secs(30);

/// Counts that have a batch number, and so must be sent again exactly as they are.
#[derive(Default)]
struct Closed {
    batches: VecDeque<RecordTrafficRequest>,
    last_number: i64,
}

impl Versions {
    /// Asks once, so that on a healthy system no request is served without the deprecations.
    pub async fn learn_first(&self) {
        if !matches!(timeout(START_WAIT, self.learn(false)).await, Ok(Ok(_))) {
            tracing::warn!("no deprecation or sunset applies until the usage service answers");
        }
    }

    /// Runs both errands until `stop`, and then each once more.
    pub async fn sync_until(&self, stop: &CancellationToken) {
        let learning = async {
            while stop.run_until_cancelled(sleep(INTERVAL)).await.is_some() {
                // A new revision is acknowledged at once, by asking again.
                while let Some(Ok(true)) = stop.run_until_cancelled(self.learn(false)).await {}
            }
            let _ = self.learn(true).await;
        };
        let reporting = async {
            let (mut closed, mut pause) = (Closed::default(), INTERVAL);
            while stop.run_until_cancelled(sleep(pause)).await.is_some() {
                let sent = self.report(&mut closed).await.unwrap_or_default();
                pause = (PAUSE_PER_RECORD * sent as u32).clamp(INTERVAL, MAX_PAUSE);
            }
            if let Err(status) = self.report(&mut closed).await {
                tracing::error!("the last counts by version are lost: {}", status.message());
            }
        };
        tokio::join!(learning, reporting);
    }

    /// Says whether there was a new revision.
    async fn learn(&self, leaving: bool) -> Result<bool, Status> {
        let revision = self.read().revision;
        let request =
            SyncDeprecationsRequest { gateway_id: self.id.to_string(), revision, leaving };
        let answer = self.usage.clone().sync_deprecations(request).await?.into_inner();
        let latest = Some(answer.revision);
        if latest != revision {
            let view = View::new(&self.registry, &self.operations, latest, &answer.deprecations);
            *self.view.write().unwrap_or_else(PoisonError::into_inner) = Arc::new(view);
        }
        Ok(latest != revision)
    }

    /// Says how many new records went.
    async fn report(&self, closed: &mut Closed) -> Result<usize, Status> {
        // Counts stay open, and so stay bounded, for as long as earlier ones cannot be delivered.
        self.send(closed).await?;
        let records = self.traffic.take(&self.operations);
        for records in records.chunks(BATCH_SIZE) {
            closed.last_number += 1;
            closed.batches.push_back(RecordTrafficRequest {
                gateway_id: self.id.to_string(),
                batch: closed.last_number,
                records: records.to_vec(),
            });
        }
        self.send(closed).await.map(|()| records.len())
    }

    async fn send(&self, closed: &mut Closed) -> Result<(), Status> {
        while let Some(batch) = closed.batches.front() {
            self.usage.clone().record_traffic(batch.clone()).await?;
            closed.batches.pop_front();
        }
        Ok(())
    }
}
