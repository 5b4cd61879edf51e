//! The event types that can be subscribed to.

use driftstack_api::{Error, EventType, Result};
use driftstack_settings::Events;

/// What a Slack connection is sent unless it names its own.
pub const PLATFORM: [EventType; 5] = [
    EventType::FeedbackCreated,
    EventType::GitSyncFailed,
    EventType::VersionCreated,
    EventType::VersionPublishFailed,
    EventType::VersionPublished,
];

const MAX_QUOTED_CHARS: usize = 64;

/// Checks the request's list `field`, and gives each of its types once.
pub fn subscriptions(settings: &Events, field: &str, asked: &[String]) -> Result<Vec<String>> {
    let mut types = Vec::new();
    for (index, name) in asked.iter().enumerate() {
        if EventType::from_name(name).is_none() && !settings.extra_types.contains(name) {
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
