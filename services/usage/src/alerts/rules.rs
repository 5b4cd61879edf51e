use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Weak};
use std::time::Duration;

use chrono::TimeDelta;
use driftstack_api::id::AccountId;
use driftstack_api::{Origin, Result, clock};
use driftstack_net::batch::Batcher;
use driftstack_net::directory::Directory;
use driftstack_proto::internal::v1::AccountPlan;
use driftstack_settings::Settings;
use driftstack_store::{Change, Database};
use serde_json::{Value, json};
use uuid::Uuid;

use super::headroom::Headroom;
use super::line::{self, Line};
use super::store::{self, AlertKey};
use crate::events::Event;
use crate::rollups::Rollups;
use crate::totals::{self, Period};

/// The longest that a batch's answer waits for its alerts.
const REPLY_WAIT: Duration = Duration::from_secs(1);
const ACCOUNTS_PER_CHECK: usize = 500;
/// From the start of its month. An alert is remembered well past the last check of that month.
const ALERTS_KEPT: TimeDelta = TimeDelta::days(120);

pub struct Alerts {
    database: Database,
    settings: Arc<Settings>,
    directory: Arc<Directory>,
    rollups: Arc<Rollups>,
    headroom: Headroom,
    /// The batches that wait at one time share a fold and a check.
    prompt_checks: Arc<Batcher<(), Vec<AccountId>, ()>>,
}

/// One of an account's quotas, and what it has used of it.
struct Standing<'p> {
    account: AccountId,
    tier: &'p str,
    meter: &'p str,
    quota: i64,
    used: i64,
}

impl Alerts {
    /// How often [`Self::check_marked`] should run.
    pub const INTERVAL: Duration = Duration::from_secs(1);

    pub fn new(
        database: Database,
        settings: Arc<Settings>,
        directory: Arc<Directory>,
        rollups: Arc<Rollups>,
    ) -> Arc<Self> {
        Arc::new_cyclic(|alerts: &Weak<Self>| {
            let alerts = alerts.clone();
            let prompt_checks = Batcher::new(ACCOUNTS_PER_CHECK, REPLY_WAIT, move |(), near| {
                Self::check_promptly(alerts.clone(), near)
            });
            let headroom = Headroom::new(&settings);
            Self { database, settings, directory, rollups, headroom, prompt_checks }
        })
    }

    /// Checks at once the accounts that a stored batch may have taken over a line, so that on a
    /// healthy system its alerts are out when it is answered. `events` are in order of account.
    pub async fn after_batch(&self, events: &[Event]) {
        let near = events.chunk_by(|a, b| a.account == b.account).filter_map(|own| {
            Some(own.first()?.account).filter(|account| self.headroom.spend(*account, own))
        });
        let mut near: Vec<_> = near.collect();
        near.truncate(ACCOUNTS_PER_CHECK);
        if !near.is_empty() {
            // Whatever becomes of this, the marks stay until a check commits.
            let _ = tokio::time::timeout(REPLY_WAIT, self.prompt_checks.submit((), near)).await;
        }
    }

    async fn check_promptly(alerts: Weak<Self>, near: Vec<Vec<AccountId>>) -> Result<Vec<()>> {
        if let Some(alerts) = alerts.upgrade() {
            alerts.rollups.fold().await?;
            let accounts = near.concat();
            for accounts in accounts.chunks(ACCOUNTS_PER_CHECK) {
                alerts.check(accounts).await?;
            }
        }
        Ok(vec![(); near.len()])
    }

    pub async fn forget_expired(&self) -> Result<()> {
        store::forget(self.database.pool(), self.database.clock().now() - ALERTS_KEPT).await
    }

    /// Checks every account that has had usage since its last check.
    pub async fn check_marked(&self) -> Result<()> {
        self.rollups.fold().await?;
        let mut after = AccountId(Uuid::nil());
        loop {
            let accounts = store::marked(self.database.pool(), after, ACCOUNTS_PER_CHECK).await?;
            let Some(last) = accounts.last() else { return Ok(()) };
            self.check(&accounts).await?;
            after = *last;
        }
    }

    async fn check(&self, accounts: &[AccountId]) -> Result<()> {
        // The team service is asked first, so that no connection waits for it.
        let mut plans = HashMap::new();
        for plan in self.directory.plans(accounts.iter().copied()).await? {
            plans.insert(AccountId::parse(&plan.id)?, plan);
        }
        let mut change = self.database.change(&Origin::default()).await?;
        for (month, accounts) in store::take_marks(&mut change, accounts).await? {
            self.check_month(&mut change, Period::month_of(month), &accounts, &plans).await?;
        }
        change.commit().await
    }

    async fn check_month(
        &self,
        change: &mut Change,
        month: Period,
        accounts: &[AccountId],
        plans: &HashMap<AccountId, AccountPlan>,
    ) -> Result<()> {
        let totals = totals::totals_of(change.tx(), accounts, month).await?;
        let totals: HashMap<_, _> =
            totals.iter().map(|(account, meter, total)| ((*account, meter), *total)).collect();
        let mut standings = Vec::new();
        for (&account, plan) in accounts.iter().filter_map(|id| plans.get_key_value(id)) {
            let own = plan.quotas.iter().map(|(meter, &quota)| {
                let used = totals.get(&(account, meter)).copied().unwrap_or_default();
                Standing { account, tier: &plan.tier, meter, quota, used }
            });
            self.headroom.set(account, own.clone().filter_map(|standing| standing.headroom()));
            standings.extend(own);
        }

        let reached = standings.iter().flat_map(|standing| {
            let lines = Line::ALL.into_iter();
            let reached = lines.filter(|line| standing.used >= line.total(standing.quota));
            reached.map(move |line| (standing, line))
        });
        let reached: Vec<_> = reached.collect();
        let keys = reached.iter().map(|(standing, line)| (standing.key(*line), standing.quota));
        let keys = keys.collect();
        let new = HashSet::<_>::from_iter(store::record(change, month.starts_at(), keys).await?);
        for (standing, line) in reached {
            if new.contains(&standing.key(line)) {
                change.publish(standing.account, line.event_type, &self.data(standing, month));
            }
        }
        Ok(())
    }

    fn data(&self, standing: &Standing, month: Period) -> Value {
        let meter = self.settings.meters.get(standing.meter);
        json!({
            "tier": standing.tier,
            "metric": meter.and_then(|meter| meter.plural.as_deref()).unwrap_or(standing.meter),
            "used": standing.used,
            "limit": standing.quota,
            "percentage": line::percentage(standing.used, standing.quota),
            "period_start": clock::to_text(month.starts_at()),
            "period_end": clock::to_text(month.ends_at()),
        })
    }
}

impl Standing<'_> {
    fn key(&self, line: Line) -> AlertKey {
        (self.account, self.meter.to_owned(), line.event_type.name().to_owned())
    }

    /// The meter, and how much more of it reaches the next line, if there is one.
    fn headroom(&self) -> Option<(String, i64)> {
        let mut left = Line::ALL.into_iter().map(|line| line.total(self.quota) - self.used);
        Some((self.meter.to_owned(), left.find(|left| *left > 0)?))
    }
}
