use std::slice;
use std::sync::Arc;
use std::time::Duration;

use driftstack_api::clock::{MAX_SKEW, Time};
use driftstack_api::id::AccountId;
use driftstack_api::{Error, Origin, Result};
use driftstack_net::batch::Batcher;
use driftstack_net::directory::Directory;
use driftstack_proto::admin::v1::RecordUsageEventsResponse;
use driftstack_settings::Settings;
use driftstack_store::Database;

use super::accounts::Accounts;
use super::bulk::Bulk;
use super::store::{self, Batch, Event};
use crate::alerts::Alerts;
use crate::meters;
use crate::retention::Retention;
use crate::rollups::Rollups;

/// Batches up to this size that come together share one statement, and so one commit.
const SMALL_BATCH: usize = 100;
const BATCHES_PER_COMMIT: usize = 256;
/// How long one shared commit holds up the next.
const MAX_BLOCKING: Duration = Duration::from_millis(20);

/// An event as its sender reports it, within the contract's field rules.
pub struct Report {
    pub id: String,
    pub account_id: String,
    pub meter: String,
    pub quantity: i64,
    pub occurred_at: Option<Time>,
}

#[derive(Clone)]
pub struct Events {
    database: Database,
    settings: Arc<Settings>,
    accounts: Arc<Accounts>,
    alerts: Arc<Alerts>,
    rollups: Arc<Rollups>,
    retention: Arc<Retention>,
    shared_commits: Arc<Batcher<(), Batch, usize>>,
    bulk: Arc<Bulk>,
}

impl Events {
    pub fn new(
        database: Database,
        settings: Arc<Settings>,
        directory: Arc<Directory>,
        alerts: Arc<Alerts>,
        rollups: Arc<Rollups>,
        retention: Arc<Retention>,
    ) -> Self {
        let shared = database.clone();
        let shared_commits = Batcher::new(BATCHES_PER_COMMIT, MAX_BLOCKING, move |(), batches| {
            let database = shared.clone();
            async move { store::record(database.pool(), &batches, database.clock().now()).await }
        });
        let (accounts, bulk) = (Arc::new(Accounts::new(directory)), Arc::default());
        Self { database, settings, accounts, alerts, rollups, retention, shared_commits, bulk }
    }

    /// Counts a batch from the operator's product.
    pub async fn record_usage_events(
        &self,
        origin: &Origin,
        reports: Vec<Report>,
    ) -> Result<RecordUsageEventsResponse> {
        let now = self.database.clock().now();
        let events = self.read("events", reports, now)?;
        let accounts: Vec<_> = events.iter().map(|event| event.account).collect();
        self.accounts.require_all(&accounts).await?;
        let batch = self.within_window(Batch::new(events), now).await?;

        let answer = |accepted: usize| RecordUsageEventsResponse {
            accepted: accepted as i32,
            duplicates: (accounts.len() - accepted) as i32,
        };
        let response = if origin.has_idempotency_key() {
            let mut change = self.database.change(origin).await?;
            let accepted = store::record(change.tx(), slice::from_ref(&batch), now).await?;
            change.commit_answer(answer(accepted.iter().sum())).await?
        } else {
            answer(self.commit(&batch, now).await?)
        };
        self.after_batch(&batch).await;
        Ok(response)
    }

    /// Counts a batch from one of our own services. Their accounts and times are trusted, since an
    /// outbox may deliver however late.
    pub async fn record_usage(&self, reports: Vec<Report>) -> Result<()> {
        let now = self.database.clock().now();
        let batch = Batch::new(self.read("records", reports, now)?);
        self.commit(&batch, now).await?;
        self.after_batch(&batch).await;
        Ok(())
    }

    /// Stores a batch in the cheapest way for its size, and says how many of its events were new.
    async fn commit(&self, batch: &Batch, now: Time) -> Result<usize> {
        let (pool, size) = (self.database.pool(), batch.events().len());
        if size <= SMALL_BATCH {
            return self.shared_commits.submit((), batch.clone()).await;
        }
        if self.bulk.try_record(pool, batch, now).await? {
            return Ok(size);
        }
        let accepted = store::record(pool, slice::from_ref(batch), now).await?.iter().sum();
        if accepted < size {
            self.bulk.note_repeats();
        }
        Ok(accepted)
    }

    async fn after_batch(&self, batch: &Batch) {
        self.rollups.after_batch(batch.events().len()).await;
        self.alerts.after_batch(batch.events()).await;
    }

    /// `list` is the request's field that holds the reports.
    fn read(&self, list: &str, reports: Vec<Report>, now: Time) -> Result<Vec<Event>> {
        let events = reports.into_iter().enumerate().map(|(index, report)| {
            let account = AccountId::parse_field("account_id", &report.account_id)
                .and_then(|account| meters::check(&self.settings, &report.meter).map(|()| account))
                .map_err(|error| error.within(list, index))?;
            let Report { id, meter, quantity, occurred_at, .. } = report;
            Ok(Event {
                index,
                account,
                id,
                meter,
                quantity,
                occurred_at: occurred_at.unwrap_or(now),
            })
        });
        events.collect()
    }

    /// Only a new event must lie in the window. A retry is a duplicate whatever time it carries,
    /// for as long as its id is remembered. Those outside the window are left out of the batch,
    /// since their ids may be forgotten at any moment.
    async fn within_window(&self, batch: Batch, now: Time) -> Result<Batch> {
        let oldest = batch.events().iter().map(|event| event.occurred_at).min().unwrap_or(now);
        let earliest = self.retention.earliest(now, oldest).await?;
        let inside = |event: &Event| (earliest..=now + MAX_SKEW).contains(&event.occurred_at);
        let outside: Vec<_> = batch.events().iter().filter(|event| !inside(event)).collect();
        if outside.is_empty() {
            return Ok(batch);
        }
        let Some(index) = store::first_new(self.database.pool(), &outside).await? else {
            return Ok(batch.only(inside));
        };
        let (days, minutes) = ((now - earliest).num_days(), MAX_SKEW.num_minutes());
        let reason = format!("must be at most {days} days ago and at most {minutes} minutes ahead");
        Err(Error::invalid("occurred_at", reason).within("events", index))
    }
}
