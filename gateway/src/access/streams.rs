//! The caps on streams that are open on this gateway.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use driftstack_api::id::AccountId;
use driftstack_api::{Error, Result};

const RETRY_AFTER_SECONDS: u64 = 5;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Holder {
    Caller(String),
    Account(AccountId),
    Gateway,
}

pub struct Streams {
    open: Mutex<HashMap<Holder, usize>>,
    per_caller: usize,
    per_account: usize,
    in_all: usize,
}

/// One open stream.
pub struct Slot {
    streams: Arc<Streams>,
    holders: Vec<Holder>,
}

impl Streams {
    pub fn new(settings: &driftstack_settings::Gateway) -> Self {
        Self {
            open: Mutex::default(),
            per_caller: settings.max_streams_per_caller,
            per_account: settings.max_streams_per_account,
            in_all: settings.max_streams,
        }
    }

    pub fn open(self: &Arc<Self>, caller: String, account: Option<AccountId>) -> Result<Slot> {
        let holders =
            [Some(Holder::Caller(caller)), account.map(Holder::Account), Some(Holder::Gateway)];
        let holders: Vec<_> = holders.into_iter().flatten().collect();
        let mut open = self.counts();
        for holder in &holders {
            let (cap, whose) = match holder {
                Holder::Caller(_) => (self.per_caller, "One caller"),
                Holder::Account(_) => (self.per_account, "One account"),
                Holder::Gateway => (self.in_all, "The gateway"),
            };
            if open.get(holder).copied().unwrap_or_default() >= cap {
                let detail = format!("{whose} may have {cap} streams open. Reuse or close one.");
                return Err(Error::rate_limited(detail, RETRY_AFTER_SECONDS));
            }
        }
        for holder in &holders {
            *open.entry(holder.clone()).or_default() += 1;
        }
        Ok(Slot { streams: self.clone(), holders })
    }

    fn counts(&self) -> MutexGuard<'_, HashMap<Holder, usize>> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        let mut open = self.streams.counts();
        for holder in self.holders.drain(..) {
            if let Some(count @ 2..) = open.remove(&holder) {
                open.insert(holder, count - 1);
            }
        }
    }
}
