//! Answers one request: it makes the exchange, has a protocol serve it, and records how it ended.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use driftstack_runtime::logging;
use driftstack_runtime::overload::{Full, LoadPermit};
use driftstack_runtime::spans::Span;
use driftstack_runtime::trace::{REQUEST_ID, Trace};
use http::{HeaderMap, HeaderName, HeaderValue, Request, StatusCode, header};
use http_body::Body as _;
use tonic::body::Body;

use super::{NAME, Server, client};
use crate::exchange::{Exchange, Outcome, Placement, RequestBody, Response};
use crate::{pages, protocol};

const TRACE_ID: HeaderName = HeaderName::from_static("x-trace-id");
const MAX_REPORTED_PATH_BYTES: usize = 512;

const SECURITY_HEADERS: [(HeaderName, HeaderValue); 4] = [
    (header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff")),
    (header::X_FRAME_OPTIONS, HeaderValue::from_static("DENY")),
    (header::REFERRER_POLICY, HeaderValue::from_static("no-referrer")),
    (header::CACHE_CONTROL, HeaderValue::from_static("no-store")),
];

pub async fn handle(
    server: Arc<Server>,
    peer: IpAddr,
    load_permit: Result<LoadPermit, Full>,
    request: Request<Body>,
) -> Response {
    let started = Instant::now();
    let (head, body) = request.into_parts();
    let client = client::address(&server.trusted_proxies, peer, &head.headers);
    let body = RequestBody::new(&head.headers, body, server.timeouts.body);
    let mut trace = Trace::from_headers(&head.headers);
    trace.service = Some(NAME);
    let is_probe = is_probe(head.uri.path());
    let span = if is_probe { None } else { server.spans.begin(&mut trace, head.method.as_str()) };
    let mut response_headers = HeaderMap::with_capacity(24);
    response_headers.insert(REQUEST_ID, trace.request_id.clone());
    response_headers.insert(TRACE_ID, trace.trace_id_value());
    let locale = server.locales.choose(&head.headers);
    let mut exchange = Exchange {
        head,
        client,
        trace: trace.clone(),
        locale,
        response_headers,
        path_organization: None,
        placement: Placement::default(),
        outcome: Outcome::default(),
        load_permit: load_permit.map(Some),
    };

    let answer = trace.scope(async {
        let response = match server.cors.apply(&mut exchange) {
            Some(preflight) => preflight,
            None => protocol::serve(&server.gateway, &mut exchange, body).await,
        };
        let is_logged = server.access_log && !is_probe;
        report(&server, &exchange, response.status(), started.elapsed(), span, is_logged);
        response
    });
    let (mut head, mut body) = answer.await.into_parts();

    let mut headers = exchange.response_headers;
    headers.extend(head.headers);
    for (name, value) in SECURITY_HEADERS {
        headers.entry(name).or_insert(value);
    }
    if exchange.head.method == http::Method::HEAD {
        if let Some(length @ 1..) = body.size_hint().exact() {
            headers.insert(header::CONTENT_LENGTH, length.into());
        }
        body = Body::empty();
    }
    head.headers = headers;
    Response::from_parts(head, body)
}

/// Probes would drown real requests in traces and in the access log.
fn is_probe(path: &str) -> bool {
    matches!(path, pages::LIVENESS | pages::READINESS | "/grpc.health.v1.Health/Check")
}

/// Tells the metrics, the trace and the access log how a request ended. None is told the query or
/// a header, which may hold a credential.
fn report(
    server: &Server,
    exchange: &Exchange,
    status: StatusCode,
    took: Duration,
    span: Option<Span>,
    is_logged: bool,
) {
    let Exchange { head, client, outcome, .. } = exchange;
    let method = outcome.method.as_ref().map_or("", |method| method.descriptor.full_name());
    let (protocol, status) = (outcome.protocol.unwrap_or("rest"), outcome.error.unwrap_or(status));
    server.metrics.observe(method, protocol, status, took);
    let path = || {
        let path = head.uri.path();
        &path[..path.floor_char_boundary(MAX_REPORTED_PATH_BYTES)]
    };
    if let Some(mut span) = span {
        span.set("http.request.method", head.method.to_string());
        span.set("url.path", path().to_owned());
        span.set("client.address", client.to_string());
        span.end(method, protocol, status);
    }
    if is_logged {
        tracing::info!(
            target: logging::ACCESS,
            verb = head.method.as_str(),
            path = path(),
            method,
            protocol,
            status = status.as_u16(),
            duration_ms = took.as_micros() as f64 / 1000.0,
            %client,
            "answered"
        );
    }
}
