//! The settings of logs and traces.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow, ensure};
use http::{HeaderName, HeaderValue};
use serde::Deserialize;
use tracing_subscriber::EnvFilter;
use url::Url;

use super::Secret;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Telemetry {
    pub log_format: LogFormat,
    pub log_level: String,
    pub access_log: bool,
    /// A secret only so that a URL with a password, which is refused, is never quoted.
    pub otlp_endpoint: Option<Secret>,
    pub otlp_headers: BTreeMap<String, Secret>,
    pub sample_ratio: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LogFormat {
    Text,
    Json,
}

impl Telemetry {
    /// Where spans are posted, if anywhere.
    pub fn traces_url(&self) -> Result<Option<Url>> {
        const PATH: &str = "/v1/traces";
        let Some(endpoint) = &self.otlp_endpoint else { return Ok(None) };
        let url = Url::parse(endpoint.expose()).ok();
        let mut url =
            url.filter(|url| matches!(url.scheme(), "http" | "https")).ok_or_else(|| {
                anyhow!("the setting `telemetry.otlp_endpoint` must start with http:// or https://")
            })?;
        ensure!(
            url.username().is_empty() && url.password().is_none(),
            "the setting `telemetry.otlp_endpoint` must hold no credentials; \
             put them in `telemetry.otlp_headers`"
        );
        let base = url.path().trim_end_matches('/').trim_end_matches(PATH);
        url.set_path(&format!("{base}{PATH}"));
        Ok(Some(url))
    }

    pub(super) fn check(&self) -> Result<()> {
        // A filter would take a misspelt level for a module's name, and silence the whole log.
        let has_level = |part: &str| {
            let level = part.rsplit('=').next().unwrap_or_default().trim();
            !level.is_empty() && level.parse::<tracing::level_filters::LevelFilter>().is_ok()
        };
        ensure!(
            self.log_level.split(',').all(has_level) && EnvFilter::try_new(&self.log_level).is_ok(),
            "the setting `telemetry.log_level` must be error, warn, info, debug or trace, \
             or a list such as \"info,driftstack=debug\""
        );
        ensure!(
            (0.0..=1.0).contains(&self.sample_ratio),
            "the setting `telemetry.sample_ratio` must be from 0 to 1"
        );
        for (name, value) in &self.otlp_headers {
            ensure!(
                name.parse::<HeaderName>().is_ok() && value.expose().parse::<HeaderValue>().is_ok(),
                "each of `telemetry.otlp_headers` must be a header's name and one line of text"
            );
        }
        self.traces_url().map(drop)
    }
}
