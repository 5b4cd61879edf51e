//! Calls by account, operation and UTC day, until they are sent. The maps keep their room when
//! they are emptied, so in the steady state a count allocates nothing.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use driftstack_api::clock;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_proto::internal::v1::TrafficRecord;
use driftstack_proto::versions::Operation;

/// Busy accounts on different threads seldom wait for one lock.
const SHARDS: usize = 16;
/// It is reached only while the usage service is away.
const MAX_KEYS_PER_SHARD: usize = 14_000;
const SECONDS_PER_DAY: i64 = 86_400;

/// The account, the operation and the day.
type Key = (Option<AccountId>, usize, i64);

#[derive(Default)]
pub struct Traffic {
    shards: [Mutex<HashMap<Key, Count>>; SHARDS],
    uncounted: AtomicU64,
}

struct Count {
    calls: i64,
    first_at: Time,
    last_at: Time,
}

impl Traffic {
    pub fn count(&self, account: Option<AccountId>, operation: usize, now: Time) {
        // An id ends in random bits.
        let shard = account.map_or(operation, |id| id.0.as_u128() as usize) % SHARDS;
        let key = (account, operation, now.timestamp().div_euclid(SECONDS_PER_DAY));
        let mut counts = self.shards[shard].lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(count) = counts.get_mut(&key) {
            count.calls += 1;
            count.first_at = count.first_at.min(now);
            count.last_at = count.last_at.max(now);
        } else if counts.len() < MAX_KEYS_PER_SHARD {
            counts.insert(key, Count { calls: 1, first_at: now, last_at: now });
        } else {
            self.uncounted.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// Takes every count.
    pub fn take(&self, operations: &[Operation]) -> Vec<TrafficRecord> {
        if let lost @ 1.. = self.uncounted.swap(0, Ordering::Relaxed) {
            tracing::error!("{lost} calls are missing from the counts by version: too many waited");
        }
        let mut taken = Vec::new();
        for shard in &self.shards {
            taken.extend(shard.lock().unwrap_or_else(PoisonError::into_inner).drain());
        }
        let record = |((account, operation, _), count): (Key, Count)| TrafficRecord {
            account_id: account.map(|id| id.to_string()).unwrap_or_default(),
            version: operations[operation].version.clone(),
            operation: operations[operation].name().to_owned(),
            calls: count.calls,
            first_at: Some(clock::to_proto(count.first_at)),
            last_at: Some(clock::to_proto(count.last_at)),
        };
        taken.into_iter().map(record).collect()
    }
}

#[cfg(test)]
mod tests {
    use driftstack_proto::{descriptors, versions};
    use uuid::Uuid;

    use super::*;

    #[test]
    fn past_the_bound_known_callers_still_count_and_new_ones_take_no_room() {
        let traffic = Traffic::default();
        let account = |number: usize| Some(AccountId(Uuid::from_u128((number * SHARDS) as u128)));
        for number in (0..MAX_KEYS_PER_SHARD + 5).chain([0]) {
            traffic.count(account(number), 0, Time::UNIX_EPOCH);
        }
        let records = traffic.take(&versions::registry().operations(descriptors().services()));
        let calls: i64 = records.iter().map(|record| record.calls).sum();
        assert_eq!((records.len(), calls as usize), (MAX_KEYS_PER_SHARD, MAX_KEYS_PER_SHARD + 1));
    }
}
