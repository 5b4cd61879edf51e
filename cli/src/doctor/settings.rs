//! The settings themselves.

use std::io;

use driftstack_settings::{Service, Settings};

use super::report::{Finding, Report};
use crate::config::{self, Config, Part};

/// Gives the settings, if they are whole enough for the other checks.
pub fn check(report: &mut Report, config: &Config, parts: &[Part]) -> Option<Settings> {
    let settings = match load(config, parts) {
        Ok(settings) => settings,
        Err(finding) => {
            report.add("settings", finding);
            return None;
        }
    };
    let source = match &config.file {
        Some(file) => format!("read from {} and the environment", file.display()),
        None => "read from the environment".to_owned(),
    };
    report.add("settings", Finding::ok(source));
    report.add("site", site(&settings));
    if settings.outbound.allow_private_targets {
        let risk = "customers' URLs may lead to this machine and its private networks";
        report.add("outbound", Finding::warn(risk, "turn `outbound.allow_private_targets` off"));
    }
    Some(settings)
}

fn load(config: &Config, parts: &[Part]) -> Result<Settings, Finding> {
    let settings = config.load().map_err(|error| {
        let cause = error.downcast_ref::<io::Error>().map(io::Error::kind);
        let remedy = match cause {
            Some(io::ErrorKind::PermissionDenied) => "run this as the file's owner",
            _ => "correct it; defaults.toml describes every setting",
        };
        Finding::fail(error, remedy)
    })?;
    if let Some(missing) = config::missing(&settings, parts) {
        return Err(Finding::fail(missing, config.remedy()));
    }
    if parts.contains(&Part::Service(Service::Team)) {
        if settings.mail.smtp_url.is_some() && settings.mail.directory.is_some() {
            let cause = "`mail.smtp_url` and `mail.directory` are both set";
            return Err(Finding::fail(cause, "keep one"));
        }
        driftstack_team::check_sender(&settings).map_err(|it| Finding::fail(it, "correct it"))?;
    }
    Ok(settings)
}

fn site(settings: &Settings) -> Finding {
    let url = &settings.site.url;
    let origin = url.origin().ascii_serialization();
    if url.scheme() == "https" {
        return Finding::ok(format!("links in mail lead to {origin}"));
    }
    Finding::warn(
        format!("links in mail lead to {origin}, in plain HTTP"),
        "set `site.url` to the https:// address that customers use",
    )
}
