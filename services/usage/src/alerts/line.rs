//! The shares of a quota at which an alert is published.

use driftstack_api::EventType;

#[derive(Clone, Copy)]
pub struct Line {
    pub event_type: EventType,
    percent: i128,
}

impl Line {
    /// From the lowest.
    pub const ALL: [Self; 2] = [
        Self { event_type: EventType::QuotaWarning80pct, percent: 80 },
        Self { event_type: EventType::QuotaExceeded, percent: 100 },
    ];

    /// The least total that reaches this line. Even a quota of none takes some usage.
    pub fn total(self, quota: i64) -> i64 {
        ((i128::from(quota) * self.percent + 99) / 100).max(1) as i64
    }
}

/// Rounded down. Any usage is all of a quota of none.
pub fn percentage(used: i64, quota: i64) -> i64 {
    let percentage = (i128::from(used) * 100).checked_div(quota.into()).unwrap_or(100);
    percentage.try_into().unwrap_or(i64::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_never_reached_early_whatever_the_quota() {
        let totals = |quota| Line::ALL.map(|line| line.total(quota));
        assert_eq!([totals(30), totals(7), totals(0)], [[24, 30], [6, 7], [1, 1]]);
        assert_eq!(totals(i64::MAX)[1], i64::MAX);
        assert_eq!(
            [percentage(6, 7), percentage(3, 0), percentage(i64::MAX, 1)],
            [85, 100, i64::MAX]
        );
    }
}
