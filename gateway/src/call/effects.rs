//! The `meter` and `audit` options: what the gateway records of a successful call.
//!
//! An audit entry is durable before the caller gets the reply. Counts are sent just after it, and
//! wait in memory while the usage service is away, so a crash of the gateway loses those not yet sent.

use std::collections::{HashMap, VecDeque};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bytes::Bytes;
use driftstack_api::audit::AuditEntry;
use driftstack_api::id::AccountId;
use driftstack_api::{Clock, Error, ErrorType, Result, clock};
use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1::audit_intake_service_client::AuditIntakeServiceClient;
use driftstack_proto::internal::v1::metering_service_client::MeteringServiceClient;
use driftstack_proto::internal::v1::{
    AppendEntriesRequest, AuditRecord, RecordUsageRequest, UsageRecord,
};
use driftstack_runtime::Context;
use serde_json::json;
use tokio::sync::Notify;
use tokio::time::sleep;
use tokio_util::sync::CancellationToken;
use uuid::Uuid;

use crate::access::Permit;

/// The pause between deliveries, in which a busy account's calls add up to one event.
const GATHER_TIME: Duration = Duration::from_millis(50);
const RETRY_DELAY: Duration = Duration::from_millis(500);
const BATCH_SIZE: usize = 1000;
const MAX_WAITING_ENTRIES: usize = 100_000;

pub struct Effects {
    usage: MeteringServiceClient<Peer>,
    audit: AuditIntakeServiceClient<Peer>,
    clock: Clock,
    waiting: Mutex<Waiting>,
    wake: Notify,
}

#[derive(Default)]
struct Waiting {
    /// Counts that may still grow, by account, meter and UTC hour.
    open_counts: HashMap<(AccountId, String, i64), UsageRecord>,
    /// Counts that have been sent at least once, and so must be sent again exactly as they were.
    closed_counts: VecDeque<UsageRecord>,
    /// Entries of calls that were carried out while the audit service was away.
    entries: VecDeque<AuditRecord>,
}

impl Effects {
    pub fn new(context: &Context, usage: Peer, audit: Peer) -> Self {
        Self {
            usage: MeteringServiceClient::new(usage),
            audit: AuditIntakeServiceClient::new(audit),
            clock: context.clock.clone(),
            waiting: Mutex::default(),
            wake: Notify::new(),
        }
    }

    /// Records a call that the service carried out. If this fails, the call is not counted.
    pub async fn record(&self, permit: &Permit, request: &Bytes, response: &Bytes) -> Result<()> {
        let (Some(grant), method) = (permit.grant(), &permit.method) else { return Ok(()) };
        if !method.rules.audit.is_empty() {
            let mut entry = AuditEntry::named(grant.account, &method.rules.audit)
                .payload(json!({"method": method.descriptor.full_name()}));
            if let Some(target) =
                method.audit_target.as_ref().and_then(|target| target.read(request, response))
            {
                entry = entry.target(target);
            }
            self.append(entry.into_record(&permit.origin, self.clock.now())).await?;
        }
        if !method.rules.meter.is_empty() {
            self.count(grant.account, &method.rules.meter);
        }
        Ok(())
    }

    /// Delivers what waits until `stop`, and then once more.
    pub async fn deliver_until(&self, stop: &CancellationToken) {
        while stop.run_until_cancelled(self.wake.notified()).await.is_some() {
            let delivered = self.deliver().await;
            if !delivered {
                self.wake.notify_one();
            }
            stop.run_until_cancelled(sleep(if delivered { GATHER_TIME } else { RETRY_DELAY }))
                .await;
        }
        if !self.deliver().await {
            tracing::error!(
                "the gateway stopped with counts or audit entries that it could not deliver"
            );
        }
    }

    async fn append(&self, record: AuditRecord) -> Result<()> {
        let request = AppendEntriesRequest { records: vec![record.clone()] };
        if self.audit.clone().append_entries(request).await.is_ok() {
            return Ok(());
        }
        let mut waiting = self.waiting();
        if waiting.entries.len() < MAX_WAITING_ENTRIES {
            waiting.entries.push_back(record);
            self.wake.notify_one();
        } else {
            tracing::error!(
                record.account_id,
                record.action,
                "an audit entry is lost: too many are waiting"
            );
        }
        let detail = "The call was carried out, but its audit entry could not be stored yet.";
        Err(Error::new(ErrorType::Unavailable, detail).with_fact("carried_out", true))
    }

    fn count(&self, account: AccountId, meter: &str) {
        let now = self.clock.now();
        let key = (account, meter.to_owned(), now.timestamp() / 3600);
        let new = || UsageRecord {
            id: format!("gateway:{}", Uuid::now_v7()),
            account_id: account.to_string(),
            meter: meter.to_owned(),
            quantity: 0,
            occurred_at: Some(clock::to_proto(now)),
        };
        self.waiting().open_counts.entry(key).or_insert_with(new).quantity += 1;
        self.wake.notify_one();
    }

    /// Says whether all that was waiting has gone.
    async fn deliver(&self) -> bool {
        let counts = async {
            // Counts stay open, and so stay few, for as long as earlier ones cannot be delivered.
            if !self.send_counts().await {
                return false;
            }
            {
                let waiting = &mut *self.waiting();
                waiting.closed_counts.extend(waiting.open_counts.drain().map(|(_, record)| record));
            }
            self.send_counts().await
        };
        let entries = self.drain(
            |waiting| &mut waiting.entries,
            |records| async {
                self.audit.clone().append_entries(AppendEntriesRequest { records }).await.map(drop)
            },
        );
        tokio::join!(counts, entries) == (true, true)
    }

    async fn send_counts(&self) -> bool {
        self.drain(
            |waiting| &mut waiting.closed_counts,
            |records| async {
                self.usage.clone().record_usage(RecordUsageRequest { records }).await.map(drop)
            },
        )
        .await
    }

    /// Sends a queue in batches, and says whether it is empty. A refusal is retried like any other
    /// failure: its cause is settings that differ between binaries, which the operator can mend.
    async fn drain<T: Clone, F: Future<Output = Result<(), tonic::Status>>>(
        &self,
        queue: fn(&mut Waiting) -> &mut VecDeque<T>,
        send: impl Fn(Vec<T>) -> F,
    ) -> bool {
        loop {
            let batch: Vec<T> =
                queue(&mut self.waiting()).iter().take(BATCH_SIZE).cloned().collect();
            let size = batch.len();
            if size == 0 {
                return true;
            }
            if let Err(status) = send(batch).await {
                tracing::warn!(
                    "{size} counts or audit entries will be sent again: {}",
                    status.message()
                );
                return false;
            }
            queue(&mut self.waiting()).drain(..size);
        }
    }

    fn waiting(&self) -> MutexGuard<'_, Waiting> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
