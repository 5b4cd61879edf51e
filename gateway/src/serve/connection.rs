//! One connection: HTTP/1.1 or HTTP/2, with or without TLS.

use std::convert::Infallible;
use std::future::poll_fn;
use std::net::IpAddr;
use std::pin::pin;
use std::sync::{Arc, OnceLock};
use std::task::Poll;
use std::time::Duration;

use driftstack_net::tls::{Acceptor, Stream};
use driftstack_runtime::overload::{Full, LoadPermit};
use futures_util::FutureExt;
use http::{HeaderValue, Request, Version, header};
use http_body::Body as _;
use hyper::body::Incoming;
use hyper::service::service_fn;
use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use hyper_util::server::conn::auto::Builder;
use tokio::net::TcpStream;
use tokio::time::{sleep, timeout};
use tonic::body::Body;

use super::Server;
use super::watch::{Activity, Wait, Watched};

/// Heads over our own limits get a problem body. Past these, hyper refuses them with a bare 431.
const HARD_HEAD_BYTES: usize = 256 << 10;
const HARD_HEADER_COUNT: usize = 100;
const MAX_HTTP2_STREAMS: u32 = 200;
/// How long an idle HTTP/1 connection stays open after a stop, since a request may be on its way.
const LINGER: Duration = Duration::from_secs(1);

/// A connection with no `load_permit` is over the cap. It gets one answer, and no call is made for it.
pub async fn serve(
    server: Arc<Server>,
    stream: TcpStream,
    peer: IpAddr,
    load_permit: Result<LoadPermit, Full>,
    tls: Option<Acceptor>,
) {
    let _ = stream.set_nodelay(true);
    let full = load_permit.as_ref().err();
    let Some(tls) = tls else { return speak_http(server, stream, peer, full).await };
    let handshake = timeout(server.timeouts.head, tls.accept(stream));
    let stream = tokio::select! {
        stream = handshake => stream,
        () = server.gateway.stopping.cancelled().then(|()| sleep(LINGER)) => return,
    };
    if let Ok(Ok(stream)) = stream {
        speak_http(server, stream, peer, full).await;
    }
}

async fn speak_http(
    server: Arc<Server>,
    stream: impl Stream + 'static,
    peer: IpAddr,
    full: Option<&Full>,
) {
    let mut builder = Builder::new(TokioExecutor::new());
    builder
        .http1()
        .header_read_timeout(None)
        .keep_alive(full.is_none())
        .max_buf_size(HARD_HEAD_BYTES)
        .max_headers(HARD_HEADER_COUNT);
    builder
        .http2()
        .timer(TokioTimer::new())
        .keep_alive_interval(server.timeouts.idle)
        .max_concurrent_streams(MAX_HTTP2_STREAMS)
        .max_header_list_size(HARD_HEAD_BYTES as u32);

    let (activity, version) = (Activity::new(), OnceLock::new());
    let service = service_fn(|request: Request<Incoming>| {
        let is_http1 = *version.get_or_init(|| request.version()) < Version::HTTP_2;
        let busy = activity.begin_request();
        let load_permit = full.map_or_else(|| server.calls.enter(), |full| Err(full.clone()));
        let request = request.map(|body| match body.is_end_stream() {
            true => Body::empty(),
            false => Body::new(busy.clone().during(body)),
        });
        let server = server.clone();
        async move {
            let mut response =
                super::request::handle(server.clone(), peer, load_permit, request).await;
            if is_http1 && server.gateway.stopping.is_cancelled() {
                response
                    .headers_mut()
                    .insert(header::CONNECTION, HeaderValue::from_static("close"));
            }
            Ok::<_, Infallible>(response.map(|body| busy.during(body)))
        }
    });
    // HTTP/2 can say which requests it has taken. HTTP/1 can only say goodbye in a response.
    let stopped = async {
        server.gateway.stopping.cancelled().await;
        if version.get() != Some(&Version::HTTP_2) {
            sleep(LINGER).await;
        }
    };
    // It needs no waker: requests begin only while the connection is polled, just before this.
    let turned_away = poll_fn(|_| match full.is_some() && activity.requests() > 0 {
        true => Poll::Ready(()),
        false => Poll::Pending,
    });
    let stream = TokioIo::new(Watched::new(stream, activity.clone()));
    let mut connection = pin!(builder.serve_connection(stream, service));
    tokio::select! {
        biased;
        _ = connection.as_mut() => return,
        () = stopped => {}
        () = turned_away => {}
        wait = activity.overdue(&server.timeouts) => if wait != Wait::Request {
            return tracing::debug!(%peer, ?wait, "closing a slow connection");
        }
    }
    connection.as_mut().graceful_shutdown();
    tokio::select! {
        biased;
        _ = connection => {}
        _ = activity.overdue(&server.timeouts) => {}
    }
}
