//! The settings of every binary: one TOML file over the shipped defaults, then the environment.
//!
//! `defaults.toml` describes each key.

mod check;
mod events;
mod load;
mod network;
mod plans;
mod secret;
mod sessions;
mod telemetry;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::num::{NonZeroU8, NonZeroU16, NonZeroU32, NonZeroU64};
use std::path::PathBuf;

use anyhow::Context;
pub use events::{Events, Webhooks};
pub use load::Source;
pub use network::Network;
pub use plans::{Meter, RateLimit, Tier};
pub use secret::Secret;
use serde::Deserialize;
pub use sessions::Sessions;
pub use telemetry::{LogFormat, Telemetry};
use url::Url;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    pub site: Site,
    pub database: Database,
    pub redis: Redis,
    pub secrets: Secrets,
    pub gateway: Gateway,
    pub services: Services,
    pub service_tls: Option<MutualTls>,
    pub shutdown: Shutdown,
    pub telemetry: Telemetry,
    pub mail: Mail,
    pub outbound: Outbound,
    pub git: Git,
    pub events: Events,
    pub webhooks: Webhooks,
    pub usage: Usage,
    pub accounts: Accounts,
    pub keys: Keys,
    pub sessions: Sessions,
    pub meters: BTreeMap<String, Meter>,
    pub tiers: BTreeMap<String, Tier>,
    #[serde(default)]
    pub mounts: BTreeMap<String, Mount>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Site {
    pub url: Url,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Database {
    pub url: Option<Secret>,
    pub max_connections: NonZeroU32,
    pub lock_timeout_seconds: NonZeroU16,
    pub statement_timeout_seconds: NonZeroU16,
    pub idle_transaction_timeout_seconds: NonZeroU16,
    pub migrate_on_start: bool,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Redis {
    pub url: Option<Secret>,
    pub authority: Option<PathBuf>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Secrets {
    pub service: Option<Secret>,
    pub sealing_keys: Vec<Secret>,
    pub audit_chain_key: Option<Secret>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Gateway {
    pub listen: SocketAddr,
    pub metrics_listen: Option<SocketAddr>,
    pub workers: Option<NonZeroU8>,
    pub default_locale: String,
    pub cors_origins: Vec<Url>,
    pub call_timeout_seconds: NonZeroU32,
    pub keep_alive_seconds: NonZeroU64,
    pub head_timeout_seconds: NonZeroU32,
    pub body_timeout_seconds: NonZeroU32,
    pub idle_timeout_seconds: NonZeroU32,
    pub max_calls: NonZeroU32,
    pub max_connections: NonZeroU32,
    pub max_streams_per_caller: usize,
    pub max_streams_per_account: usize,
    pub max_streams: usize,
    pub per_address_limits: bool,
    pub trusted_proxies: Vec<Network>,
    pub tls: Option<Tls>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tls {
    pub certificate: PathBuf,
    pub key: PathBuf,
}

/// What one side of mutual TLS shows, and whom it trusts.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MutualTls {
    pub certificate: PathBuf,
    pub key: PathBuf,
    pub authority: PathBuf,
    /// The name in every server's certificate, since replicas are dialled by address.
    #[serde(default = "MutualTls::default_server_name")]
    pub server_name: String,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shutdown {
    pub drain_seconds: u32,
}

/// One of Driftstack's own services. Its name is also its schema's, and its `upstream` in the protos.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Service {
    Team,
    Usage,
    Audit,
    Integration,
    Session,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Services {
    team: Endpoint,
    usage: Endpoint,
    audit: Endpoint,
    integration: Endpoint,
    session: Endpoint,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Endpoint {
    pub listen: SocketAddr,
    pub metrics_listen: Option<SocketAddr>,
    pub addresses: Vec<String>,
    pub database_url: Option<Secret>,
    pub max_calls: NonZeroU32,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mail {
    pub from: String,
    pub smtp_url: Option<Secret>,
    pub authority: Option<PathBuf>,
    pub directory: Option<PathBuf>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Outbound {
    pub allow_private_targets: bool,
    pub provider_timeout_seconds: NonZeroU32,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Git {
    pub cache_directory: Option<PathBuf>,
    pub max_clone_megabytes: NonZeroU32,
    pub max_cache_megabytes: NonZeroU32,
    pub timeout_seconds: NonZeroU32,
    pub author_name: String,
    pub author_email: String,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Usage {
    pub retention_days: NonZeroU16,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Accounts {
    pub default_tier: String,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Keys {
    pub extra_scopes: Vec<String>,
}

/// An operator's own gRPC service behind the gateway.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mount {
    /// A folder of proto files. Exactly one of this and `descriptor_set` is given.
    pub protos: Option<PathBuf>,
    pub descriptor_set: Option<PathBuf>,
    /// `host:port` of each replica, or of a name that resolves to them all.
    pub addresses: Vec<String>,
    /// Sent with every call, so that the service can tell the gateway from anyone else.
    pub secret: Secret,
    /// Callers' headers that are passed on to the service.
    #[serde(default)]
    pub request_headers: Vec<String>,
    /// The service's metadata that is passed on to callers, beside the usual headers.
    #[serde(default)]
    pub response_headers: Vec<String>,
    pub tls: Option<MutualTls>,
}

impl MutualTls {
    fn default_server_name() -> String {
        "driftstack".to_owned()
    }

    pub fn files(&self) -> Vec<PathBuf> {
        vec![self.certificate.clone(), self.key.clone(), self.authority.clone()]
    }
}

impl Service {
    pub const ALL: [Self; 5] =
        [Self::Team, Self::Usage, Self::Audit, Self::Integration, Self::Session];

    pub fn name(self) -> &'static str {
        match self {
            Self::Team => "team",
            Self::Usage => "usage",
            Self::Audit => "audit",
            Self::Integration => "integration",
            Self::Session => "session",
        }
    }
}

impl std::ops::Index<Service> for Services {
    type Output = Endpoint;

    fn index(&self, service: Service) -> &Endpoint {
        match service {
            Service::Team => &self.team,
            Service::Usage => &self.usage,
            Service::Audit => &self.audit,
            Service::Integration => &self.integration,
            Service::Session => &self.session,
        }
    }
}

impl std::ops::IndexMut<Service> for Services {
    fn index_mut(&mut self, service: Service) -> &mut Endpoint {
        match service {
            Service::Team => &mut self.team,
            Service::Usage => &mut self.usage,
            Service::Audit => &mut self.audit,
            Service::Integration => &mut self.integration,
            Service::Session => &mut self.session,
        }
    }
}

impl Settings {
    pub fn service_secret(&self) -> anyhow::Result<&Secret> {
        self.secrets.service.as_ref().context("the setting `secrets.service` is required")
    }

    pub fn database_url(&self, service: Service) -> anyhow::Result<&Secret> {
        let url = self.services[service].database_url.as_ref().or(self.database.url.as_ref());
        url.context("the setting `database.url` is required")
    }

    /// The setting that [`Self::database_url`] comes from, for messages.
    pub fn database_key(&self, service: Service) -> String {
        match self.services[service].database_url {
            Some(_) => format!("services.{}.database_url", service.name()),
            None => "database.url".to_owned(),
        }
    }

    /// Where the service's replicas are.
    pub fn addresses(&self, service: Service) -> Vec<String> {
        let endpoint = &self.services[service];
        if endpoint.addresses.is_empty() {
            return vec![endpoint.listen.to_string()];
        }
        endpoint.addresses.clone()
    }

    /// The tier of that name, or the default tier for an account whose own has left the settings.
    pub fn tier(&self, name: &str) -> driftstack_api::Result<&Tier> {
        let tier = self.tiers.get(name).or_else(|| self.tiers.get(&self.accounts.default_tier));
        tier.ok_or_else(|| {
            driftstack_api::Error::internal("the default tier is not in the settings")
        })
    }

    /// Whether a key may hold this scope.
    pub fn has_scope(&self, scope: &str) -> bool {
        driftstack_proto::scopes::BUILT_IN.contains(&scope)
            || self.keys.extra_scopes.iter().any(|own| own == scope)
    }

    /// A link to a page of the site: `link("/team/accept")`.
    pub fn link(&self, path: &str) -> String {
        format!("{}{path}", self.site.url.as_str().trim_end_matches('/'))
    }
}
