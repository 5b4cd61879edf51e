//! Upgrades: what a release stored opens whole, and its binaries serve on through a migration.

mod columns;
mod migrations;
mod release;
mod scene;
mod stored;

use std::path::Path;

use driftstack::{Platform, listen_on_loopback};
use driftstack_api::Clock;
use driftstack_settings::{Settings, Source};

/// The whole platform, on layers of TOML. Its clock is set before any clean-up can run.
async fn start(layers: &[&str], mail: &Path, clock: Clock) -> Platform {
    let mut settings = settings(layers);
    settings.mail.directory = Some(mail.to_owned());
    Platform::start(settings, clock, listen_on_loopback(0).await.unwrap()).await.unwrap()
}

fn settings(layers: &[&str]) -> Settings {
    Settings::from_sources(layers.iter().map(|text| Source::Text(text))).unwrap()
}
