//! An outbox's backlog, as metrics.

use std::sync::Arc;
use std::time::Duration;

use driftstack_runtime::probes::Collector;
use driftstack_settings::Service;
use prometheus::proto::MetricFamily;
use prometheus::{Gauge, Opts, Registry};
use sqlx::PgPool;
use tokio::time::timeout;

use super::store;

/// How long a scrape waits for the figures before it goes without them.
const TIMEOUT: Duration = Duration::from_secs(2);

pub fn collector(service: Service, pool: PgPool) -> Collector {
    Arc::new(move || Box::pin(measure(service, pool.clone())))
}

/// Empty while the database is away, which is when the other metrics are needed most.
async fn measure(service: Service, pool: PgPool) -> prometheus::Result<Vec<MetricFamily>> {
    let Ok(Ok(backlog)) = timeout(TIMEOUT, store::backlog(&pool)).await else {
        return Ok(Vec::new());
    };
    let registry = Registry::new();
    for (name, help, value) in [
        ("backlog", "Messages that wait for delivery.", backlog.waiting as f64),
        ("lag_seconds", "The age of the oldest message that waits.", backlog.lag_seconds),
        ("parked", "Messages that their receiver refused for good.", backlog.parked as f64),
    ] {
        let options = Opts::new(format!("driftstack_outbox_{name}"), help);
        let gauge = Gauge::with_opts(options.const_label("service", service.name()))?;
        gauge.set(value);
        registry.register(Box::new(gauge))?;
    }
    Ok(registry.gather())
}
