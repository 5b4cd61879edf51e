//! `driftstack serve`: the whole platform in one process, on the operator's own PostgreSQL.

use std::pin::pin;

use anyhow::{Result, bail};
use driftstack_runtime::process::{stop_signal, until_stopped};

use crate::Platform;
use crate::config::{self, Config, Part};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  driftstack serve --config /etc/driftstack/driftstack.toml
  DRIFTSTACK_GATEWAY__LISTEN=0.0.0.0:8080 driftstack serve --config driftstack.toml")]
pub struct Serve {
    #[command(flatten)]
    config: Config,
}

impl Serve {
    /// Serves until SIGINT or SIGTERM, or until a task dies.
    pub async fn run(self) -> Result<()> {
        let mut stop = pin!(stop_signal()?);
        let settings = self.config.load()?;
        if let Some(missing) = config::missing(&settings, &Part::ALL) {
            bail!("{missing}: {}", self.config.remedy());
        }
        // A start may wait for another process's migration.
        let platform = tokio::select! {
            () = &mut stop => return Ok(()),
            started = Platform::start_as_configured(settings) => started?,
        };
        tracing::info!("driftstack is listening on {}", platform.context().settings.gateway.listen);
        let outcome = until_stopped(stop, platform.failed()).await;
        tracing::info!("stopping");
        platform.stop().await;
        outcome
    }
}
