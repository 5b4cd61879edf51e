//! This replica's guess at how far each account is from its next alert.
//!
//! It decides only whether a batch waits for its check. A wrong guess delays an alert by a moment.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::Duration;

use driftstack_kit::id::AccountId;
use moka::sync::Cache;

use crate::events::Event;

const MAX_ACCOUNTS: u64 = 200_000;
const LIFETIME: Duration = Duration::from_secs(600);

/// By meter, for those that have a line still to reach.
type Left = Arc<BTreeMap<String, AtomicI64>>;

pub struct Headroom(Cache<AccountId, Left>);

impl Headroom {
    pub fn new() -> Self {
        Self(Cache::builder().max_capacity(MAX_ACCOUNTS).time_to_live(LIFETIME).build())
    }

    pub fn set(&self, account: AccountId, left: impl Iterator<Item = (String, i64)>) {
        self.0.insert(account, Arc::new(left.map(|(meter, left)| (meter, left.into())).collect()));
    }

    /// Takes one account's events from its headroom, and says whether they may have used it up.
    /// It says so once until the next [`Self::set`], so checks that fail do not slow every batch.
    pub fn spend(&self, account: AccountId, events: &[Event]) -> bool {
        let entry = self.0.entry(account).or_default();
        let used_up = events.iter().filter(|event| {
            entry.value().get(&event.meter).is_some_and(|left| {
                (1..=event.quantity).contains(&left.fetch_sub(event.quantity, Ordering::Relaxed))
            })
        });
        used_up.count() > 0 || entry.is_fresh()
    }
}
