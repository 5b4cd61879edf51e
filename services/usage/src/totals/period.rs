//! Runs of whole UTC days.

use chrono::{Datelike, Days, Months, NaiveDate, NaiveTime};
use driftstack_api::clock::Time;

/// The days from `first` up to, and not including, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Period {
    pub first: NaiveDate,
    pub end: NaiveDate,
}

impl Period {
    pub fn month_of(time: Time) -> Self {
        let first = time.date_naive() - Days::new(time.day0().into());
        Self { first, end: first + Months::new(1) }
    }

    /// The last `days` days that had ended by `time`.
    pub fn days_before(time: Time, days: u16) -> Self {
        let end = time.date_naive();
        Self { first: end - Days::new(days.into()), end }
    }

    pub fn starts_at(self) -> Time {
        self.first.and_time(NaiveTime::MIN).and_utc()
    }

    pub fn ends_at(self) -> Time {
        self.end.and_time(NaiveTime::MIN).and_utc()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_month_ends_where_the_next_begins() {
        for (time, first, end, days) in [
            ("2026-12-31T23:59:59.999Z", "2026-12-01", "2027-01-01", 31),
            ("2027-01-01T00:00:00Z", "2027-01-01", "2027-02-01", 31),
            ("2028-02-29T12:00:00Z", "2028-02-01", "2028-03-01", 29),
        ] {
            let month = Period::month_of(time.parse().unwrap());
            assert_eq!(month, Period { first: first.parse().unwrap(), end: end.parse().unwrap() });
            assert_eq!((month.end - month.first).num_days(), days);
        }
    }
}
