//! Accepts connections: HTTP/1.1 and HTTP/2 on one port, with or without TLS.

use std::convert::Infallible;
use std::net::IpAddr;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::Context;
use driftstack_kit::process::{SHUTDOWN_GRACE, tls_provider};
use driftstack_kit::settings::Tls;
use hyper::service::service_fn;
use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use hyper_util::server::conn::auto::Builder;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;
use tokio_util::sync::CancellationToken;

use crate::Gateway;

const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(10);
/// How long a connection may go without a whole request head. It is longer than the idle time of
/// common load balancers, so that they close first and never send on a connection that we closed.
const IDLE_TIMEOUT: Duration = Duration::from_secs(75);
/// Heads over our own limits get a problem body. Past these, hyper refuses them with a bare 431.
const HARD_HEAD_BYTES: usize = 256 << 10;
const HARD_HEADER_COUNT: usize = 100;
const ACCEPT_RETRY_DELAY: Duration = Duration::from_millis(100);
/// The part of the shutdown's grace that is kept for delivering counts.
const DELIVERY_GRACE: Duration = Duration::from_secs(2);

pub fn tls_acceptor(tls: &Tls) -> anyhow::Result<TlsAcceptor> {
    let chain = CertificateDer::pem_file_iter(&tls.certificate)
        .and_then(Iterator::collect::<Result<Vec<_>, _>>)
        .with_context(|| {
            format!("cannot read a PEM certificate from {}", tls.certificate.display())
        })?;
    let key = PrivateKeyDer::from_pem_file(&tls.key)
        .ok()
        .with_context(|| format!("cannot read a PEM private key from {}", tls.key.display()))?;
    let mut config = rustls::ServerConfig::builder_with_provider(tls_provider().into())
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_single_cert(chain, key)
        .context("the certificate and key in the setting `gateway.tls` do not go together")?;
    config.alpn_protocols = vec![b"h2".to_vec(), b"http/1.1".to_vec()];
    Ok(Arc::new(config).into())
}

/// Serves until `stop`, then lets calls in flight finish, for a fixed time at most.
pub async fn serve(
    gateway: Arc<Gateway>,
    listener: TcpListener,
    tls: Option<TlsAcceptor>,
    stop: CancellationToken,
) {
    let stopping = gateway.stopping.clone().drop_guard();
    let mut connections = JoinSet::new();
    while let Some(accepted) = stop.run_until_cancelled(listener.accept()).await {
        match accepted {
            Ok((stream, peer)) => {
                connections.spawn(connection(
                    gateway.clone(),
                    stream,
                    peer.ip().to_canonical(),
                    tls.clone(),
                ));
            }
            // Most often the process is out of file descriptors, which passes.
            Err(error) => {
                tracing::warn!("cannot accept a connection: {error}");
                sleep(ACCEPT_RETRY_DELAY).await;
            }
        }
        while connections.try_join_next().is_some() {}
    }
    drop((listener, stopping));
    let finished = async { while connections.join_next().await.is_some() {} };
    if timeout(SHUTDOWN_GRACE - DELIVERY_GRACE, finished).await.is_err() {
        tracing::warn!("closing {} connections that were still busy", connections.len());
    }
}

async fn connection(
    gateway: Arc<Gateway>,
    stream: TcpStream,
    client: IpAddr,
    tls: Option<TlsAcceptor>,
) {
    let _ = stream.set_nodelay(true);
    let Some(tls) = tls else { return speak_http(gateway, stream, client).await };
    let handshake = timeout(HANDSHAKE_TIMEOUT, tls.accept(stream));
    if let Some(Ok(Ok(stream))) = gateway.stopping.run_until_cancelled(handshake).await {
        speak_http(gateway, stream, client).await;
    }
}

async fn speak_http<S>(gateway: Arc<Gateway>, stream: S, client: IpAddr)
where
    S: AsyncRead + AsyncWrite + Unpin + Send + 'static,
{
    let mut builder = Builder::new(TokioExecutor::new());
    builder
        .http1()
        .timer(TokioTimer::new())
        .header_read_timeout(IDLE_TIMEOUT)
        .max_buf_size(HARD_HEAD_BYTES)
        .max_headers(HARD_HEADER_COUNT);
    builder
        .http2()
        .timer(TokioTimer::new())
        .keep_alive_interval(IDLE_TIMEOUT)
        .max_header_list_size(HARD_HEAD_BYTES as u32);

    let used = AtomicBool::new(false);
    let service = service_fn(|request| {
        used.store(true, Ordering::Relaxed);
        let response = super::handle(gateway.clone(), client, request);
        async { Ok::<_, Infallible>(response.await) }
    });
    // hyper's own timeout starts only once the first bytes have shown which HTTP this is.
    let silent = async {
        sleep(IDLE_TIMEOUT).await;
        if used.load(Ordering::Relaxed) {
            std::future::pending::<()>().await;
        }
    };
    let mut connection = pin!(builder.serve_connection(TokioIo::new(stream), service));
    tokio::select! {
        biased;
        _ = connection.as_mut() => {}
        () = gateway.stopping.cancelled() => {
            connection.as_mut().graceful_shutdown();
            let _ = connection.await;
        }
        () = silent => {}
    }
}
