//! Which fault comes next.
//!
//! The first round has every kind. After its rolling restart, replica 0 of each binary is never
//! ended again, so that it lives long enough to show a leak.

use std::collections::VecDeque;

use driftstack_settings::Service;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::cluster::{Binary, REPLICAS};
use super::fault::Fault;

/// The replica that later restarts and all kills fall on.
const MORTAL: usize = 1;
const FREEZES_PER_ROUND: usize = 2;

pub struct Schedule {
    random: StdRng,
    round: VecDeque<Fault>,
    rounds_begun: usize,
    /// Every binary is frozen once before any is again.
    to_freeze: Vec<Binary>,
}

impl Schedule {
    pub fn new(seed: u64) -> Self {
        let random = StdRng::seed_from_u64(seed);
        Self { random, round: VecDeque::new(), rounds_begun: 0, to_freeze: Vec::new() }
    }

    pub fn next(&mut self, time_is_up: bool) -> Option<Fault> {
        let is_first_round_over = self.rounds_begun > usize::from(!self.round.is_empty());
        if time_is_up && is_first_round_over {
            return None;
        }
        if self.round.is_empty() {
            self.plan_round();
        }
        self.round.pop_front()
    }

    fn plan_round(&mut self) {
        if self.rounds_begun == 0 {
            self.round.push_back(Fault::RollingRestart(0));
        }
        self.rounds_begun += 1;
        // These may fail no request, and so come before any that leaves retries behind.
        let mut gentle = [Fault::RollingRestart(MORTAL), Fault::RedisStop, Fault::RedisFlush];
        gentle.shuffle(&mut self.random);

        let mut harsh = vec![Fault::PostgresRestart, Fault::PostgresCrash];
        harsh.extend(Binary::all().map(|binary| Fault::Kill(binary, MORTAL)));
        for _ in 0..FREEZES_PER_ROUND {
            let binary = self.next_to_freeze();
            harsh.push(Fault::Freeze(binary, self.random.random_range(0..REPLICAS)));
        }
        harsh.shuffle(&mut self.random);
        self.round.extend(gentle.into_iter().chain(harsh));
    }

    fn next_to_freeze(&mut self) -> Binary {
        if self.to_freeze.is_empty() {
            self.to_freeze = Binary::all().collect();
            self.to_freeze.shuffle(&mut self.random);
            // Every call depends on the team service, so even one round freezes it.
            self.to_freeze.sort_by_key(|binary| *binary == Binary::Service(Service::Team));
        }
        self.to_freeze.pop().unwrap()
    }
}
