//! Timestamps and durations, as seconds and nanoseconds.

use chrono::DateTime;

use super::number::split_digits;
use super::text::Syntax;
use crate::codec::Dialect;
use crate::plan::Shape;

const MAX_NANOS: u32 = 999_999_999;

pub fn timestamp(text: &str, syntax: Syntax) -> Option<(i64, i32)> {
    // A `+` that was not escaped in a query arrives as a space, six bytes from the end.
    let sign = text.len().checked_sub("+00:00".len())?;
    let time = if syntax == Syntax::Parameter && text.as_bytes()[sign] == b' ' {
        DateTime::parse_from_rfc3339(&format!("{}+{}", &text[..sign], &text[sign + 1..]))
    } else {
        DateTime::parse_from_rfc3339(text)
    };
    let time = time.ok()?;
    let (seconds, nanos) = (time.timestamp(), time.timestamp_subsec_nanos());
    if syntax == Syntax::Json(Dialect::Canonical) && (nanos > MAX_NANOS || !is_canonical(text)) {
        return None;
    }
    // A leap second stays in its own day, as that day's last instant.
    Shape::TIMESTAMP_SECONDS.contains(&seconds).then_some((seconds, nanos.min(MAX_NANOS) as i32))
}

/// The JSON mapping takes only an upper-case `T` and `Z`, and nine digits of a second at most.
fn is_canonical(timestamp: &str) -> bool {
    let fraction = timestamp.split_once('.').and_then(|(_, rest)| split_digits(rest));
    timestamp.is_ascii()
        && !timestamp.contains(['t', 'z', ' '])
        && fraction.is_none_or(|(digits, _)| digits.len() <= 9)
}

pub fn duration(text: &str) -> Option<(i64, i32)> {
    let unsigned = text.strip_prefix('-');
    let (seconds, rest) = split_digits(unsigned.unwrap_or(text))?;
    let (fraction, rest) = match rest.strip_prefix('.') {
        Some(rest) => split_digits(rest)?,
        None => ("0", rest),
    };
    let seconds =
        seconds.parse::<i64>().ok().filter(|it| *it as u64 <= Shape::MAX_DURATION_SECONDS)?;
    let missing_digits = 9_usize.checked_sub(fraction.len())?;
    let nanos = fraction.parse::<i32>().ok()? * 10_i32.pow(missing_digits as u32);
    (rest == "s").then_some(if unsigned.is_some() { (-seconds, -nanos) } else { (seconds, nanos) })
}
