//! Prometheus metrics. They are always kept, and served only if a listener is set for them.

use std::num::NonZeroU32;
use std::time::Duration;

use futures_util::future::join_all;
use http::StatusCode;
use prometheus::{
    HistogramOpts, HistogramVec, IntCounter, IntCounterVec, Opts, PullingGauge, Registry,
    TextEncoder,
};

use crate::overload::Limit;
use crate::probes::Collector;

const DURATION_BUCKETS: [f64; 14] =
    [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0];

/// The metrics of one gateway or service. Clones share them.
#[derive(Clone)]
pub struct Metrics {
    registry: Registry,
    requests: IntCounterVec,
    durations: HistogramVec,
    shed: IntCounterVec,
    collectors: Vec<Collector>,
}

impl Metrics {
    pub fn new(collectors: Vec<Collector>) -> anyhow::Result<Self> {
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
        Ok(Self { registry, requests, durations, shed, collectors })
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

    pub fn gauge(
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
        for collected in join_all(self.collectors.iter().map(|collect| collect())).await {
            for mut family in collected? {
                // The services of one process each have a series in the same families.
                match families.iter_mut().find(|known| known.name() == family.name()) {
                    Some(known) => known.mut_metric().extend(family.take_metric()),
                    None => families.push(family),
                }
            }
        }
        TextEncoder::new().encode_to_string(&families)
    }
}
