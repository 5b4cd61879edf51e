//! Events: which there are, how long they are kept, and how they are delivered.

use std::num::{NonZeroU16, NonZeroU32, NonZeroUsize};

use chrono::TimeDelta;
use serde::Deserialize;

const SHIPPED_FAILURES: u32 = 50;
const SHIPPED_DAYS: u16 = 5;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Events {
    pub extra_types: Vec<String>,
    pub retention_days: NonZeroU16,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Webhooks {
    pub retry_seconds: Vec<u32>,
    pub timeout_seconds: NonZeroU16,
    disable_after_failures: Option<NonZeroU32>,
    disable_after_days: Option<u16>,
    pub max_in_flight_per_endpoint: NonZeroUsize,
    pub max_in_flight_per_account: NonZeroUsize,
    pub max_in_flight: NonZeroUsize,
}

impl Events {
    /// The type of a test send, to which nothing can subscribe.
    pub const TEST_TYPE: &str = "test.ping";
}

impl Webhooks {
    /// How many attempts in a row must fail before an endpoint is switched off.
    pub fn failure_limit(&self) -> u32 {
        self.disable_after_failures.map_or(SHIPPED_FAILURES, NonZeroU32::get)
    }

    /// How long they must have been failing too. A count that is set by itself is the whole rule.
    pub fn failure_period(&self) -> TimeDelta {
        let unset = if self.disable_after_failures.is_some() { 0 } else { SHIPPED_DAYS };
        TimeDelta::days(self.disable_after_days.unwrap_or(unset).into())
    }
}
