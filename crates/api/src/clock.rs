//! The time of day, which tests can set.
//!
//! Everything a customer can see (expiry, usage periods, audit times) comes from a [`Clock`].
//! Leases and retry delays use PostgreSQL's `now()`, which all replicas share.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use chrono::{DateTime, SecondsFormat, TimeDelta, Utc};
use prost_types::Timestamp;

pub type Time = DateTime<Utc>;

/// How far ahead of ours the clock of someone who reports a time may be.
pub const MAX_SKEW: TimeDelta = TimeDelta::minutes(5);

const RUNNING: i64 = i64::MIN;

/// The system's clock, until it is set. Clones share one setting.
#[derive(Clone, Debug)]
pub struct Clock {
    stopped_at: Arc<AtomicI64>,
}

impl Clock {
    pub fn system() -> Self {
        Self { stopped_at: Arc::new(AtomicI64::new(RUNNING)) }
    }

    /// The time in whole milliseconds, so that what is stored is exactly what the API shows.
    pub fn now(&self) -> Time {
        let millis = match self.stopped_at.load(Ordering::Relaxed) {
            RUNNING => Utc::now().timestamp_millis(),
            millis => millis,
        };
        Time::from_timestamp_millis(millis).unwrap_or_default()
    }

    /// Stops the clock at `time`.
    pub fn set(&self, time: Time) {
        self.stopped_at.store(time.timestamp_millis(), Ordering::Relaxed);
    }

    /// Stops the clock this much later than it reads now.
    pub fn advance(&self, by: TimeDelta) {
        self.set(self.now() + by);
    }
}

pub fn to_proto(time: Time) -> Timestamp {
    Timestamp { seconds: time.timestamp(), nanos: time.timestamp_subsec_nanos() as i32 }
}

/// Field validation has already refused a timestamp that is out of range.
pub fn from_proto(timestamp: Timestamp) -> Time {
    Time::from_timestamp(timestamp.seconds, timestamp.nanos as u32).unwrap_or_default()
}

/// A time as REST writes it: `2026-05-01T00:00:00.000Z`.
pub fn to_text(time: Time) -> String {
    time.to_rfc3339_opts(SecondsFormat::Millis, true)
}
