//! Reserved and extension ranges, which may be split or joined but not shrunk.

use std::ops::{Range, RangeInclusive};

/// The first and the last number.
pub type Span = (i64, i64);

pub fn of_fields(ranges: impl Iterator<Item = Range<u32>>) -> Vec<Span> {
    ranges.map(|range| (range.start.into(), i64::from(range.end) - 1)).collect()
}

pub fn of_values(ranges: impl Iterator<Item = RangeInclusive<i32>>) -> Vec<Span> {
    ranges.map(|range| ((*range.start()).into(), (*range.end()).into())).collect()
}

/// The old spans that the new ones do not cover, as they are written in a proto.
pub fn lost([old, mut new]: [Vec<Span>; 2]) -> impl Iterator<Item = String> {
    new.sort_unstable();
    let is_covered = move |&(first, last): &Span| {
        let step =
            |next: i64, span: &Span| if span.0 <= next { next.max(span.1 + 1) } else { next };
        new.iter().fold(first, step) > last
    };
    old.into_iter().filter(move |span| !is_covered(span)).map(|(first, last)| {
        if first == last { first.to_string() } else { format!("{first} to {last}") }
    })
}

/// The old reserved names that are free now, as they are written in a proto.
pub fn lost_names([old, new]: [Vec<&str>; 2]) -> impl Iterator<Item = String> {
    old.into_iter().filter(move |name| !new.contains(name)).map(|name| format!("\"{name}\""))
}
