//! A span for each request that is served, sent to an OpenTelemetry collector over OTLP/HTTP.
//!
//! Spans wait in a bounded queue for a thread of their own. No request ever waits for the collector.

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::Context as _;
use driftstack_settings::Telemetry;
use http::StatusCode;
use opentelemetry::trace::{SpanContext, SpanKind, Status, TraceFlags, TraceState};
use opentelemetry::{InstrumentationScope, KeyValue, Value};
use opentelemetry_otlp::{Protocol, WithExportConfig, WithHttpConfig};
use opentelemetry_sdk::Resource;
use opentelemetry_sdk::error::OTelSdkResult;
use opentelemetry_sdk::trace::{
    BatchConfigBuilder, BatchSpanProcessor, SpanData, SpanExporter, SpanProcessor,
};
use prometheus::IntCounter;
use tokio::task::spawn_blocking;
use url::Url;

use crate::Running;
use crate::metrics::Metrics;
use crate::running::LAST_GRACE;
use crate::throttle::Throttle;
use crate::trace::Trace;

const MAX_WAITING: usize = 4096;
const EXPORT_INTERVAL: Duration = Duration::from_secs(1);
const EXPORT_TIMEOUT: Duration = Duration::from_secs(10);

/// Without a collector in the settings, it does nothing.
pub struct Spans(Option<Arc<Recorder>>);

struct Recorder {
    queue: BatchSpanProcessor,
    sample_ratio: f64,
    recorded: IntCounter,
}

/// It ends when it is dropped, so the spans of a call that was abandoned still have their parent.
pub struct Span {
    recorder: Arc<Recorder>,
    data: Option<Box<SpanData>>,
}

impl Spans {
    /// `name` is "gateway" or a service's. What waits is sent when the rest of `running` has ended.
    pub async fn start(
        settings: &Telemetry,
        name: &str,
        metrics: &Metrics,
        running: &mut Running,
    ) -> anyhow::Result<Self> {
        let Some(url) = settings.traces_url()? else { return Ok(Self(None)) };
        let recorded = metrics.counter("spans_recorded_total", "Spans that were sampled.")?;
        let exported = metrics.counter("spans_exported_total", "Spans that the collector took.")?;
        let own = settings.clone();
        // A blocking client cannot be made on an async thread.
        let otlp = spawn_blocking(move || otlp(&own, &url)).await?;
        let otlp = otlp.context("cannot use the setting `telemetry.otlp_endpoint`")?;
        let batches = BatchConfigBuilder::default()
            .with_max_queue_size(MAX_WAITING)
            .with_scheduled_delay(EXPORT_INTERVAL);
        let exporter = Exporter { otlp, exported, warnings: Throttle::default() };
        let mut queue = BatchSpanProcessor::new(exporter, batches.build());
        let resource = Resource::builder()
            .with_service_name(format!("driftstack-{name}"))
            .with_attribute(KeyValue::new("service.version", env!("CARGO_PKG_VERSION")));
        queue.set_resource(&resource.build());

        let recorder = Arc::new(Recorder { queue, sample_ratio: settings.sample_ratio, recorded });
        let flushed = recorder.clone();
        running.spawn_last(|ended| async move {
            ended.cancelled().await;
            let _ = spawn_blocking(move || flushed.queue.shutdown_with_timeout(LAST_GRACE)).await;
        });
        Ok(Self(Some(recorder)))
    }

    /// Begins the request's span if its trace is sampled, and makes it the parent of onward calls.
    pub fn begin(&self, trace: &mut Trace, name: &str) -> Option<Span> {
        let recorder = self.0.as_ref()?;
        let ids = trace.sample(recorder.sample_ratio)?;
        let now = SystemTime::now();
        let data = SpanData {
            span_context: SpanContext::new(
                ids.trace.into(),
                ids.span.into(),
                TraceFlags::SAMPLED,
                false,
                TraceState::default(),
            ),
            parent_span_id: ids.parent.into(),
            parent_span_is_remote: ids.parent != 0,
            span_kind: SpanKind::Server,
            name: name.to_owned().into(),
            start_time: now,
            end_time: now,
            attributes: vec![KeyValue::new("driftstack.request_id", trace.request_id().to_owned())],
            dropped_attributes_count: 0,
            events: Default::default(),
            links: Default::default(),
            status: Status::Unset,
            instrumentation_scope: InstrumentationScope::builder("driftstack").build(),
        };
        Some(Span { recorder: recorder.clone(), data: Some(Box::new(data)) })
    }
}

impl Span {
    pub fn set(&mut self, key: &'static str, value: impl Into<Value>) {
        if let Some(data) = &mut self.data {
            data.attributes.push(KeyValue::new(key, value));
        }
    }

    /// Ends the span of a request that was answered. The arguments are the metrics' labels.
    pub fn end(mut self, method: &str, protocol: &'static str, status: StatusCode) {
        self.set("driftstack.protocol", protocol);
        self.set("driftstack.status", i64::from(status.as_u16()));
        let Some(data) = &mut self.data else { return };
        if !method.is_empty() {
            data.name = method.to_owned().into();
        }
        if status.is_server_error() {
            data.status = Status::error(status.to_string());
        }
    }
}

impl Drop for Span {
    fn drop(&mut self) {
        if let Some(mut data) = self.data.take() {
            data.end_time = SystemTime::now();
            self.recorder.recorded.inc();
            self.recorder.queue.on_end(*data);
        }
    }
}

fn otlp(settings: &Telemetry, url: &Url) -> anyhow::Result<opentelemetry_otlp::SpanExporter> {
    crate::crypto::install_tls_provider();
    let roots = if url.scheme() == "https" { crate::crypto::system_roots() } else { &[] };
    // The headers are secrets, which a redirect would carry elsewhere.
    let client = reqwest::blocking::Client::builder()
        .no_proxy()
        .redirect(reqwest::redirect::Policy::none())
        .timeout(EXPORT_TIMEOUT)
        .tls_certs_only(roots.iter().cloned());
    let headers = settings.otlp_headers.iter();
    let headers = headers.map(|(name, value)| (name.clone(), value.expose().to_owned()));
    let exporter = opentelemetry_otlp::SpanExporter::builder()
        .with_http()
        .with_http_client(client.build()?)
        .with_protocol(Protocol::HttpBinary)
        .with_endpoint(url.as_str())
        .with_timeout(EXPORT_TIMEOUT)
        .with_headers(headers.collect());
    Ok(exporter.build()?)
}

/// Counts and logs what the SDK would keep to itself.
#[derive(Debug)]
struct Exporter {
    otlp: opentelemetry_otlp::SpanExporter,
    exported: IntCounter,
    warnings: Throttle,
}

impl SpanExporter for Exporter {
    async fn export(&self, batch: Vec<SpanData>) -> OTelSdkResult {
        let count = batch.len();
        let outcome = self.otlp.export(batch).await;
        match &outcome {
            Ok(()) => self.exported.inc_by(count as u64),
            Err(error) if self.warnings.is_due() => {
                tracing::warn!("the collector did not take {count} spans: {error}")
            }
            Err(_) => {}
        }
        outcome
    }

    fn set_resource(&mut self, resource: &Resource) {
        self.otlp.set_resource(resource);
    }
}
