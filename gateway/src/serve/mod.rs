//! HTTP itself: connections, the headers of every response, and the record of each request.

mod client;
mod connection;
mod cors;
mod heads;
mod listener;
mod request;
mod watch;

use std::sync::Arc;

use cors::Cors;
use driftstack_runtime::metrics::Metrics;
use driftstack_runtime::overload::Limit;
use driftstack_runtime::spans::Spans;
use driftstack_settings::{Network, Settings};
pub use listener::{accept, make_room_for_connections};
use watch::Timeouts;

use crate::call::Gateway;
use crate::locale::Locales;

pub const NAME: &str = "gateway";

/// What all connections share.
pub struct Server {
    gateway: Arc<Gateway>,
    locales: Locales,
    cors: Cors,
    metrics: Metrics,
    spans: Spans,
    access_log: bool,
    calls: Limit,
    connections: Limit,
    timeouts: Timeouts,
    trusted_proxies: Vec<Network>,
}

impl Server {
    pub fn new(
        settings: &Settings,
        gateway: Arc<Gateway>,
        metrics: Metrics,
        spans: Spans,
    ) -> anyhow::Result<Self> {
        let limit = |unit, max| metrics.limit("The gateway", NAME, unit, max);
        Ok(Self {
            gateway,
            locales: Locales::new(&settings.gateway.default_locale)?,
            cors: Cors::new(settings),
            spans,
            access_log: settings.telemetry.access_log,
            calls: limit("calls", settings.gateway.max_calls)?,
            connections: limit("connections", settings.gateway.max_connections)?,
            timeouts: Timeouts::new(&settings.gateway),
            trusted_proxies: settings.gateway.trusted_proxies.clone(),
            metrics,
        })
    }
}
