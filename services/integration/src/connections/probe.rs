//! Tries a connection against its provider.

use driftstack_api::Result;

use super::Connection;
use super::config::{self, Config, Object};
use crate::providers::{GitHost, plain};
use crate::{App, pipelines, slack};

/// `Ok` is the test's `details`. An error becomes its `error`, with the facts as `details`.
pub async fn probe(app: &App, connection: &Connection) -> Result<Object> {
    match &connection.config {
        Config::Git(config::GitHost::Plain(host)) => plain::probe(app, host).await,
        Config::Git(_) => GitHost::of(app, connection)?.probe().await,
        Config::Ci(_) => pipelines::probe(app, connection).await,
        Config::Slack(config) => {
            slack::post(app, &config.target, slack::TEST_LINE).await?;
            Ok(Object::new())
        }
    }
}
