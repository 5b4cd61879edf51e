//! Shares a replica's attempts among destinations, so that slow ones cannot crowd out the rest.

use std::collections::HashMap;

use driftstack_api::id::AccountId;
use driftstack_settings::Webhooks;
use uuid::Uuid;

use super::Destination;

/// Attempts that are under way or planned.
#[derive(Default)]
struct Load {
    by_destination: HashMap<Uuid, usize>,
    by_account: HashMap<AccountId, usize>,
    total: usize,
}

impl Load {
    fn add(&mut self, to: Destination) {
        *self.by_destination.entry(to.destination_id).or_default() += 1;
        *self.by_account.entry(to.account_id).or_default() += 1;
        self.total += 1;
    }

    /// A destination's first attempt is held to the total alone, and half of that is kept for such.
    fn has_room(&self, to: Destination, limits: &Webhooks) -> bool {
        let Some(own) = self.by_destination.get(&to.destination_id) else {
            return self.total < limits.max_in_flight.get();
        };
        *own < limits.max_in_flight_per_endpoint.get()
            && self.by_account.get(&to.account_id) < Some(&limits.max_in_flight_per_account.get())
            && self.total < limits.max_in_flight.get() / 2
    }
}

/// How many deliveries to claim for each of the destinations that have one `due`.
pub fn plan(
    limits: &Webhooks,
    in_flight: impl IntoIterator<Item = Destination>,
    mut due: Vec<Destination>,
) -> HashMap<Uuid, i64> {
    let mut load = Load::default();
    in_flight.into_iter().for_each(|to| load.add(to));
    due.sort_by_key(|to| load.by_destination.get(&to.destination_id).copied());
    let mut shares = HashMap::new();
    // They take one each in turn, the least busy first.
    while !due.is_empty() {
        due.retain(|to| {
            let has_room = load.has_room(*to, limits);
            if has_room {
                load.add(*to);
                *shares.entry(to.destination_id).or_default() += 1;
            }
            has_room
        });
    }
    shares
}

#[cfg(test)]
mod tests {
    use driftstack_settings::Settings;

    use super::*;

    fn to(account: u128, destination: u128) -> Destination {
        let account_id = AccountId(Uuid::from_u128(account));
        Destination { account_id, destination_id: Uuid::from_u128(account << 64 | destination) }
    }

    fn shares(in_flight: &[Destination], due: &[Destination]) -> Vec<i64> {
        let limits = Settings::from_sources([]).unwrap().webhooks;
        let shares = plan(&limits, in_flight.iter().copied(), due.to_vec());
        due.iter().map(|to| shares.get(&to.destination_id).copied().unwrap_or(0)).collect()
    }

    #[test]
    fn an_accounts_endpoints_share_its_limit_evenly() {
        assert_eq!(shares(&[], &[to(1, 1)]), [8]);
        assert_eq!(shares(&[], &Vec::from_iter((0..8).map(|n| to(1, n)))), [4; 8]);
    }

    #[test]
    fn an_idle_endpoint_is_served_though_its_account_is_at_its_limit() {
        let slow: Vec<_> = (0..32).map(|n| to(1, n % 4)).collect();
        assert_eq!(shares(&slow, &[to(1, 0), to(1, 9), to(2, 0)]), [0, 1, 8]);
    }

    #[test]
    fn backlogs_leave_half_of_the_total_to_idle_endpoints() {
        let backlogs: Vec<_> = (0..100).map(|account| to(account, 0)).collect();
        assert_eq!(shares(&[], &backlogs).iter().sum::<i64>(), 256);
        let slow: Vec<_> = (0..511).map(|account| to(account, 0)).collect();
        assert_eq!(shares(&slow, &[to(0, 0), to(998, 0), to(999, 0)]), [0, 1, 0]);
    }
}
