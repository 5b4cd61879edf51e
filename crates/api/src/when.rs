//! The ends of a range of time, as people type them.

use chrono::{DateTime, Datelike, Days, Months, NaiveDate, NaiveTime, TimeDelta};

use crate::clock::Time;
use crate::{Error, Result};

const FORMS: &str = "must be a day such as 2026-05-01, a month such as 2026-05, or a time with its \
    zone such as 2026-05-01T09:30:00Z or 2026-05-01T09:30+02:00";

/// A UTC day or month, or an instant, which ends where it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct When {
    pub start: Time,
    /// The first instant after a day or month.
    pub end: Time,
}

impl When {
    /// Reads a field that may be absent. A time with no zone is refused, since ours may not be the
    /// one that was meant.
    pub fn of_field(field: &str, text: Option<&str>) -> Result<Option<Self>> {
        text.map(|text| Self::parse(text).ok_or_else(|| Error::invalid(field, FORMS))).transpose()
    }

    /// The last instant that it covers, as finely as PostgreSQL keeps time.
    pub fn last(self) -> Time {
        self.start.max(self.end - TimeDelta::microseconds(1))
    }

    fn parse(text: &str) -> Option<Self> {
        // chrono would read `01-05-26` as a day in the year 1.
        text.get(..4).filter(|year| year.bytes().all(|byte| byte.is_ascii_digit()))?;
        let when = if let Some(start) = midnight(text) {
            Self { start, end: start.checked_add_days(Days::new(1))? }
        } else if let Some(start) = midnight(&format!("{text}-01")) {
            Self { start, end: start.checked_add_months(Months::new(1))? }
        } else {
            instant(text).map(|time| Self { start: time, end: time })?
        };
        (1..=9999).contains(&when.start.year()).then_some(when)
    }
}

fn midnight(day: &str) -> Option<Time> {
    Some(NaiveDate::parse_from_str(day, "%Y-%m-%d").ok()?.and_time(NaiveTime::MIN).and_utc())
}

/// RFC 3339, where the seconds and a zone's colon or minutes may be left out.
fn instant(text: &str) -> Option<Time> {
    let text = text.to_ascii_uppercase();
    let (day, rest) = text.split_once(['T', ' '])?;
    let (clock, zone) = rest.split_at(rest.find(['Z', '+', '-', ' '])?);
    // A `+` that was not escaped in a query arrives as a space.
    let zone = zone.trim_start();
    let sign = if zone.starts_with(|c: char| c.is_ascii_digit()) { "+" } else { "" };
    let text = format!("{day}T{clock}{sign}{zone}");
    let read = |layout| DateTime::parse_from_str(&text, layout).ok();
    Some(read("%Y-%m-%dT%H:%M:%S%.f%#z").or_else(|| read("%Y-%m-%dT%H:%M%#z"))?.to_utc())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn when(start: &str, end: &str) -> Option<When> {
        Some(When { start: start.parse().unwrap(), end: end.parse().unwrap() })
    }

    #[test]
    fn a_day_or_month_is_all_of_it() {
        let day = when("2026-05-01T00:00:00Z", "2026-05-02T00:00:00Z");
        assert_eq!([When::parse("2026-05-01"), When::parse("2026-5-1")], [day, day]);
        assert_eq!(When::parse("2026-12"), when("2026-12-01T00:00:00Z", "2027-01-01T00:00:00Z"));
    }

    #[test]
    fn every_usual_spelling_of_a_time_is_the_same_instant() {
        for text in [
            "2026-05-01T07:30:00Z",
            "2026-05-01t07:30:00.000z",
            "2026-05-01T07:30Z",
            "2026-05-01T09:30:00+02:00",
            "2026-05-01T09:30:00 02:00",
            "2026-05-01 09:30:00 +0200",
            "2026-05-01 09:30:00+02",
            "2026-05-01T02:00-05:30",
        ] {
            let expected = when("2026-05-01T07:30:00Z", "2026-05-01T07:30:00Z");
            assert_eq!(When::parse(text), expected, "{text}");
        }
    }

    #[test]
    fn what_would_have_to_be_guessed_is_refused() {
        for text in [
            "2026-05-01T09:30:00",
            "2026-05-01 09:30",
            "2026-02-30",
            "01-05-26",
            "05/01/2026",
            "1777593600",
            "2026",
            "0001-01-01T00:00:00+23:59",
            "yesterday",
            "😀",
        ] {
            assert_eq!(When::parse(text), None, "{text}");
        }
    }
}
