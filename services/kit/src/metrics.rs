//! Prometheus metrics. They are always kept, and served only if a listener is set for them.

use std::net::SocketAddr;
use std::time::Duration;

use bytes::Bytes;
use http::{HeaderValue, Method, Request, Response, StatusCode, header};
use http_body_util::Full;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use prometheus::{
    Gauge, HistogramOpts, HistogramVec, IntCounterVec, Opts, Registry, TEXT_FORMAT, TextEncoder,
};
use sqlx::PgPool;
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{sleep, timeout};

use crate::{Running, outbox, process};

const DURATION_BUCKETS: [f64; 14] =
    [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0];
const SCRAPE_TIMEOUT: Duration = Duration::from_secs(10);
/// How long a scrape waits for the outbox's figures before it goes without them.
const OUTBOX_TIMEOUT: Duration = Duration::from_secs(2);
const ACCEPT_RETRY_DELAY: Duration = Duration::from_millis(100);

/// The metrics of one gateway or service. Clones share them.
#[derive(Clone)]
pub struct Metrics {
    registry: Registry,
    requests: IntCounterVec,
    durations: HistogramVec,
    outbox: Option<PgPool>,
}

impl Metrics {
    /// `outbox` is a service's pool, in which each scrape measures the backlog.
    pub fn new(outbox: Option<PgPool>) -> anyhow::Result<Self> {
        let requests = Opts::new("driftstack_requests_total", "Requests that were answered.");
        let requests = IntCounterVec::new(requests, &["method", "protocol", "status"])?;
        let durations = HistogramOpts::new(
            "driftstack_request_duration_seconds",
            "Time from a request's headers to its response's.",
        );
        let durations = HistogramVec::new(durations.buckets(DURATION_BUCKETS.into()), &["method"])?;
        let registry = Registry::new();
        registry.register(Box::new(requests.clone()))?;
        registry.register(Box::new(durations.clone()))?;
        Ok(Self { registry, requests, durations, outbox })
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

    /// Serves `GET /metrics` on `address`, if there is one, for as long as `running` runs.
    pub async fn serve(
        &self,
        address: Option<SocketAddr>,
        running: &mut Running,
    ) -> anyhow::Result<()> {
        let Some(address) = address else { return Ok(()) };
        let (metrics, listener) = (self.clone(), process::listen(address).await?);
        tracing::info!("metrics are at http://{}/metrics", listener.local_addr()?);
        running.spawn(|stop| async move {
            stop.run_until_cancelled(metrics.accept(listener)).await;
        });
        Ok(())
    }

    async fn accept(&self, listener: TcpListener) {
        loop {
            match listener.accept().await {
                Ok((stream, _)) => {
                    tokio::spawn(timeout(SCRAPE_TIMEOUT, self.clone().scrape(stream)));
                }
                Err(_) => sleep(ACCEPT_RETRY_DELAY).await,
            }
        }
    }

    async fn scrape(self, stream: TcpStream) -> hyper::Result<()> {
        let service = service_fn(|request| self.answer(request));
        http1::Builder::new()
            .keep_alive(false)
            .serve_connection(TokioIo::new(stream), service)
            .await
    }

    async fn answer(
        &self,
        request: Request<Incoming>,
    ) -> prometheus::Result<Response<Full<Bytes>>> {
        let mut response = Response::default();
        if request.method() != Method::GET || request.uri().path() != "/metrics" {
            *response.status_mut() = StatusCode::NOT_FOUND;
            *response.body_mut() = "Only GET /metrics is served here.\n".into();
            return Ok(response);
        }
        let mut families = self.registry.gather();
        families.extend(self.measure_outbox().await?.gather());
        *response.body_mut() = TextEncoder::new().encode_to_string(&families)?.into();
        response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(TEXT_FORMAT));
        Ok(response)
    }

    /// Empty while the database is away, which is when the other metrics are needed most.
    async fn measure_outbox(&self) -> prometheus::Result<Registry> {
        let registry = Registry::new();
        let Some(pool) = &self.outbox else { return Ok(registry) };
        let Ok(Ok(backlog)) = timeout(OUTBOX_TIMEOUT, outbox::backlog(pool)).await else {
            return Ok(registry);
        };
        for (name, help, value) in [
            ("backlog", "Messages that wait for delivery.", backlog.waiting as f64),
            ("lag_seconds", "The age of the oldest message that waits.", backlog.lag_seconds),
            ("parked", "Messages that their receiver refused for good.", backlog.parked as f64),
        ] {
            let gauge = Gauge::new(format!("driftstack_outbox_{name}"), help)?;
            gauge.set(value);
            registry.register(Box::new(gauge))?;
        }
        Ok(registry)
    }
}
