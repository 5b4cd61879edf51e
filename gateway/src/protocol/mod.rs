//! The four protocols. Each finds the method, asks for a permit, converts the request to protobuf
//! bytes and converts the answer back. None of them decides who may call.

mod connect;
mod grpc;
mod rest;

use std::sync::Arc;

use bytes::Bytes;
use driftstack_api::grpc::{COMPRESSED, PREFIX_LEN, frame, only_frame, pack};
use driftstack_api::{Error, ErrorType, Result};
use driftstack_transcode::InputError;
use http::header::CONTENT_TYPE;
use tonic_types::pb;

use crate::call::Gateway;
use crate::exchange::{Coding, Exchange, RequestBody, Response, gzip};
use crate::locale::Locale;

/// Picks the protocol by the content type, and failing that by the path. Its future is boxed, or
/// every layer above would copy one as large as the largest of the four.
pub async fn serve(gateway: &Arc<Gateway>, exchange: &mut Exchange, body: RequestBody) -> Response {
    let content_type = media_type(exchange);
    if content_type.starts_with("application/grpc-web") {
        exchange.outcome.protocol = Some("grpc-web");
        Box::pin(grpc::serve_web(gateway, exchange, body, &content_type)).await
    } else if content_type.starts_with("application/grpc") {
        exchange.outcome.protocol = Some("grpc");
        Box::pin(grpc::serve(gateway, exchange, body, &content_type)).await
    } else if gateway.catalog.rpc(exchange.head.uri.path()).is_some()
        || content_type.starts_with("application/connect+")
        || exchange.head.headers.contains_key("connect-protocol-version")
    {
        exchange.outcome.protocol = Some("connect");
        Box::pin(connect::serve(gateway, exchange, body, &content_type)).await
    } else {
        Box::pin(rest::serve(gateway, exchange, body)).await
    }
}

/// The request's content type in lower case, without its parameters.
fn media_type(exchange: &Exchange) -> String {
    let value = exchange.header(CONTENT_TYPE).unwrap_or_default();
    value.split(';').next().unwrap_or_default().trim().to_ascii_lowercase()
}

/// Whether the path is of gRPC health or reflection, which the gateway answers itself.
fn is_own_service(exchange: &Exchange) -> bool {
    let path = exchange.head.uri.path();
    path.starts_with("/grpc.health.v1.") || path.starts_with("/grpc.reflection.")
}

fn no_such_method() -> Error {
    Error::new(ErrorType::NotImplemented, "There is no such method. Names are case-sensitive.")
}

fn unsupported(detail: &str) -> Error {
    Error::new(ErrorType::UnsupportedMediaType, detail)
}

fn input_error(error: InputError) -> Error {
    match error {
        InputError::UnknownField { field } => Error::unknown_field(field),
        InputError::InvalidValue { field, reason } => Error::invalid(field, reason),
        malformed => Error::bad_request(malformed.to_string()),
    }
}

/// An error for the RPC protocols, with its localized message among the details.
fn rpc_status(error: &Error, locale: &Locale) -> pb::Status {
    let localized =
        pb::LocalizedMessage { locale: locale.tag.to_owned(), message: locale.describe(error).0 };
    let mut status = error.to_rpc_status();
    status.details.push(pack("google.rpc.LocalizedMessage", &localized));
    status
}

/// Reads the one message of a framed request, as gRPC and Connect's streams send it.
async fn read_framed(body: RequestBody, coding: Coding, limit: usize) -> Result<Bytes> {
    match only_frame(body.read(limit, PREFIX_LEN).await?) {
        Some((0, message)) => Ok(message),
        Some((COMPRESSED, message)) if coding != Coding::Identity => coding.decode(message, limit),
        Some((COMPRESSED, _)) => {
            Err(Error::bad_request("The message is compressed, but no header names its coding."))
        }
        _ => Err(Error::bad_request("The request must be exactly one whole message frame.")),
    }
}

fn write_framed(coding: Coding, message: &[u8]) -> Bytes {
    match gzip(coding, message) {
        Some(compressed) => frame(COMPRESSED, &compressed),
        None => frame(0, message),
    }
}
