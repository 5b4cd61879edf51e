//! A provider's signing keys.

use chrono::TimeDelta;
use driftstack_api::Result;
use driftstack_api::clock::Time;
use openidconnect::core::CoreJsonWebKeySet;
use tokio::sync::Mutex;

use super::Issuer;
use crate::sso::Reason;

/// Tokens that name unknown keys must not let anyone make us hammer a provider.
const REFETCH_INTERVAL: TimeDelta = TimeDelta::minutes(1);

/// The lock is held over a fetch, so that sign-ins which race share one.
#[derive(Default)]
pub struct Keys(Mutex<State>);

#[derive(Default)]
struct State {
    set: Option<CoreJsonWebKeySet>,
    refetched_at: Option<Time>,
}

impl Issuer {
    pub(super) async fn keys(&self) -> Result<CoreJsonWebKeySet> {
        let mut state = self.keys.0.lock().await;
        if state.set.is_none() {
            state.set = Some(self.fetch_keys().await?);
        }
        Ok(state.set.clone().unwrap_or_default())
    }

    /// For a token that the cached keys do not verify: the provider may have rotated them.
    pub(super) async fn newer_keys(&self) -> Result<CoreJsonWebKeySet> {
        let (mut state, now) = (self.keys.0.lock().await, self.clock.now());
        if state.refetched_at.is_none_or(|last| now - last >= REFETCH_INTERVAL) {
            state.refetched_at = Some(now);
            state.set = Some(self.fetch_keys().await?);
        }
        Ok(state.set.clone().unwrap_or_default())
    }

    async fn fetch_keys(&self) -> Result<CoreJsonWebKeySet> {
        self.transport.get_json(self.metadata.jwks_uri(), None).await.map_err(|cause| {
            Reason::DiscoveryFailed.error(format!("The provider's keys cannot be read: {cause}."))
        })
    }
}
