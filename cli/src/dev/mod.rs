//! `driftstack dev`: the whole platform on one machine, from one data folder.

mod bootstrap;
mod demo;
mod folder;
mod settings;

use std::path::PathBuf;
use std::pin::pin;

use anyhow::{Context, Result};
use driftstack_api::Clock;
use driftstack_local::{Durability, Postgres, Redis};
use driftstack_runtime::process::{stop_signal, until_stopped};
use driftstack_settings::{Secret, Service, Settings};
use tokio::net::TcpListener;

use self::folder::Folder;
pub use self::folder::{DEFAULT_DATA_DIR, Ready};
use crate::{Platform, listen_on_loopback, output};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  driftstack dev --demo
  driftstack dev --port 0 --data-dir /tmp/trial    the address and keys are then in /tmp/trial/dev.json")]
pub struct Dev {
    /// Where the database, the secrets and outgoing mail are kept
    #[arg(long, value_name = "DIR", default_value = DEFAULT_DATA_DIR)]
    data_dir: PathBuf,
    /// The gateway's port on 127.0.0.1; 0 picks a free one
    #[arg(long, value_name = "N", default_value_t = 8080)]
    port: u16,
    /// Settings to lay over the defaults and DIR/driftstack.toml
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Let customers' URLs lead to loopback and private addresses, and use plain HTTP
    #[arg(long)]
    allow_private_targets: bool,
    /// Fill a fresh data folder with a sample team and 90 days of usage
    #[arg(long)]
    demo: bool,
}

impl Dev {
    /// Serves until SIGINT or SIGTERM. No process of its own is left when it returns.
    pub async fn run(self) -> Result<()> {
        let stop = stop_signal()?;
        let folder = Folder::open(&self.data_dir)?;
        let listener = listen_on_loopback(self.port).await.with_context(|| {
            format!("cannot use port {}; choose another with --port", self.port)
        })?;
        let mut settings = settings::load(&folder, self.config.as_deref(), listener.local_addr()?)?;
        settings.outbound.allow_private_targets |= self.allow_private_targets;

        let cluster = folder.postgres();
        if !cluster.exists() {
            tracing::info!("creating a database in {}", cluster.display());
        }
        let (postgres, redis) =
            tokio::try_join!(Postgres::start(&cluster, Durability::Full), Redis::start())?;
        settings.database.url = Some(Secret::new(postgres.url("postgres")));
        settings.redis.url = redis.as_ref().map(|redis| Secret::new(redis.url()));
        if redis.is_none() {
            tracing::info!("Redis is not installed, so every credential is checked in PostgreSQL");
        }

        let served = serve(&folder, settings, self.demo, listener, stop).await;
        if let Some(redis) = redis {
            redis.stop().await?;
        }
        served.and(postgres.stop().await)
    }
}

async fn serve(
    folder: &Folder,
    settings: Settings,
    demo: bool,
    listener: TcpListener,
    stop: impl Future<Output = ()>,
) -> Result<()> {
    let mut stop = pin!(stop);
    let start = async {
        let credentials = bootstrap::run(folder, &settings, demo).await?;
        anyhow::Ok((credentials, Platform::start(settings, Clock::system(), listener).await?))
    };
    let (credentials, platform) = tokio::select! {
        biased;
        () = &mut stop => return Ok(()),
        started = start => started?,
    };
    let settings = &platform.context().settings;
    let ready = Ready {
        url: platform.url().to_owned(),
        staff_key: credentials.staff_key,
        owner: credentials.owner,
        services: Service::ALL
            .map(|it| (it.name().to_owned(), settings.services[it].listen))
            .into(),
    };
    output::print(&welcome(folder, settings, &ready))?;
    let announcement = folder.announce(&ready)?;
    let outcome = until_stopped(stop, platform.failed()).await;
    drop(announcement);
    platform.stop().await;
    outcome
}

fn welcome(folder: &Folder, settings: &Settings, Ready { url, owner, .. }: &Ready) -> String {
    let mail = settings.mail.directory.as_ref();
    format!(
        "
Driftstack is serving {url}

  Owner    {email} ({id})
  API key  {key}
  Mail     {mail}

The owner's password and a staff key are in {ready_file}.
Open {url} in a browser to sign in to the console, or try:

  curl -H 'Authorization: Bearer {key}' {url}/v2/account/me

Press Ctrl-C to stop.",
        email = owner.email,
        id = owner.id,
        key = owner.key,
        mail = mail.map_or_else(|| "sent by SMTP".to_owned(), |path| path.display().to_string()),
        ready_file = folder.ready_file().display(),
    )
}
