use std::sync::Arc;

use chrono::TimeDelta;
use driftstack_kit::clock::{MAX_SKEW, Time};
use driftstack_kit::directory::Directory;
use driftstack_kit::id::AccountId;
use driftstack_kit::{Database, Error, Origin, Result, Settings};
use driftstack_proto::admin::v1::RecordUsageEventsResponse;

use super::store::{self, Batch, Event};
use crate::alerts::Alerts;

const MAX_AGE: TimeDelta = TimeDelta::days(400);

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
    directory: Arc<Directory>,
    alerts: Arc<Alerts>,
}

impl Events {
    pub fn new(
        database: Database,
        settings: Arc<Settings>,
        directory: Arc<Directory>,
        alerts: Arc<Alerts>,
    ) -> Self {
        Self { database, settings, directory, alerts }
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
        self.directory.require_all("events", &accounts).await?;
        let batch = Batch::new(events);
        self.check_times(&batch, now).await?;

        let answer = |accepted: i64| RecordUsageEventsResponse {
            accepted: accepted as i32,
            duplicates: accounts.len() as i32 - accepted as i32,
        };
        let response = if origin.has_idempotency_key() {
            let mut change = self.database.change(origin).await?;
            let accepted = store::record(change.tx(), &batch, now).await?;
            change.commit_answer(answer(accepted)).await?
        } else {
            // One statement is a transaction of its own, and saves two round trips.
            answer(store::record(self.database.pool(), &batch, now).await?)
        };
        self.alerts.after_batch(batch.events()).await;
        Ok(response)
    }

    /// Counts a batch from one of our own services. Their accounts and times are trusted, since an
    /// outbox may deliver however late.
    pub async fn record_usage(&self, reports: Vec<Report>) -> Result<()> {
        let now = self.database.clock().now();
        let batch = Batch::new(self.read("records", reports, now)?);
        store::record(self.database.pool(), &batch, now).await?;
        self.alerts.after_batch(batch.events()).await;
        Ok(())
    }

    /// `list` is the request's field that holds the reports.
    fn read(&self, list: &str, reports: Vec<Report>, now: Time) -> Result<Vec<Event>> {
        let events = reports.into_iter().enumerate().map(|(index, report)| {
            let account = AccountId::parse_field("account_id", &report.account_id)
                .and_then(|account| self.check_meter(&report.meter).map(|()| account))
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

    fn check_meter(&self, name: &str) -> Result<()> {
        let meters = &self.settings.meters;
        if meters.contains_key(name) {
            return Ok(());
        }
        let reason = match meters.iter().find(|(_, meter)| meter.plural.as_deref() == Some(name)) {
            Some((singular, _)) => format!("must be the meter's singular name, `{singular}`"),
            None => "must be one of the `meters` in the settings".to_owned(),
        };
        Err(Error::invalid("meter", reason))
    }

    /// Only a new event must lie in the window. A retry is a duplicate whatever time it carries,
    /// so a batch that was accepted once is never refused for having aged.
    async fn check_times(&self, batch: &Batch, now: Time) -> Result<()> {
        let window = now - MAX_AGE..=now + MAX_SKEW;
        let outside = batch.events().iter().filter(|event| !window.contains(&event.occurred_at));
        let outside: Vec<_> = outside.collect();
        if outside.is_empty() {
            return Ok(());
        }
        let Some(index) = store::first_new(self.database.pool(), &outside).await? else {
            return Ok(());
        };
        let (days, minutes) = (MAX_AGE.num_days(), MAX_SKEW.num_minutes());
        let reason = format!("must be at most {days} days ago and at most {minutes} minutes ahead");
        Err(Error::invalid("occurred_at", reason).within("events", index))
    }
}
