//! The rules that tie one setting to another.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use driftstack_proto::rules::DEFAULT_BUCKET;

use super::{Events, Secret, Service, Settings};

const MIN_SECRET_LEN: usize = 32;

impl Settings {
    pub(super) fn check(&self) -> Result<()> {
        self.check_secrets()?;
        self.check_plans()?;
        self.check_events()?;
        self.check_git()?;
        self.telemetry.check()?;
        self.check_addresses()
    }

    fn check_secrets(&self) -> Result<()> {
        let secrets = &self.secrets;
        let own = (secrets.service.iter().map(|secret| ("service", secret)))
            .chain(secrets.sealing_keys.iter().map(|secret| ("sealing_keys", secret)))
            .chain(secrets.audit_chain_key.iter().map(|secret| ("audit_chain_key", secret)));
        let own: Vec<_> = own.collect();
        for (name, secret) in &own {
            check_secret(&format!("secrets.{name}"), secret)?;
        }
        for (name, mount) in &self.mounts {
            check_secret(&format!("mounts.{name}.secret"), &mount.secret)?;
            ensure!(
                !own.iter().any(|(_, secret)| secret.expose() == mount.secret.expose()),
                "the setting `mounts.{name}.secret` must differ from those in `secrets`"
            );
        }
        Ok(())
    }

    fn check_plans(&self) -> Result<()> {
        let mut totals_keys = BTreeSet::new();
        for (name, meter) in &self.meters {
            for key in [name].into_iter().chain(&meter.plural) {
                check_name(&format!("meters.{name}"), key, "_")?;
                ensure!(totals_keys.insert(key), "two meters use the name `{key}`");
            }
        }
        for scope in &self.keys.extra_scopes {
            check_name("keys.extra_scopes", scope, "_-:.")?;
        }
        for (name, tier) in &self.tiers {
            check_name(&format!("tiers.{name}"), name, "_-")?;
            ensure!(
                tier.rate_limits.contains_key(DEFAULT_BUCKET),
                "the setting `tiers.{name}.rate_limits.{DEFAULT_BUCKET}` is required"
            );
            for (meter, quota) in &tier.quotas {
                let key = format!("tiers.{name}.quotas.{meter}");
                ensure!(
                    self.meters.contains_key(meter),
                    "the setting `{key}` names no meter in `meters`"
                );
                ensure!(*quota >= 0, "the setting `{key}` must not be negative");
            }
        }
        let default_tier = &self.accounts.default_tier;
        ensure!(
            self.tiers.contains_key(default_tier),
            "the setting `accounts.default_tier` is `{default_tier}`, which is not in `tiers`"
        );
        Ok(())
    }

    fn check_events(&self) -> Result<()> {
        for name in &self.events.extra_types {
            check_name("events.extra_types", name, "_-.")?;
            ensure!(
                name != Events::TEST_TYPE,
                "`{name}` in the setting `events.extra_types` is kept for test sends"
            );
        }
        Ok(())
    }

    fn check_git(&self) -> Result<()> {
        let git = &self.git;
        for (key, text) in [("author_name", &git.author_name), ("author_email", &git.author_email)]
        {
            ensure!(
                !text.trim().is_empty()
                    && !text.contains(|c: char| c.is_control() || "<>".contains(c)),
                "the setting `git.{key}` must be one line of text, with no < or >"
            );
        }
        ensure!(
            git.max_clone_megabytes <= git.max_cache_megabytes,
            "the setting `git.max_clone_megabytes` must not be over `git.max_cache_megabytes`"
        );
        Ok(())
    }

    fn check_addresses(&self) -> Result<()> {
        let web = |url: &url::Url| matches!(url.scheme(), "http" | "https");
        ensure!(web(&self.site.url), "the setting `site.url` must start with http:// or https://");
        ensure!(
            self.gateway.cors_origins.iter().all(|url| web(url) && url.path() == "/"),
            "each of `gateway.cors_origins` must be a scheme and a host, such as https://app.example.com"
        );
        for service in Service::ALL {
            let key = format!("services.{}.addresses", service.name());
            check_host_ports(&key, &self.services[service].addresses)?;
        }
        for (name, mount) in &self.mounts {
            ensure!(!mount.addresses.is_empty(), "the setting `mounts.{name}.addresses` is empty");
            check_host_ports(&format!("mounts.{name}.addresses"), &mount.addresses)?;
            ensure!(
                mount.protos.is_some() != mount.descriptor_set.is_some(),
                "`mounts.{name}` needs exactly one of `protos` and `descriptor_set`"
            );
        }
        Ok(())
    }
}

fn check_secret(key: &str, secret: &Secret) -> Result<()> {
    let text = secret.expose();
    ensure!(
        text.len() >= MIN_SECRET_LEN && text.bytes().all(|byte| byte.is_ascii_graphic()),
        "the setting `{key}` must be at least {MIN_SECRET_LEN} ASCII characters with no spaces; \
         `openssl rand -hex 32` makes one"
    );
    Ok(())
}

fn check_name(key: &str, name: &str, marks: &str) -> Result<()> {
    let allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || marks.contains(c);
    ensure!(
        (1..=64).contains(&name.len()) && name.chars().all(allowed),
        "`{name}` in the setting `{key}` must be 1 to 64 lower-case letters, digits or any of `{marks}`"
    );
    Ok(())
}

fn check_host_ports(key: &str, addresses: &[String]) -> Result<()> {
    for address in addresses {
        let valid = address.rsplit_once(':').is_some_and(|(host, port)| {
            !host.is_empty() && !host.contains(['/', ' ']) && port.parse::<u16>().is_ok()
        });
        ensure!(valid, "`{address}` in the setting `{key}` must be host:port, with no scheme");
    }
    Ok(())
}
