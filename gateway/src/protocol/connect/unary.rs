//! Connect's unary calls, which have no framing.

use std::sync::Arc;

use base64::Engine;
use base64::engine::GeneralPurpose;
use bytes::Bytes;
use driftstack_api::{Error, Result, grpc};
use http::{HeaderValue, StatusCode, header};

use super::{Format, error, read_headers};
use crate::call::Gateway;
use crate::catalog::Method;
use crate::exchange::{Coding, Exchange, RequestBody, Response, full, gzip, response};
use crate::protocol::unsupported;

const BASE64_URL: GeneralPurpose =
    GeneralPurpose::new(&base64::alphabet::URL_SAFE, grpc::ANY_PADDING);

pub async fn serve_post(
    gateway: &Arc<Gateway>,
    exchange: &mut Exchange,
    method: &Arc<Method>,
    format: Format,
    body: RequestBody,
) -> Response {
    let coding = Coding::parse(exchange.header(header::CONTENT_ENCODING.as_str()));
    let message = async { Ok((coding?, body.read(method.max_request_bytes(), 0).await?)) };
    call(gateway, exchange, method, format, message)
        .await
        .unwrap_or_else(|error| error::failure(exchange, &error))
}

pub async fn serve_get(
    gateway: &Arc<Gateway>,
    exchange: &mut Exchange,
    method: &Arc<Method>,
) -> Response {
    let uri = exchange.head.uri.clone();
    let query = uri.query().unwrap_or_default();
    let text =
        |name| parameter(query, name).map(|value| String::from_utf8_lossy(&value).into_owned());
    let Some(format) = text("encoding").and_then(|name| Format::named(&name)) else {
        let error = unsupported("The parameter `encoding` must be json or proto.");
        return error::refusal(exchange, &error, StatusCode::UNSUPPORTED_MEDIA_TYPE);
    };
    let message = async {
        if text("connect").is_some_and(|version| version != "v1") {
            return Err(Error::invalid("connect", "must be v1"));
        }
        let mut message =
            parameter(query, "message").ok_or_else(|| Error::invalid("message", "is required"))?;
        if text("base64").as_deref() == Some("1") {
            message = BASE64_URL
                .decode(message)
                .map_err(|_| Error::invalid("message", "must be URL-safe base64"))?;
        }
        if message.len() > method.max_request_bytes() {
            return Err(Error::too_large(method.max_request_bytes(), message.len()));
        }
        Ok((Coding::parse(text("compression").as_deref())?, message.into()))
    };
    call(gateway, exchange, method, format, message)
        .await
        .unwrap_or_else(|error| error::failure(exchange, &error))
}

/// `message` gives the request's coding and bytes. It is not looked at until the caller is admitted.
async fn call(
    gateway: &Arc<Gateway>,
    exchange: &mut Exchange,
    method: &Arc<Method>,
    format: Format,
    message: impl Future<Output = Result<(Coding, Bytes)>>,
) -> Result<Response> {
    exchange.response_headers.insert(header::ACCEPT_ENCODING, HeaderValue::from_static("gzip"));
    exchange.check_size()?;
    let permit = gateway.admit(exchange, method).await?;
    let timeout = read_headers(exchange)?;
    let (coding, message) = message.await?;
    let request = format.decode(method, coding.decode(message, method.max_request_bytes())?)?;

    let mut message =
        format.encode(method, gateway.unary(exchange, permit, request, timeout).await?)?;
    let coding = Coding::for_response(exchange.header(header::ACCEPT_ENCODING.as_str()), coding);
    if let Some(compressed) = gzip(coding, &message) {
        exchange
            .response_headers
            .insert(header::CONTENT_ENCODING, HeaderValue::from_static("gzip"));
        message = compressed.into();
    }
    let content_type = match format {
        Format::Json => "application/json",
        Format::Proto => "application/proto",
    };
    Ok(response(StatusCode::OK, HeaderValue::from_static(content_type), full(message)))
}

/// A query parameter's bytes, which for a protobuf message need not be text.
fn parameter(query: &str, name: &str) -> Option<Vec<u8>> {
    let mut pairs = query.split('&').map(|pair| pair.split_once('=').unwrap_or((pair, "")));
    let (_, value) = pairs.find(|(key, _)| *key == name)?;
    Some(percent_encoding::percent_decode_str(&value.replace('+', " ")).collect())
}
