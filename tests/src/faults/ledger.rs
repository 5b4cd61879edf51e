//! What the platform has acknowledged, and so must show afterwards.

use std::collections::{BTreeMap, BTreeSet};

use super::balancer::Call;

/// An account, a name and a subject: an audit entry's action and target, or an event's type and the
/// thing that it tells of.
pub type Record = (String, String, String);

#[derive(Default)]
pub struct Ledger {
    /// The total of each account and meter.
    pub usage: BTreeMap<(String, String), i64>,
    pub usage_events: u64,
    /// How often each is due. Only those with no target are due more than once.
    pub audit_entries: BTreeMap<Record, i64>,
    pub webhooks: BTreeSet<Record>,
    /// Calls by revoked keys and removed members, and the status that must refuse each for good.
    pub shut_out: Vec<(Call, u16)>,
    pub revocations: u64,
}

impl Ledger {
    pub fn used(&mut self, account: &str, meter: &str, quantity: i64) {
        *self.usage.entry((account.to_owned(), meter.to_owned())).or_default() += quantity;
        self.usage_events += 1;
    }

    pub fn changed(&mut self, account: &str, action: &str, target: &str) {
        *self.audit_entries.entry(record(account, action, target)).or_default() += 1;
    }

    pub fn published(&mut self, account: &str, event_type: &str, subject: &str) {
        self.webhooks.insert(record(account, event_type, subject));
    }
}

pub fn record(account: &str, name: &str, subject: &str) -> Record {
    (account.to_owned(), name.to_owned(), subject.to_owned())
}
