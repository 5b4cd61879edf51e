//! HTTP itself: connections, limits on requests, and the headers of every response.

mod body;
mod client;
mod cors;
mod server;

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Instant;

pub use body::{Coding, RequestBody, gzip};
pub use cors::Cors;
use driftstack_kit::trace::{REQUEST_ID, Trace};
use driftstack_kit::{Error, ErrorType, Result};
use http::request::Parts;
use http::{HeaderMap, HeaderName, HeaderValue, Request, StatusCode, header};
use http_body::Body as _;
use hyper::body::Incoming;
pub use server::{serve, tls_acceptor};
use tonic::body::Body;

use crate::catalog::Method;
use crate::locale::Locale;
use crate::{Gateway, protocol};

pub type Response = http::Response<Body>;

const TRACE_ID: HeaderName = HeaderName::from_static("x-trace-id");

const MAX_TARGET_BYTES: usize = 16 << 10;
const MAX_HEADER_BYTES: usize = 32 << 10;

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
    pub outcome: Outcome,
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

    /// Adds the headers that go with an error on every protocol.
    pub fn note_error(&mut self, error: &Error) {
        self.outcome.error = Some(error.http_status());
        if let Some(seconds) = error.retry_after_seconds() {
            self.response_headers.insert(header::RETRY_AFTER, seconds.into());
        }
        if error.kind().status == StatusCode::UNAUTHORIZED {
            self.response_headers
                .insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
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

async fn handle(gateway: Arc<Gateway>, peer: IpAddr, request: Request<Incoming>) -> Response {
    let started = Instant::now();
    let (head, body) = request.into_parts();
    let client = client::address(&gateway.trusted_proxies, peer, &head.headers);
    let body = RequestBody::new(&head.headers, body);
    let trace = Trace::from_headers(&head.headers);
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
        outcome: Outcome::default(),
    };

    let answer = trace.scope(async {
        let response = match gateway.cors.apply(&mut exchange) {
            Some(preflight) => preflight,
            None => protocol::serve(&gateway, &mut exchange, body).await,
        };
        let (method, path) = (&exchange.head.method, exchange.head.uri.path());
        tracing::debug!(%method, path, status = response.status().as_u16(), "answered");
        response
    });
    let (mut head, mut body) = answer.await.into_parts();

    let Outcome { protocol, method, error } = exchange.outcome;
    gateway.metrics.observe(
        method.as_ref().map_or("", |method| method.descriptor.full_name()),
        protocol.unwrap_or("rest"),
        error.unwrap_or(head.status),
        started.elapsed(),
    );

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
