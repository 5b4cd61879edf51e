//! Meters and tiers: what is counted, and how much of it each plan allows.

use std::collections::BTreeMap;
use std::num::NonZeroU32;

use serde::Deserialize;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Meter {
    /// A second key for the meter in the month's totals.
    pub plural: Option<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tier {
    #[serde(default)]
    pub concurrent_sessions: u32,
    /// `None` is no cap.
    pub profiles: Option<u32>,
    /// Soft monthly limits, by meter.
    #[serde(default)]
    pub quotas: BTreeMap<String, i64>,
    /// By bucket name. A method whose bucket is not here draws on `global`, which always is.
    pub rate_limits: BTreeMap<String, RateLimit>,
}

/// A token bucket that holds `capacity` calls, and gains `refill` every `per_seconds`.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RateLimit {
    pub capacity: NonZeroU32,
    pub refill: NonZeroU32,
    #[serde(default = "one")]
    pub per_seconds: NonZeroU32,
}

impl RateLimit {
    pub fn refill_per_second(&self) -> f64 {
        f64::from(self.refill.get()) / f64::from(self.per_seconds.get())
    }
}

fn one() -> NonZeroU32 {
    NonZeroU32::MIN
}
