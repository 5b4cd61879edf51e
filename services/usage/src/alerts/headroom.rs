//! This replica's guess at how far each account is from its next alert.
//!
//! It decides only whether a batch waits for its check. A wrong guess delays an alert by a moment.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::Duration;

use driftstack_api::id::AccountId;
use driftstack_settings::Settings;
use moka::sync::Cache;

use super::line::Line;
use crate::events::Event;

const MAX_ACCOUNTS: u64 = 200_000;
const LIFETIME: Duration = Duration::from_secs(600);

/// By meter, for those that have a line still to reach.
type Left = Arc<BTreeMap<String, AtomicI64>>;

pub struct Headroom {
    known: Cache<AccountId, Left>,
    /// What is assumed until an account's first check: the first line of the least quota of any tier.
    least: BTreeMap<String, i64>,
}

impl Headroom {
    pub fn new(settings: &Settings) -> Self {
        let mut least = BTreeMap::new();
        for (meter, quota) in settings.tiers.values().flat_map(|tier| &tier.quotas) {
            let left = least.entry(meter.clone()).or_insert(i64::MAX);
            *left = Line::ALL[0].total(*quota).min(*left);
        }
        let known = Cache::builder().max_capacity(MAX_ACCOUNTS).time_to_live(LIFETIME).build();
        Self { known, least }
    }

    pub fn set(&self, account: AccountId, left: impl Iterator<Item = (String, i64)>) {
        self.known.insert(account, counters(left));
    }

    /// Takes one account's events from its headroom, and says whether they may have used it up.
    /// It says so once until the next [`Self::set`], so checks that fail do not slow every batch.
    pub fn spend(&self, account: AccountId, events: &[Event]) -> bool {
        let left = self.known.get_with(account, || counters(self.least.clone().into_iter()));
        let used_up = events.iter().filter(|event| {
            left.get(&event.meter).is_some_and(|left| {
                (1..=event.quantity).contains(&left.fetch_sub(event.quantity, Ordering::Relaxed))
            })
        });
        used_up.count() > 0
    }
}

fn counters(left: impl Iterator<Item = (String, i64)>) -> Left {
    Arc::new(left.map(|(meter, left)| (meter, left.into())).collect())
}
