use std::time::Duration;

use chrono::TimeDelta;
use driftstack_api::Result;
use driftstack_api::clock::Time;
use driftstack_settings::Settings;
use driftstack_store::Database;

use super::store;

/// The furthest back that an event's time may lie, however long the retention.
const MAX_AGE: TimeDelta = TimeDelta::days(400);
/// The shortest retention that the setting allows.
const MIN_RETENTION: TimeDelta = TimeDelta::days(1);
/// Events stay this much longer, so that none goes between a repeat's check and its insert.
const GRACE: TimeDelta = TimeDelta::hours(1);
const EVENTS_PER_DELETE: i64 = 10_000;
const DELETES_PER_RUN: usize = 100;

pub struct Retention {
    database: Database,
    period: TimeDelta,
}

impl Retention {
    /// How often [`Self::forget_expired`] should run.
    pub const INTERVAL: Duration = Duration::from_secs(2);

    pub fn new(database: Database, settings: &Settings) -> Self {
        Self { database, period: TimeDelta::days(settings.usage.retention_days.get().into()) }
    }

    /// The earliest time that a new event may have, for a batch whose earliest is `oldest`.
    /// Before it, the event could be a repeat of one that has been deleted.
    pub async fn earliest(&self, now: Time, oldest: Time) -> Result<Time> {
        let earliest = now - self.period.min(MAX_AGE);
        if oldest >= now - MIN_RETENTION {
            return Ok(earliest);
        }
        let forgotten = store::forgotten_through(self.database.pool()).await?;
        Ok(forgotten.map_or(earliest, |time| earliest.max(time + TimeDelta::milliseconds(1))))
    }

    pub async fn forget_expired(&self) -> Result<()> {
        let (pool, before) =
            (self.database.pool(), self.database.clock().now() - self.period - GRACE);
        for _ in 0..DELETES_PER_RUN {
            if store::forget(pool, before, EVENTS_PER_DELETE).await? < EVENTS_PER_DELETE {
                break;
            }
        }
        Ok(())
    }
}
