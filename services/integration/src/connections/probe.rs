//! Tries a connection against its provider.

use driftstack_kit::{Error, ErrorType, Result};

use super::Connection;
use super::config::{Config, Object};
use crate::{App, slack};

/// `Ok` is the test's `details`. An error becomes its `error`, with the facts as `details`.
pub async fn probe(app: &App, connection: &Connection) -> Result<Object> {
    match &connection.config {
        Config::Git(_) => Err(unsupported("Git")),
        Config::Ci(_) => Err(unsupported("CI")),
        Config::Slack(config) => {
            slack::post(app, &config.target, slack::TEST_LINE).await?;
            Ok(Object::new())
        }
    }
}

fn unsupported(kind: &str) -> Error {
    Error::new(ErrorType::CapabilityUnsupported, format!("A {kind} integration cannot be tested."))
}
