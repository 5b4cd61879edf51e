//! Which platform a command is for: the flags say, then the environment, then `.driftstack`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use driftstack_settings::Settings;

use crate::dev::{DEFAULT_DATA_DIR, Ready};
use crate::rest::Rest;

#[derive(clap::Args)]
#[command(next_help_heading = "Connection")]
pub struct Target {
    /// The gateway's address [env: DRIFTSTACK_URL]
    #[arg(long, global = true)]
    url: Option<String>,
    /// A staff key [env: DRIFTSTACK_STAFF_KEY]
    #[arg(long, global = true)]
    key: Option<String>,
    /// For staff-keys, secrets and outbox: settings with the service secret [env: DRIFTSTACK_CONFIG]
    #[arg(long, global = true, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The folder of a running `driftstack dev` [default: .driftstack]
    #[arg(long, global = true, value_name = "DIR")]
    data_dir: Option<PathBuf>,
}

impl Target {
    pub fn gateway(&self) -> Result<Rest> {
        ensure!(
            self.config.is_none(),
            "--config is for staff-keys, secrets and outbox; give --url and --key instead"
        );
        let url = self.url.clone().or_else(|| self.variable("DRIFTSTACK_URL"));
        let key = self.key.clone().or_else(|| self.variable("DRIFTSTACK_STAFF_KEY"));
        let (url, key) = match (url, key) {
            (Some(url), Some(key)) => (url, key),
            (Some(url), None) => {
                // A dev instance's key goes to that instance and nowhere else.
                let dev = Ready::read(self.data_dir())?;
                let dev = dev.filter(|dev| dev.url == url.trim_end_matches('/'));
                (url, dev.context("give a staff key with --key or DRIFTSTACK_STAFF_KEY")?.staff_key)
            }
            (None, key) => {
                let dev = self.dev("--url and --key")?;
                (dev.url, key.unwrap_or(dev.staff_key))
            }
        };
        Ok(Rest::new(&url)?.with_key(&key))
    }

    /// Settings with the service secret and the services' addresses.
    pub fn service_settings(&self) -> Result<Settings> {
        ensure!(
            self.url.is_none() && self.key.is_none(),
            "staff keys, secrets and outboxes are not managed through the gateway; give --config or --data-dir instead"
        );
        let file = self.config.clone().or_else(|| Some(self.variable("DRIFTSTACK_CONFIG")?.into()));
        if file.is_some() || self.variable("DRIFTSTACK_SECRETS__SERVICE").is_some() {
            return Settings::load(file.as_deref());
        }
        self.dev("--config")?.service_settings(self.data_dir())
    }

    /// Naming a data folder sets the environment aside, since that may lead to production.
    fn variable(&self, name: &str) -> Option<String> {
        std::env::var(name).ok().filter(|value| !value.is_empty() && self.data_dir.is_none())
    }

    fn data_dir(&self) -> &Path {
        self.data_dir.as_deref().unwrap_or(Path::new(DEFAULT_DATA_DIR))
    }

    fn dev(&self, flags: &str) -> Result<Ready> {
        Ready::read(self.data_dir())?.with_context(|| {
            let folder = self.data_dir().display();
            format!("no `driftstack dev` is running in {folder}: start one, or give {flags}")
        })
    }
}
