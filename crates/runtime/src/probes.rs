//! What a part of the platform adds to its process's readiness and metrics.

use std::sync::Arc;

use futures_util::future::BoxFuture;
use prometheus::proto::MetricFamily;
use tokio::sync::watch;

/// A process that runs several parts is probed and scraped at its gateway's address alone, so that
/// gateway is given the services' too.
#[derive(Clone, Default)]
pub struct Probes {
    pub dependency: Option<Dependency>,
    pub collectors: Vec<Collector>,
}

/// Something without which no call can be served.
#[derive(Clone)]
pub struct Dependency {
    /// Such as "The database".
    pub name: &'static str,
    pub answers: watch::Receiver<bool>,
}

/// Measures, at each scrape, what takes a query to know.
pub type Collector =
    Arc<dyn Fn() -> BoxFuture<'static, prometheus::Result<Vec<MetricFamily>>> + Send + Sync>;
