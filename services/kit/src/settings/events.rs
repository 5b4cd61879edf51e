//! Events: which there are, how long they are kept, and how they are delivered.

use std::num::{NonZeroU16, NonZeroU32, NonZeroUsize};

use serde::Deserialize;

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
    pub disable_after_failures: NonZeroU32,
    pub max_in_flight_per_endpoint: NonZeroUsize,
    pub max_in_flight_per_account: NonZeroUsize,
    pub max_in_flight: NonZeroUsize,
}

impl Events {
    /// The type of a test send, to which nothing can subscribe.
    pub const TEST_TYPE: &str = "test.ping";
}
