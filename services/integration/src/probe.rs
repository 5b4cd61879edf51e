//! Tries a connection against its provider, with the library that speaks to that kind.

use std::sync::Arc;

use driftstack_api::Result;
use driftstack_connections::connections::config::{self, Config, Object};
use driftstack_connections::connections::{Connection, Probe};
use driftstack_events::slack;
use driftstack_providers::pipelines;
use driftstack_providers::providers::{GitHost, plain};

pub struct AnyProvider {
    pub events: Arc<driftstack_events::App>,
    pub providers: Arc<driftstack_providers::App>,
}

#[tonic::async_trait]
impl Probe for AnyProvider {
    async fn probe(&self, connection: &Connection) -> Result<Object> {
        match &connection.config {
            Config::Git(config::GitHost::Plain(host)) => plain::probe(&self.providers, host).await,
            Config::Git(_) => GitHost::of(&self.providers, connection)?.probe().await,
            Config::Ci(_) => pipelines::probe(&self.providers, connection).await,
            Config::Slack(config) => {
                slack::post(&self.events, &config.target, slack::TEST_LINE).await?;
                Ok(Object::new())
            }
        }
    }
}
