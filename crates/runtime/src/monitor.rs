//! The private port, in plain HTTP: `/healthz`, `/readyz` and `/metrics`.

use std::net::SocketAddr;
use std::time::Duration;

use bytes::Bytes;
use http::{HeaderValue, Method, Request, Response, StatusCode, header};
use http_body_util::Full;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};

use crate::health::Health;
use crate::metrics::Metrics;
use crate::{Running, process};

const MAX_CONNECTIONS: usize = 128;
const CONNECTION_TIMEOUT: Duration = Duration::from_secs(10);
const ACCEPT_RETRY_DELAY: Duration = Duration::from_millis(100);
const TEXT: &str = "text/plain; charset=utf-8";

#[derive(Clone)]
pub struct Monitor {
    pub metrics: Metrics,
    pub health: Health,
}

impl Monitor {
    /// Listens on `address`, if there is one, until the rest of `running` has ended. A process
    /// that is finishing its calls is therefore still seen to be alive.
    pub async fn serve(
        self,
        address: Option<SocketAddr>,
        running: &mut Running,
    ) -> anyhow::Result<()> {
        let Some(address) = address else { return Ok(()) };
        let listener = process::listen(address).await?;
        tracing::info!("probes and metrics are at http://{}", listener.local_addr()?);
        running.spawn_last(|ended| async move {
            ended.run_until_cancelled(self.accept(listener)).await;
        });
        Ok(())
    }

    async fn accept(&self, listener: TcpListener) {
        let mut connections = JoinSet::new();
        loop {
            match listener.accept().await {
                Ok((stream, _)) => {
                    connections.spawn(timeout(CONNECTION_TIMEOUT, self.clone().converse(stream)));
                }
                Err(_) => sleep(ACCEPT_RETRY_DELAY).await,
            }
            while connections.try_join_next().is_some() {}
            if connections.len() >= MAX_CONNECTIONS {
                connections.join_next().await;
            }
        }
    }

    async fn converse(self, stream: TcpStream) -> hyper::Result<()> {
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
        let is_get = matches!(*request.method(), Method::GET | Method::HEAD);
        let (status, content_type, text) = match request.uri().path() {
            "/healthz" if is_get => probe(self.health.check_alive(), "ok"),
            "/readyz" if is_get => probe(self.health.check(), "ready"),
            "/metrics" if is_get => {
                (StatusCode::OK, prometheus::TEXT_FORMAT, self.metrics.scrape().await?)
            }
            _ => {
                let text = "Only GET /healthz, /readyz and /metrics are served here.\n";
                (StatusCode::NOT_FOUND, TEXT, text.to_owned())
            }
        };
        let mut response = Response::new(text.into());
        *response.status_mut() = status;
        response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(content_type));
        Ok(response)
    }
}

fn probe(outcome: driftstack_api::Result<()>, success: &str) -> (StatusCode, &'static str, String) {
    match outcome {
        Ok(()) => (StatusCode::OK, TEXT, format!("{success}\n")),
        Err(error) => (error.http_status(), TEXT, format!("{}\n", error.detail())),
    }
}
