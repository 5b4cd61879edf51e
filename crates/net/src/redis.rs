//! The connection to Redis, which holds nothing that cannot be lost.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use anyhow::{Context, anyhow};
use driftstack_runtime::crypto;
use driftstack_runtime::running::spawn_restarting;
use driftstack_settings::{Secret, Settings};
use redis::aio::{ConnectionManager, ConnectionManagerConfig};
use redis::{FromRedisValue, RedisResult, TlsCertificates};
pub use redis::{Script, ScriptInvocation};
use tokio::time::timeout;

use crate::tls;

/// The longest that a call waits for Redis.
const TIMEOUT: Duration = Duration::from_millis(500);
const PROBE_INTERVAL: Duration = Duration::from_millis(250);

/// After a failure, calls fail at once until a probe in the background gets an answer.
#[derive(Clone)]
pub struct Redis {
    connection: ConnectionManager,
    state: Arc<State>,
}

#[derive(Default)]
struct State {
    down: AtomicBool,
    outages: AtomicU64,
}

impl Redis {
    /// `None` if the settings name no Redis. It connects on first use.
    pub fn new(settings: &Settings) -> anyhow::Result<Option<Self>> {
        let Some(url) = &settings.redis.url else { return Ok(None) };
        let client = client(url, settings.redis.authority.as_deref())?;
        let config = ConnectionManagerConfig::new()
            .set_number_of_retries(0)
            .set_connection_timeout(Some(TIMEOUT))
            .set_response_timeout(Some(TIMEOUT));
        let connection = ConnectionManager::new_lazy_with_config(client, config)?;
        Ok(Some(Self { connection, state: Arc::default() }))
    }

    /// Runs a script. `None` means that it may or may not have run.
    pub async fn run<T: FromRedisValue>(&self, script: &ScriptInvocation<'_>) -> Option<T> {
        if self.state.down.load(Ordering::Relaxed) {
            return None;
        }
        let cause = match timeout(TIMEOUT, script.invoke_async(&mut self.connection.clone())).await
        {
            Ok(Ok(value)) => return Some(value),
            Ok(Err(error)) => error.to_string(),
            Err(_) => "timed out".to_owned(),
        };
        if !self.state.down.swap(true, Ordering::Relaxed) {
            tracing::warn!("Redis is unavailable; going on without it: {cause}");
            self.state.outages.fetch_add(1, Ordering::Relaxed);
            let redis = self.clone();
            spawn_restarting(move || redis.clone().probe(cause.clone()));
        }
        None
    }

    /// Runs a script that does nothing, and gives the cause if it cannot.
    pub async fn check(&self) -> RedisResult<()> {
        redis::cmd("EVAL").arg("return").arg(0).query_async(&mut self.connection.clone()).await
    }

    /// How often Redis has been lost. It may have come back with older data.
    pub fn outages(&self) -> u64 {
        self.state.outages.load(Ordering::Relaxed)
    }

    /// Logs each new cause once: the first may be only a time-out, with a bad certificate behind it.
    async fn probe(mut self, cause: String) {
        let mut logged = HashSet::from([cause]);
        // Two of the clones are the probe's own.
        while Arc::strong_count(&self.state) > 2 {
            tokio::time::sleep(PROBE_INTERVAL).await;
            let ping: RedisResult<()> = redis::cmd("PING").query_async(&mut self.connection).await;
            let Err(error) = ping else {
                tracing::info!("Redis is back");
                self.state.down.store(false, Ordering::Relaxed);
                return;
            };
            if logged.insert(error.to_string()) {
                tracing::warn!("Redis is still unavailable: {error}");
            }
        }
    }
}

/// A client that trusts `authority` alone, if there is one. No error quotes the URL.
pub fn client(url: &Secret, authority: Option<&Path>) -> anyhow::Result<redis::Client> {
    crypto::install_tls_provider();
    let client = redis::Client::open(url.expose())
        .map_err(|_| anyhow!("the setting `redis.url` is not a Redis URL"))?;
    let Some(authority) = authority else { return Ok(client) };
    let pem = tls::pem::authority(authority).context("cannot use the setting `redis.authority`")?;
    let certificates = TlsCertificates { client_tls: None, root_cert: Some(pem.into()) };
    redis::Client::build_with_tls(url.expose(), certificates)
        .map_err(|_| anyhow!("with `redis.authority`, `redis.url` must start with rediss://"))
}
