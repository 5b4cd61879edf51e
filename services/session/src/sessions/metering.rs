//! What sessions add to usage.
//!
//! A session's minutes are counted from when it became ready. Each counts in full as soon as it has
//! begun, on the UTC day on which it began, which is what splits a session at midnight. An event's
//! id names its session and its number, so however often it is sent, it counts once.

use chrono::TimeDelta;
use driftstack_api::Result;
use driftstack_api::clock::{Time, to_proto};
use driftstack_api::id::AccountId;
use driftstack_proto::internal::v1::UsageRecord;
use driftstack_store::Change;

use super::{Held, Session, USAGE, store};

/// Sends the minutes that began before `until` and have not been sent. `change` has locked `session`.
pub async fn count_minutes(change: &mut Change, session: &Session, until: Time) -> Result<()> {
    let Some(started_at) = session.started_at else { return Ok(()) };
    let begun = minutes_begun(until - started_at);
    if begun <= session.minutes {
        return Ok(());
    }
    for minute in session.minutes..begun {
        let id = format!("{}:minute:{minute}", session.id);
        let began = started_at + TimeDelta::minutes(minute.into());
        send(change, session.account_id, id, "session_minute", began);
    }
    store::set_minutes(change, session.id, begun).await
}

pub fn count_action(change: &mut Change, held: &Held, number: i64, meter: &str) {
    send(change, held.account, format!("{}:action:{number}", held.id), meter, change.now());
}

fn send(change: &mut Change, account: AccountId, id: String, meter: &str, at: Time) {
    let record = UsageRecord {
        id,
        account_id: account.to_string(),
        meter: meter.to_owned(),
        quantity: 1,
        occurred_at: Some(to_proto(at)),
    };
    change.send(USAGE, &record);
}

fn minutes_begun(length: TimeDelta) -> i32 {
    let millis = length.num_milliseconds().max(1).unsigned_abs();
    millis.div_ceil(60_000).try_into().unwrap_or(i32::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_minute_counts_once_it_has_begun() {
        let lengths = [-5, 0, 1, 60_000, 60_001].map(TimeDelta::milliseconds);
        assert_eq!(lengths.map(minutes_begun), [1, 1, 1, 1, 2]);
    }
}
