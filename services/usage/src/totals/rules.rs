use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Caller, Result};
use driftstack_net::directory::Directory;
use driftstack_proto::internal::v1::AccountPlan;
use driftstack_settings::Settings;
use driftstack_store::Database;

use super::period::Period;
use super::range::Range;
use super::store;
use crate::meters;

/// A total for every meter in the settings, and for no other.
pub type ByMeter = BTreeMap<String, i64>;

pub struct Month {
    pub period: Period,
    pub plan: AccountPlan,
    pub totals: ByMeter,
}

pub struct Bucket {
    pub start: Time,
    pub end: Time,
    pub totals: ByMeter,
}

#[derive(Clone)]
pub struct Totals {
    database: Database,
    pub(super) settings: Arc<Settings>,
    directory: Arc<Directory>,
}

impl Totals {
    pub fn new(database: Database, settings: Arc<Settings>, directory: Arc<Directory>) -> Self {
        Self { database, settings, directory }
    }

    pub fn now(&self) -> Time {
        self.database.clock().now()
    }

    pub async fn get_usage(&self, caller: &Caller) -> Result<Month> {
        let period = Period::month_of(self.now());
        let (plan, used) = tokio::join!(
            self.directory.plan(caller.account()),
            store::totals(self.database.pool(), caller, period),
        );
        let used = BTreeMap::from_iter(used?);
        let total = |name: &String| (name.clone(), used.get(name).copied().unwrap_or_default());
        Ok(Month { period, plan: plan?, totals: self.settings.meters.keys().map(total).collect() })
    }

    /// Every bucket of the range, oldest first, with the total of one meter or of all.
    pub async fn get_usage_series(
        &self,
        caller: &Caller,
        range: Range,
        meter: Option<&str>,
    ) -> Result<Vec<Bucket>> {
        meter.map(|meter| meters::check(&self.settings, meter)).transpose()?;
        let wanted = self.settings.meters.keys().filter(|name| meter.is_none_or(|it| it == *name));
        let zeros: ByMeter = wanted.map(|name| (name.clone(), 0)).collect();
        let empty = |(start, end)| (start, Bucket { start, end, totals: zeros.clone() });
        let mut buckets: BTreeMap<_, _> = range.buckets().map(empty).collect();
        let sums = store::bucket_totals(self.database.pool(), caller, range, meter).await?;
        for (start, meter, total) in sums {
            if let Some(slot) = buckets.get_mut(&start).and_then(|it| it.totals.get_mut(&meter)) {
                *slot = total;
            }
        }
        Ok(buckets.into_values().collect())
    }

    /// The accounts that have used more than a quota this month. It is worked out on each call, so
    /// a new month or a new plan changes it at once.
    pub async fn get_overage(&self, plans: &[AccountPlan]) -> Result<BTreeSet<AccountId>> {
        let mut quotas = BTreeMap::new();
        for plan in plans.iter().filter(|plan| !plan.quotas.is_empty()) {
            quotas.insert(AccountId::parse(&plan.id)?, &plan.quotas);
        }
        let accounts: Vec<_> = quotas.keys().copied().collect();
        let period = Period::month_of(self.now());
        let totals = store::totals_of(self.database.pool(), &accounts, period).await?;
        let over = totals.into_iter().filter_map(|(account, meter, total)| {
            (total > *quotas.get(&account)?.get(&meter)?).then_some(account)
        });
        Ok(over.collect())
    }
}
