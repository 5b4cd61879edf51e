//! OpenID Connect: finding a provider, and learning from it who has signed in.

mod claims;
mod flow;
mod keys;
mod transport;

use std::sync::Arc;
use std::time::Duration;

use driftstack_api::{Clock, Result};
use driftstack_runtime::Context;
use keys::Keys;
use moka::sync::Cache;
use openidconnect::core::CoreProviderMetadata;
use transport::Transport;

use super::{Reason, quoted};
use crate::identity_providers::{Config, Provider, ProviderId};

/// A key that the provider has withdrawn is trusted for this long at most.
const CACHE_LIFETIME: Duration = Duration::from_secs(15 * 60);
const MAX_CACHED: u64 = 1000;

pub struct Oidc {
    transport: Transport,
    clock: Clock,
    /// By revision, so that a change holds at once on every replica.
    issuers: Cache<(ProviderId, i64), Arc<Issuer>>,
}

/// A provider whose discovery document has been read and checked.
pub(super) struct Issuer {
    config: Config,
    metadata: CoreProviderMetadata,
    keys: Keys,
    transport: Transport,
    clock: Clock,
}

impl Oidc {
    pub fn new(context: &Context) -> anyhow::Result<Self> {
        Ok(Self {
            transport: Transport::new(&context.settings)?,
            clock: context.clock.clone(),
            issuers: Cache::builder().max_capacity(MAX_CACHED).time_to_live(CACHE_LIFETIME).build(),
        })
    }

    pub(super) async fn discover(&self, provider: &Provider) -> Result<Arc<Issuer>> {
        let (key, config) = ((provider.id, provider.revision), provider.config.clone());
        if let Some(issuer) = self.issuers.get(&key) {
            return Ok(issuer);
        }
        let metadata =
            self.transport.get_json(&config.discovery_url(), None).await.map_err(|cause| {
                Reason::DiscoveryFailed
                    .error(format!("The discovery document cannot be read: {cause}."))
            })?;
        self.check(&config, &metadata)?;
        let (transport, clock) = (self.transport.clone(), self.clock.clone());
        let issuer = Issuer { config, metadata, keys: Keys::default(), transport, clock };
        Ok(self.issuers.get_with(key, || Arc::new(issuer)))
    }

    fn check(&self, config: &Config, metadata: &CoreProviderMetadata) -> Result<()> {
        if **metadata.issuer() != config.issuer {
            return Err(Reason::IssuerMismatch.error(format!(
                "The discovery document names the issuer {}. The provider's `issuer` must be exactly that.",
                quoted(metadata.issuer())
            )));
        }
        // A page will navigate to the first of these, so it must not be `javascript:`.
        for (name, url) in [
            ("authorization_endpoint", Some(metadata.authorization_endpoint().url())),
            ("token_endpoint", metadata.token_endpoint().map(|endpoint| endpoint.url())),
        ] {
            url.map_or(Err("is missing"), |url| self.transport.check_url(url)).map_err(
                |fault| {
                    Reason::DiscoveryFailed
                        .error(format!("The discovery document's `{name}` {fault}."))
                },
            )?;
        }
        Ok(())
    }
}
