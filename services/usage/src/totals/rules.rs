use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use chrono::NaiveDate;
use driftstack_kit::directory::Directory;
use driftstack_kit::id::AccountId;
use driftstack_kit::{Caller, Database, Result, Settings};
use driftstack_proto::internal::v1::AccountPlan;

use super::period::Period;
use super::store;

/// A total for every meter in the settings, and for no other.
pub type ByMeter = BTreeMap<String, i64>;

pub struct Month {
    pub period: Period,
    pub plan: AccountPlan,
    /// Has each meter's plural name too.
    pub totals: ByMeter,
}

pub struct Series {
    pub period: Period,
    pub days: BTreeMap<NaiveDate, ByMeter>,
}

#[derive(Clone)]
pub struct Totals {
    database: Database,
    settings: Arc<Settings>,
    directory: Arc<Directory>,
}

impl Totals {
    pub fn new(database: Database, settings: Arc<Settings>, directory: Arc<Directory>) -> Self {
        Self { database, settings, directory }
    }

    pub async fn get_usage(&self, caller: &Caller) -> Result<Month> {
        let period = Period::month_of(self.database.clock().now());
        let (plan, used) = tokio::join!(
            self.directory.plan(caller.account()),
            store::totals(self.database.pool(), caller, period),
        );
        let used = BTreeMap::from_iter(used?);
        let totals = self.settings.meters.iter().flat_map(|(name, meter)| {
            let total = used.get(name).copied().unwrap_or_default();
            [name].into_iter().chain(&meter.plural).map(move |key| (key.clone(), total))
        });
        Ok(Month { period, plan: plan?, totals: totals.collect() })
    }

    pub async fn get_usage_series(&self, caller: &Caller, days: u16) -> Result<Series> {
        let period = Period::days_before(self.database.clock().now(), days);
        let zeros: ByMeter = self.settings.meters.keys().map(|name| (name.clone(), 0)).collect();
        let mut days: BTreeMap<_, _> = period.days().map(|day| (day, zeros.clone())).collect();
        for (day, meter, total) in store::daily_totals(self.database.pool(), caller, period).await?
        {
            let totals = days.get_mut(&day.date_naive());
            if let Some(slot) = totals.and_then(|totals| totals.get_mut(&meter)) {
                *slot = total;
            }
        }
        Ok(Series { period, days })
    }

    /// The accounts that have used more than a quota this month. It is worked out on each call, so
    /// a new month or a new plan changes it at once.
    pub async fn get_overage(&self, plans: &[AccountPlan]) -> Result<BTreeSet<AccountId>> {
        let mut quotas = BTreeMap::new();
        for plan in plans.iter().filter(|plan| !plan.quotas.is_empty()) {
            quotas.insert(AccountId::parse(&plan.id)?, &plan.quotas);
        }
        let accounts: Vec<_> = quotas.keys().copied().collect();
        let period = Period::month_of(self.database.clock().now());
        let totals = store::totals_of(self.database.pool(), &accounts, period).await?;
        let over = totals.into_iter().filter_map(|(account, meter, total)| {
            (total > *quotas.get(&account)?.get(&meter)?).then_some(account)
        });
        Ok(over.collect())
    }
}
