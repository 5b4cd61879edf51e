//! Prometheus metrics. They are always kept, and served only if a listener is set for them.

use std::num::NonZeroU32;
use std::slice;
use std::time::Duration;

use futures_util::future::join_all;
use http::StatusCode;
use prometheus::{
    GaugeVec, HistogramOpts, HistogramVec, IntCounter, IntCounterVec, Opts, PullingGauge, Registry,
    TextEncoder,
};
use tokio::time::timeout;

use crate::outbox;
use crate::overload::Limit;
use crate::resident::Resident;

const DURATION_BUCKETS: [f64; 14] =
    [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0];
/// How long a scrape waits for the outbox's figures before it goes without them.
const OUTBOX_TIMEOUT: Duration = Duration::from_secs(2);

/// The metrics of one gateway or service. Clones share them.
#[derive(Clone)]
pub struct Metrics {
    registry: Registry,
    requests: IntCounterVec,
    durations: HistogramVec,
    shed: IntCounterVec,
    outboxes: Vec<Resident>,
}

impl Metrics {
    /// Each scrape measures the backlog in `outboxes`.
    pub fn new(outboxes: &[Resident]) -> anyhow::Result<Self> {
        let requests = Opts::new("driftstack_requests_total", "Requests that were answered.");
        let requests = IntCounterVec::new(requests, &["method", "protocol", "status"])?;
        let durations = HistogramOpts::new(
            "driftstack_request_duration_seconds",
            "Time from a request's headers to its response's.",
        );
        let durations = HistogramVec::new(durations.buckets(DURATION_BUCKETS.into()), &["method"])?;
        let shed = Opts::new("driftstack_shed_total", "Calls that were refused for overload.");
        let shed = IntCounterVec::new(shed, &["limit"])?;
        let registry = Registry::new();
        registry.register(Box::new(shed.clone()))?;
        registry.register(Box::new(requests.clone()))?;
        registry.register(Box::new(durations.clone()))?;
        Ok(Self { registry, requests, durations, shed, outboxes: outboxes.to_vec() })
    }

    pub(crate) fn of_service(service: &Resident) -> anyhow::Result<Self> {
        let (metrics, pool) = (Self::new(slice::from_ref(service))?, service.pool.clone());
        let busy = move || f64::from(pool.size()) - pool.num_idle() as f64;
        metrics.gauge("database_connections_in_use", "The pool's busy connections.", busy)?;
        Ok(metrics)
    }

    /// Counts a request. No label may be a caller's own text, or the series would have no bound.
    pub fn observe(
        &self,
        method: &str,
        protocol: &'static str,
        status: StatusCode,
        took: Duration,
    ) {
        self.requests.with_label_values(&[method, protocol, status.as_str()]).inc();
        self.durations.with_label_values(&[method]).observe(took.as_secs_f64());
    }

    /// The cap of the setting `{section}.max_{unit}`, with its use and its refusals measured.
    pub fn limit(
        &self,
        what: &str,
        section: &str,
        unit: &str,
        max: NonZeroU32,
    ) -> anyhow::Result<Limit> {
        let setting = format!("{section}.max_{unit}");
        let shed = self.shed.with_label_values(&[unit]);
        let limit = Limit::new(what, &setting, max.get() as usize, Some(shed));
        self.gauge(&format!("open_{unit}"), &format!("What `{setting}` caps."), limit.gauge())?;
        Ok(limit)
    }

    pub(crate) fn counter(&self, name: &str, help: &str) -> prometheus::Result<IntCounter> {
        let counter = IntCounter::new(format!("driftstack_{name}"), help)?;
        self.registry.register(Box::new(counter.clone()))?;
        Ok(counter)
    }

    fn gauge(
        &self,
        name: &str,
        help: &str,
        read: impl Fn() -> f64 + Send + Sync + 'static,
    ) -> prometheus::Result<()> {
        let gauge = PullingGauge::new(format!("driftstack_{name}"), help, Box::new(read))?;
        self.registry.register(Box::new(gauge))
    }

    /// Every series, in Prometheus's text format.
    pub(crate) async fn scrape(&self) -> prometheus::Result<String> {
        let mut families = self.registry.gather();
        families.extend(self.measure_outboxes().await?.gather());
        TextEncoder::new().encode_to_string(&families)
    }

    /// Empty while the database is away, which is when the other metrics are needed most.
    async fn measure_outboxes(&self) -> prometheus::Result<Registry> {
        let registry = Registry::new();
        let gauge = |name: &str, help: &str| {
            let gauge =
                GaugeVec::new(Opts::new(format!("driftstack_outbox_{name}"), help), &["service"])?;
            registry.register(Box::new(gauge.clone())).map(|()| gauge)
        };
        let waiting = gauge("backlog", "Messages that wait for delivery.")?;
        let lag = gauge("lag_seconds", "The age of the oldest message that waits.")?;
        let parked = gauge("parked", "Messages that their receiver refused for good.")?;

        let backlogs =
            self.outboxes.iter().map(|it| timeout(OUTBOX_TIMEOUT, outbox::backlog(&it.pool)));
        for (resident, backlog) in self.outboxes.iter().zip(join_all(backlogs).await) {
            let Ok(Ok(backlog)) = backlog else { continue };
            let service = [resident.service.name()];
            waiting.with_label_values(&service).set(backlog.waiting as f64);
            lag.with_label_values(&service).set(backlog.lag_seconds);
            parked.with_label_values(&service).set(backlog.parked as f64);
        }
        Ok(registry)
    }
}
