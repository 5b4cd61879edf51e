//! Checks of email addresses and of the well-known types.

use prost_reflect::{DynamicMessage, ReflectMessage};

pub(super) const TIMESTAMP: &str = "google.protobuf.Timestamp";

/// The address trimmed and in lower case, if it is one that mail can be sent to.
///
/// The local part is a dot-atom of ASCII. The domain is a DNS name, in any script.
pub fn normalize_email(text: &str) -> Option<String> {
    let email = text.trim().to_lowercase();
    let (local, domain) = email.rsplit_once('@')?;
    let atom = |atom: &str| {
        let allowed = |c: char| c.is_ascii_alphanumeric() || "!#$%&'*+-/=?^_`{|}~".contains(c);
        !atom.is_empty() && atom.chars().all(allowed)
    };
    let label = |label: &str| {
        (1..=63).contains(&label.len())
            && label.trim_matches('-').len() == label.len()
            && label.chars().all(|c| c == '-' || c.is_alphanumeric())
    };
    let valid = email.len() <= 254
        && local.len() <= 64
        && local.split('.').all(atom)
        && domain.split('.').all(label)
        && matches!(url::Host::parse(domain), Ok(url::Host::Domain(_)));
    valid.then_some(email)
}

/// Refuses values that binary protobuf can carry and JSON cannot.
pub(super) fn check_well_known(message: &DynamicMessage) -> Result<(), &'static str> {
    let field = |number| message.get_field_by_number(number);
    match message.descriptor().full_name() {
        TIMESTAMP => {
            let seconds = field(1).and_then(|value| value.as_i64()).unwrap_or_default();
            let nanos = field(2).and_then(|value| value.as_i32()).unwrap_or_default();
            check_time(seconds, nanos)
        }
        "google.protobuf.Value" => {
            let number = field(2).and_then(|value| value.as_f64()).unwrap_or_default();
            if number.is_finite() { Ok(()) } else { Err("must be a finite number") }
        }
        _ => Ok(()),
    }
}

pub(super) fn check_time(seconds: i64, nanos: i32) -> Result<(), &'static str> {
    let valid = (-62_135_596_800..=253_402_300_799).contains(&seconds)
        && (0..1_000_000_000).contains(&nanos);
    if valid { Ok(()) } else { Err("must be a time in the years 1 to 9999") }
}
