//! HTTP itself: connections, limits on requests, and the headers of every response.

mod body;
mod client;
mod cors;
mod server;

use std::net::IpAddr;
use std::sync::Arc;

pub use body::{Coding, RequestBody, gzip};
pub use cors::Cors;
use driftstack_kit::grpc::header_value;
use driftstack_kit::trace::{REQUEST_ID, Trace};
use driftstack_kit::{Error, ErrorType, Result};
use http::request::Parts;
use http::{HeaderMap, HeaderValue, Request, StatusCode, header};
use http_body::Body as _;
use hyper::body::Incoming;
pub use server::{serve, tls_acceptor};
use tonic::body::Body;

use crate::locale::Locale;
use crate::{Gateway, protocol};

pub type Response = http::Response<Body>;

pub const TRACE_ID: &str = "x-trace-id";

const MAX_TARGET_BYTES: usize = 16 << 10;
const MAX_HEADER_BYTES: usize = 32 << 10;

const SECURITY_HEADERS: [(header::HeaderName, &str); 4] = [
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::X_FRAME_OPTIONS, "DENY"),
    (header::REFERRER_POLICY, "no-referrer"),
    (header::CACHE_CONTROL, "no-store"),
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
}

impl Exchange {
    /// A header's text. One that is not ASCII reads as empty.
    pub fn header(&self, name: &str) -> Option<&str> {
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
    let (head, body) = request.into_parts();
    let client = client::address(&gateway.trusted_proxies, peer, &head.headers);
    let body = RequestBody::new(&head.headers, body);
    let trace = Trace::from_headers(&head.headers);
    let mut response_headers = HeaderMap::with_capacity(24);
    response_headers.insert(REQUEST_ID, trace.request_id.clone());
    response_headers.insert(TRACE_ID, header_value(&trace.trace_id()));
    let locale = gateway.locales.choose(&head.headers);
    let mut exchange = Exchange {
        head,
        client,
        trace: trace.clone(),
        locale,
        response_headers,
        path_organization: None,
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

    let mut headers = exchange.response_headers;
    headers.extend(head.headers);
    for (name, value) in SECURITY_HEADERS {
        headers.entry(name).or_insert(HeaderValue::from_static(value));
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
