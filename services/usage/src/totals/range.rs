//! The range of a series, and the buckets that it falls into.

use chrono::{Datelike, Months, NaiveTime, TimeDelta, Timelike};
use driftstack_api::clock::Time;
use driftstack_api::when::When;
use driftstack_api::{Error, Result};

use super::period::Period;

const MAX_BUCKETS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interval {
    Hour,
    Day,
    Month,
}

/// Whole UTC hours, from `from` up to and not including `to`.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub from: Time,
    pub to: Time,
    pub interval: Interval,
}

impl Interval {
    /// As `date_trunc` takes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hour => "hour",
            Self::Day => "day",
            Self::Month => "month",
        }
    }

    /// The start of the hour, day or month that holds `time`.
    fn floor(self, time: Time) -> Time {
        let midnight = time.date_naive().and_time(NaiveTime::MIN).and_utc();
        match self {
            Self::Hour => midnight + TimeDelta::hours(time.hour().into()),
            Self::Day => midnight,
            Self::Month => Period::month_of(time).starts_at(),
        }
    }

    /// The end of the hour, day or month that holds `time`.
    fn end(self, time: Time) -> Time {
        match self {
            Self::Hour => self.floor(time) + TimeDelta::hours(1),
            Self::Day => self.floor(time) + TimeDelta::days(1),
            Self::Month => Period::month_of(time).ends_at(),
        }
    }

    fn ceiling(self, time: Time) -> Time {
        if self.floor(time) == time { time } else { self.end(time) }
    }

    /// Where a range that ends at `to` starts, unless it says.
    fn usual_start(self, to: Time) -> Time {
        let end = self.ceiling(to);
        match self {
            Self::Hour => end - TimeDelta::hours(24),
            Self::Day => end - TimeDelta::days(30),
            Self::Month => end - Months::new(12),
        }
    }
}

impl Range {
    /// The range that a request asks for, widened to whole hours, which is the finest that is kept.
    pub fn new(
        from: Option<When>,
        to: Option<When>,
        interval: Interval,
        now: Time,
    ) -> Result<Self> {
        let end = to.map_or_else(|| interval.end(now), |to| to.end);
        let start = from.map_or_else(|| interval.usual_start(end), |from| from.start);
        if start >= end {
            let reason = match to {
                Some(_) => "must be earlier than `to`",
                None => "must not be in the future, unless `to` is given",
            };
            return Err(Error::invalid("from", reason));
        }
        let range =
            Self { from: Interval::Hour.floor(start), to: Interval::Hour.ceiling(end), interval };
        if range.from.year() < 1 || range.to.year() > 9999 {
            return Err(Error::invalid("to", "must keep the range within the years 1 to 9999"));
        }
        if range.buckets().nth(MAX_BUCKETS).is_some() {
            let reason = format!(
                "must be at most {MAX_BUCKETS} {}s before `to`; shorten the range, or choose a \
                 longer `interval`",
                interval.name()
            );
            return Err(Error::invalid("from", reason).with_fact("max_buckets", MAX_BUCKETS));
        }
        Ok(range)
    }

    pub fn by_day(period: Period) -> Self {
        Self { from: period.starts_at(), to: period.ends_at(), interval: Interval::Day }
    }

    /// The start and end of each bucket. The first and the last are cut to the range.
    pub fn buckets(self) -> impl Iterator<Item = (Time, Time)> {
        let bucket =
            move |start| (start < self.to).then(|| (start, self.interval.end(start).min(self.to)));
        std::iter::successors(bucket(self.from), move |(_, end)| bucket(*end))
    }

    /// The part that daily sums can answer for. The rest takes hourly ones.
    pub fn whole_days(self) -> (Time, Time) {
        let (first, end) = (Interval::Day.ceiling(self.from), Interval::Day.floor(self.to));
        if self.interval == Interval::Hour || first >= end {
            (self.to, self.to)
        } else {
            (first, end)
        }
    }
}
