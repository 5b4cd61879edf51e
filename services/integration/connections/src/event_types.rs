//! The event types that can be subscribed to.

use driftstack_api::{Error, Result};
use driftstack_settings::Events;

use crate::notices;

pub const FEEDBACK_CREATED: &str = "feedback.created";

const ACCOUNT: [&str; 9] = [
    notices::CONNECTION_PAUSED.name,
    notices::ENDPOINT_FAILING.name,
    notices::ENDPOINT_PAUSED.name,
    notices::ENDPOINT_SWITCHED_OFF.name,
    "api_key.revoked",
    "quota.exceeded",
    "quota.warning_80pct",
    "session.completed",
    "session.failed",
];

/// What a Slack connection is sent unless it names its own.
pub const PLATFORM: [&str; 5] = [
    FEEDBACK_CREATED,
    "git.sync_failed",
    "version.created",
    "version.publish_failed",
    "version.published",
];

const MAX_QUOTED_CHARS: usize = 64;

/// Checks the request's list `field`, and gives each of its types once.
pub fn subscriptions(settings: &Events, field: &str, asked: &[String]) -> Result<Vec<String>> {
    let mut types = Vec::new();
    for (index, name) in asked.iter().enumerate() {
        let built_in = ACCOUNT.iter().chain(&PLATFORM).any(|known| known == name);
        if !built_in && !settings.extra_types.contains(name) {
            let reason = match name.as_str() {
                Events::TEST_TYPE => format!("must not be `{name}`, which only a test sends"),
                _ => format!(
                    "must be an event type, such as api_key.revoked, and there is no {}",
                    quote(name)
                ),
            };
            return Err(Error::invalid(format!("{field}[{index}]"), reason));
        }
        if !types.contains(name) {
            types.push(name.clone());
        }
    }
    Ok(types)
}

/// A name that a caller gave, made fit for an error.
pub fn quote(name: &str) -> String {
    let shown: String = name.chars().filter(|c| !c.is_control()).take(MAX_QUOTED_CHARS).collect();
    format!("`{shown}`")
}
