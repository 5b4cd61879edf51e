//! HTTP itself: connections, limits on requests, and the headers of every response.

mod body;
mod client;
mod connection;
mod cors;
mod heads;
mod server;
mod watch;

use std::borrow::Cow;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub use body::{Coding, RequestBody, gzip};
pub use cors::Cors;
use driftstack_kit::overload::{Full, Place};
use driftstack_kit::spans::Span;
use driftstack_kit::trace::{REQUEST_ID, Trace};
use driftstack_kit::{Error, ErrorType, Result, logging};
use http::request::Parts;
use http::{HeaderMap, HeaderName, HeaderValue, Request, StatusCode, header};
use http_body::Body as _;
pub use server::{make_room_for_connections, serve};
use tonic::body::Body;
pub use watch::Timeouts;

use crate::catalog::Method;
use crate::locale::Locale;
use crate::versions::Placement;
use crate::{Gateway, NAME, pages, protocol};

pub type Response = http::Response<Body>;

const TRACE_ID: HeaderName = HeaderName::from_static("x-trace-id");

const MAX_TARGET_BYTES: usize = 16 << 10;
const MAX_HEADER_BYTES: usize = 32 << 10;
const MAX_REPORTED_PATH_BYTES: usize = 512;

const SECURITY_HEADERS: [(HeaderName, HeaderValue); 4] = [
    (header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff")),
    (header::X_FRAME_OPTIONS, HeaderValue::from_static("DENY")),
    (header::REFERRER_POLICY, HeaderValue::from_static("no-referrer")),
    (header::CACHE_CONTROL, HeaderValue::from_static("no-store")),
];

/// One request, without its body, and the headers gathered for its response, whatever that will be.
pub struct Exchange {
    pub head: Parts,
    pub client: IpAddr,
    pub trace: Trace,
    pub locale: Arc<Locale>,
    pub response_headers: HeaderMap,
    /// The value of the method's `organization_field`, where a REST path gives it.
    pub path_organization: Option<String>,
    pub placement: Placement,
    pub outcome: Outcome,
    /// The request's place among the calls in flight. Probes and pages are served without one.
    place: Result<Option<Place>, Full>,
}

/// What the metrics say of a request.
#[derive(Default)]
pub struct Outcome {
    pub protocol: Option<&'static str>,
    pub method: Option<Arc<Method>>,
    /// An error's status as REST has it, since gRPC answers 200 whatever happened.
    error: Option<StatusCode>,
}

impl Exchange {
    /// A header's text. One that is not ASCII reads as empty.
    pub fn header(&self, name: impl header::AsHeaderName) -> Option<&str> {
        self.head.headers.get(name).map(|value| value.to_str().unwrap_or_default().trim())
    }

    /// Refuses a request line or headers that are over their limits.
    pub fn check_size(&self) -> Result<()> {
        if self.head.uri.path_and_query().map_or(0, |target| target.as_str().len())
            > MAX_TARGET_BYTES
        {
            let detail = format!("The path and query are over {MAX_TARGET_BYTES} bytes.");
            return Err(Error::new(ErrorType::UriTooLong, detail));
        }
        let headers = self.head.headers.iter();
        if headers.map(|(name, value)| name.as_str().len() + value.len()).sum::<usize>()
            > MAX_HEADER_BYTES
        {
            let detail = format!("The headers are over {MAX_HEADER_BYTES} bytes.");
            return Err(Error::new(ErrorType::HeadersTooLarge, detail));
        }
        Ok(())
    }

    /// Refuses a call that came while the gateway was full.
    pub fn check_load(&self) -> Result<()> {
        self.place.as_ref().map(drop).map_err(Full::refusal)
    }

    /// For work that may outlast the request, and must count for as long as it runs.
    pub fn take_place(&mut self) -> Option<Place> {
        self.place.as_mut().ok()?.take()
    }

    /// Adds the headers that go with an error on every protocol, and gives the error to write.
    #[must_use]
    pub fn note_error<'e>(&mut self, error: &'e Error) -> Cow<'e, Error> {
        self.outcome.error = Some(error.http_status());
        if let Some(seconds) = error.retry_after_seconds() {
            self.response_headers.insert(header::RETRY_AFTER, seconds.into());
        }
        if error.kind().status == StatusCode::UNAUTHORIZED {
            self.response_headers
                .insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        self.placement.flag(error)
    }
}

pub fn response(status: StatusCode, content_type: HeaderValue, body: Body) -> Response {
    let mut response = empty(status).map(|_| body);
    response.headers_mut().insert(header::CONTENT_TYPE, content_type);
    response
}

pub fn empty(status: StatusCode) -> Response {
    let mut response = Response::new(Body::empty());
    *response.status_mut() = status;
    response
}

pub fn full(bytes: impl Into<bytes::Bytes>) -> Body {
    Body::new(http_body_util::Full::new(bytes.into()))
}

async fn handle(
    gateway: Arc<Gateway>,
    peer: IpAddr,
    place: Result<Place, Full>,
    request: Request<Body>,
) -> Response {
    let started = Instant::now();
    let (head, body) = request.into_parts();
    let client = client::address(&gateway.trusted_proxies, peer, &head.headers);
    let body = RequestBody::new(&head.headers, body, gateway.timeouts.body);
    let mut trace = Trace::from_headers(&head.headers);
    trace.service = Some(NAME);
    let is_probe = is_probe(head.uri.path());
    let span = if is_probe { None } else { gateway.spans.begin(&mut trace, head.method.as_str()) };
    let mut response_headers = HeaderMap::with_capacity(24);
    response_headers.insert(REQUEST_ID, trace.request_id.clone());
    response_headers.insert(TRACE_ID, trace.trace_id_value());
    let locale = gateway.locales.choose(&head.headers);
    let mut exchange = Exchange {
        head,
        client,
        trace: trace.clone(),
        locale,
        response_headers,
        path_organization: None,
        placement: Placement::default(),
        outcome: Outcome::default(),
        place: place.map(Some),
    };

    let answer = trace.scope(async {
        let response = match gateway.cors.apply(&mut exchange) {
            Some(preflight) => preflight,
            None => protocol::serve(&gateway, &mut exchange, body).await,
        };
        let is_logged = gateway.access_log && !is_probe;
        report(&gateway, &exchange, response.status(), started.elapsed(), span, is_logged);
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
    gateway: &Gateway,
    exchange: &Exchange,
    status: StatusCode,
    took: Duration,
    span: Option<Span>,
    is_logged: bool,
) {
    let Exchange { head, client, outcome, .. } = exchange;
    let method = outcome.method.as_ref().map_or("", |method| method.descriptor.full_name());
    let (protocol, status) = (outcome.protocol.unwrap_or("rest"), outcome.error.unwrap_or(status));
    gateway.metrics.observe(method, protocol, status, took);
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
