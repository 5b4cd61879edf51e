//! Lets pages from the configured origins call the API.

use driftstack_api::grpc::header_value;
use driftstack_settings::Settings;
use http::{HeaderName, HeaderValue, Method, StatusCode, header};

use crate::access::RATE_LIMIT_HEADERS;
use crate::catalog::RESPONSE_HEADERS;
use crate::exchange::{Exchange, Response, empty};
use crate::versions::DEPRECATION_HEADERS;

const ALLOWED: [&str; 22] = [
    "accept-language",
    "authorization",
    "cache-control",
    "connect-accept-encoding",
    "connect-content-encoding",
    "connect-protocol-version",
    "connect-timeout-ms",
    "content-encoding",
    "content-type",
    "grpc-accept-encoding",
    "grpc-encoding",
    "grpc-timeout",
    "idempotency-key",
    "traceparent",
    "tracestate",
    "x-api-key",
    "x-driftstack-account",
    "x-grpc-web",
    "x-locale",
    "x-org-id",
    "x-request-id",
    "x-user-agent",
];
const EXPOSED: [&str; 8] = [
    "connect-content-encoding",
    "grpc-encoding",
    "grpc-message",
    "grpc-status",
    "grpc-status-details-bin",
    "retry-after",
    "x-request-id",
    "x-trace-id",
];
const METHODS: &str = "GET, HEAD, POST, PUT, PATCH, DELETE";
/// Some browsers cut a longer time short.
const MAX_AGE_SECONDS: u32 = 7200;

pub struct Cors {
    origins: Vec<HeaderValue>,
    allowed: HeaderValue,
    exposed: HeaderValue,
}

impl Cors {
    pub fn new(settings: &Settings) -> Self {
        let origins = settings.gateway.cors_origins.iter();
        let (mut allowed, mut exposed) = (ALLOWED.to_vec(), EXPOSED.to_vec());
        exposed.extend(RATE_LIMIT_HEADERS.iter().map(HeaderName::as_str).chain(RESPONSE_HEADERS));
        exposed.extend(DEPRECATION_HEADERS);
        for mount in settings.mounts.values() {
            allowed.extend(mount.request_headers.iter().map(String::as_str));
            exposed.extend(mount.response_headers.iter().map(String::as_str));
        }
        Self {
            origins: origins.map(|url| header_value(&url.origin().ascii_serialization())).collect(),
            allowed: header_value(&allowed.join(", ")),
            exposed: header_value(&exposed.join(", ")),
        }
    }

    /// Adds the response's CORS headers, and gives the whole answer if the request is a preflight.
    pub fn apply(&self, exchange: &mut Exchange) -> Option<Response> {
        if self.origins.is_empty() {
            return None;
        }
        let (request, headers) = (&exchange.head.headers, &mut exchange.response_headers);
        let preflight = exchange.head.method == Method::OPTIONS
            && request.contains_key(header::ACCESS_CONTROL_REQUEST_METHOD);
        let vary = match preflight {
            true => "Origin, Access-Control-Request-Method, Access-Control-Request-Headers",
            false => "Origin",
        };
        headers.append(header::VARY, HeaderValue::from_static(vary));
        if let Some(origin) =
            request.get(header::ORIGIN).filter(|origin| self.origins.contains(origin))
        {
            headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin.clone());
            headers
                .insert(header::ACCESS_CONTROL_ALLOW_CREDENTIALS, HeaderValue::from_static("true"));
            if preflight {
                headers.insert(
                    header::ACCESS_CONTROL_ALLOW_METHODS,
                    HeaderValue::from_static(METHODS),
                );
                headers.insert(header::ACCESS_CONTROL_ALLOW_HEADERS, self.allowed.clone());
                headers.insert(header::ACCESS_CONTROL_MAX_AGE, MAX_AGE_SECONDS.into());
            } else {
                headers.insert(header::ACCESS_CONTROL_EXPOSE_HEADERS, self.exposed.clone());
            }
        }
        preflight.then(|| empty(StatusCode::NO_CONTENT))
    }
}
