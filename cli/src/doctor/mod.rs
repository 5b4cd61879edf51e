//! `driftstack doctor`: what is wrong with an install, and what to do about it.
//!
//! No check changes anything, and no finding holds a secret.

mod certificates;
mod databases;
mod peers;
mod programs;
mod report;
mod servers;
mod settings;

use anyhow::{Result, ensure};
use driftstack_settings::{Service, Settings};

use self::report::Report;
use crate::config::{Config, Part};
use crate::output::Output;

#[derive(clap::Args)]
#[command(after_help = "\
The exit status is 1 if a check fails. A warning leaves it at 0.

Examples:
  driftstack doctor --config /etc/driftstack/driftstack.toml
  driftstack doctor --config driftstack.toml --offline    before a restart with an edited file
  driftstack doctor --only audit --json                   where only driftstack-audit runs")]
pub struct Doctor {
    #[command(flatten)]
    config: Config,
    /// Check only what these binaries need, such as gateway,team
    #[arg(long, value_name = "PART", value_delimiter = ',')]
    only: Vec<Part>,
    /// Check the settings and the files that they name, and contact nothing
    #[arg(long)]
    offline: bool,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
}

impl Doctor {
    pub async fn run(self) -> Result<()> {
        let mut report = Report::new();
        let parts = if self.only.is_empty() { &Part::ALL[..] } else { &self.only };
        if let Some(settings) = settings::check(&mut report, &self.config, parts) {
            certificates::check(&mut report, &settings, parts);
            if !self.offline {
                check_surroundings(&mut report, &settings, parts).await;
            }
        }
        let failures = report.failures();
        report.show(Output { json: self.json })?;
        ensure!(failures == 0, "{failures} of the checks failed");
        Ok(())
    }
}

async fn check_surroundings(report: &mut Report, settings: &Settings, parts: &[Part]) {
    let has = |service| parts.contains(&Part::Service(service));
    let has_gateway = parts.contains(&Part::Gateway);
    let services: Vec<_> = Service::ALL.into_iter().filter(|&service| has(service)).collect();
    databases::check(report, settings, &services).await;
    if has_gateway || has(Service::Team) {
        report.check("redis", servers::redis(settings)).await;
    }
    if has(Service::Team) {
        report.check("mail", servers::mail(settings)).await;
    }
    if has(Service::Integration) {
        report.check("git", programs::git(settings)).await;
    }
    if has(Service::Session) {
        report.check("chromedriver", programs::chromedriver(settings)).await;
    }
    if has_gateway {
        peers::check_gateway(report, settings).await;
    }
    peers::check_services(report, settings).await;
}
