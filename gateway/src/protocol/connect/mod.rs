//! The Connect protocol: unary calls by POST and GET, and server streams, in JSON or protobuf.

mod error;
mod stream;
mod unary;

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use driftstack_api::{Error, ErrorType, Result};
use driftstack_transcode::Dialect;
use http::{HeaderValue, header};

use super::{input_error, is_own_service, no_such_method, unsupported};
use crate::call::Gateway;
use crate::catalog::Method;
use crate::exchange::{Exchange, RequestBody, Response};

#[derive(Clone, Copy)]
enum Format {
    Json,
    Proto,
}

pub async fn serve(
    gateway: &Arc<Gateway>,
    exchange: &mut Exchange,
    body: RequestBody,
    content_type: &str,
) -> Response {
    let is_post = exchange.head.method == http::Method::POST;
    if is_post && content_type == "application/connect+proto" && is_own_service(exchange) {
        return stream::serve_own_service(gateway, exchange, body).await;
    }
    let Some(method) = gateway.catalog.rpc(exchange.head.uri.path()) else {
        return error::refusal(exchange, &no_such_method(), http::StatusCode::NOT_FOUND);
    };
    let takes_get = !method.is_stream() && method.has_no_side_effects;
    if takes_get && matches!(exchange.head.method, http::Method::GET | http::Method::HEAD) {
        return unary::serve_get(gateway, exchange, method).await;
    }
    if !is_post {
        let allowed = if takes_get { "GET, HEAD, POST" } else { "POST" };
        exchange.response_headers.insert(header::ALLOW, HeaderValue::from_static(allowed));
        let error =
            Error::new(ErrorType::MethodNotAllowed, format!("This method takes {allowed}."));
        return error::refusal(exchange, &error, http::StatusCode::METHOD_NOT_ALLOWED);
    }

    let prefix = if method.is_stream() { "application/connect+" } else { "application/" };
    match content_type.strip_prefix(prefix).and_then(Format::named) {
        Some(format) if method.is_stream() => {
            stream::serve(gateway, exchange, method, format, body).await
        }
        Some(format) => unary::serve_post(gateway, exchange, method, format, body).await,
        None => {
            let error = unsupported(&format!("This method takes {prefix}json or {prefix}proto."));
            error::refusal(exchange, &error, http::StatusCode::UNSUPPORTED_MEDIA_TYPE)
        }
    }
}

impl Format {
    fn named(name: &str) -> Option<Self> {
        match name {
            "json" => Some(Self::Json),
            "proto" => Some(Self::Proto),
            _ => None,
        }
    }

    fn decode(self, method: &Method, message: Bytes) -> Result<Bytes> {
        match self {
            Self::Json => method
                .input
                .json_to_proto(Dialect::Canonical, &message)
                .map(Bytes::from)
                .map_err(input_error),
            Self::Proto => Ok(message),
        }
    }

    fn encode(self, method: &Method, message: Bytes) -> Result<Bytes> {
        match self {
            Self::Json => method
                .output
                .proto_to_json(Dialect::Canonical, &message)
                .map(Bytes::from)
                .map_err(Error::internal),
            Self::Proto => Ok(message),
        }
    }
}

/// Checks the protocol's own headers, and gives the timeout that they ask for.
fn read_headers(exchange: &Exchange) -> Result<Option<Duration>> {
    if exchange.header("connect-protocol-version").is_some_and(|version| version != "1") {
        return Err(Error::invalid("connect-protocol-version", "must be 1"));
    }
    let Some(text) = exchange.header("connect-timeout-ms") else { return Ok(None) };
    match text.parse() {
        Ok(millis @ 1..) if text.len() <= 10 && !text.starts_with('+') => {
            Ok(Some(Duration::from_millis(millis)))
        }
        _ => Err(Error::invalid(
            "connect-timeout-ms",
            "must be a positive number of at most 10 digits",
        )),
    }
}
