//! The meters that a request may name.

use driftstack_api::{Error, Result};
use driftstack_settings::Settings;

/// Refuses a request's field `meter` unless it is a meter's singular name.
pub fn check(settings: &Settings, name: &str) -> Result<()> {
    let meters = &settings.meters;
    if meters.contains_key(name) {
        return Ok(());
    }
    let reason = match meters.iter().find(|(_, meter)| meter.plural.as_deref() == Some(name)) {
        Some((singular, _)) => format!("must be the meter's singular name, `{singular}`"),
        None => "must be one of the `meters` in the settings".to_owned(),
    };
    Err(Error::invalid("meter", reason))
}
