//! What may be announced, and with how much notice. It does no I/O.

use chrono::{Months, TimeDelta};
use driftstack_api::clock::Time;
use driftstack_api::{Error, Result, clock};
use driftstack_proto::admin::v1::AnnounceDeprecationRequest;
use driftstack_proto::versions::{Registry, State, Subject};
use url::Url;

use crate::contract;

const NOTICE: TimeDelta = TimeDelta::days(90);
const FIELD_NOTICE: Months = Months::new(6);
/// Anything later is more likely a slip of the keyboard, and a sunset cannot be moved back.
const MAX_NOTICE: Months = Months::new(120);
/// It must fit on one line of a mail.
const MAX_GUIDE_BYTES: usize = 900;

pub fn subject(request: &AnnounceDeprecationRequest) -> Result<Subject> {
    let version = request.version.as_deref();
    match (version.map(contract::version).transpose()?, &request.operation, &request.field) {
        (None, None, Some(field)) => contract::field(field).map(Subject::Field),
        (_, _, Some(_)) => {
            Err(Error::invalid("field", "must come without `version` or `operation`"))
        }
        (_, Some(name), None) => match contract::operations(version, name)?.as_slice() {
            [operation, ..] if operation.is_never_sunset => Err(Error::invalid(
                "operation",
                "is never sunset: others keep its address for good",
            )),
            [it] => Ok(Subject::Operation { version: it.version.clone(), name: it.name().into() }),
            several => {
                let versions: Vec<_> = several.iter().map(|it| it.version.as_str()).collect();
                let reason = format!("is required, as the method is in {}", versions.join(" and "));
                Err(Error::invalid("version", reason))
            }
        },
        (Some(version), None, None) if version.state == State::Active => {
            Err(Error::invalid("version", "is the active one, which cannot be deprecated"))
        }
        (Some(version), None, None) => Ok(Subject::Version(version.name.clone())),
        (None, None, None) => {
            Err(Error::invalid("", "must have `version`, `operation` or `field`"))
        }
    }
}

/// The address in ASCII, as headers and mail need it.
pub fn guide_url(text: &str) -> Result<String> {
    let url = Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    let reason = match url {
        None => "must be an address that starts with https:// or http://",
        Some(url) if !url.username().is_empty() || url.password().is_some() => {
            "must not hold a user name or a password"
        }
        Some(url) if url.as_str().len() > MAX_GUIDE_BYTES => "is too long once it is escaped",
        Some(url) => return Ok(url.into()),
    };
    Err(Error::invalid("guide_url", reason))
}

/// `Sunset` has whole seconds, and nothing may end before the time that it gives.
pub fn sunset(asked: Time, now: Time) -> Result<Time> {
    if now.checked_add_months(MAX_NOTICE).is_none_or(|latest| asked > latest) {
        return Err(Error::invalid("sunset_at", "must be at most ten years from now"));
    }
    let seconds = asked.timestamp() + i64::from(asked.timestamp_subsec_nanos() > 0);
    Ok(Time::from_timestamp(seconds, 0).unwrap_or(asked))
}

pub fn check_notice(subject: &Subject, sunset: Time, now: Time) -> Result<()> {
    let (notice, earliest) = match subject {
        Subject::Field(_) => ("six months", now.checked_add_months(FIELD_NOTICE)),
        _ => ("90 days", now.checked_add_signed(NOTICE)),
    };
    let earliest = earliest.unwrap_or(Time::MAX_UTC);
    if sunset < earliest {
        let reason = format!("must give {notice} of notice: {} or later", clock::to_text(earliest));
        return Err(Error::invalid("sunset_at", reason));
    }
    Ok(())
}

/// Customers need somewhere to go. `passed` are the versions that are past their sunsets.
pub fn check_successor(registry: &Registry, passed: &[&str], version: &str) -> Result<()> {
    let mut served = registry.served(|name| passed.contains(&name));
    if served.any(|it| it.name == version) && served.next().is_some() {
        return Ok(());
    }
    Err(Error::conflict(format!(
        "No version after {version} is served yet. An older one must pass its sunset first."
    )))
}

/// To bring a version back must not push out one that has gone live in its place.
pub fn check_revival(registry: &Registry, passed: &[&str], version: &str) -> Result<()> {
    let after: Vec<_> = registry.served(|name| name != version && passed.contains(&name)).collect();
    let mut before = registry.served(|name| passed.contains(&name));
    match before.find(|old| after.iter().all(|it| it.name != old.name)) {
        None => Ok(()),
        Some(displaced) => Err(Error::conflict(format!(
            "{} has gone live since the sunset of {version}, and at most two versions are served.",
            displaced.name
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn six_months_are_calendar_months() {
        let (field, time) = (Subject::Field(String::new()), |text: &str| text.parse().unwrap());
        let now = time("2027-08-31T12:00:00Z");
        assert!(check_notice(&field, time("2028-02-29T12:00:00Z"), now).is_ok());
        assert!(check_notice(&field, time("2028-02-29T11:59:59Z"), now).is_err());
    }

    #[test]
    fn of_three_versions_the_second_waits_for_the_first_which_then_cannot_come_back() {
        let three = "versions = {v1.state = 'frozen', v2.state = 'frozen', v3.state = 'active'}";
        let registry = Registry::parse(three).unwrap();
        assert!(check_successor(&registry, &[], "v1").is_ok());
        assert!(check_successor(&registry, &[], "v2").is_err());
        assert!(check_successor(&registry, &["v1"], "v2").is_ok());
        assert!(check_revival(&registry, &[], "v1").is_ok());
        assert!(check_revival(&registry, &["v1"], "v1").is_err());
        assert!(check_revival(&registry, &["v1", "v2"], "v2").is_ok());
    }
}
