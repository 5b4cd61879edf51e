//! gRPC, and gRPC-Web as tonic-web's translation of it.

use std::convert::Infallible;
use std::sync::Arc;

use base64::Engine;
use driftstack_api::{Error, ErrorType, Result, grpc};
use futures_util::{StreamExt, future, stream};
use http::{HeaderMap, HeaderValue, Request, StatusCode, header};
use http_body::Frame;
use http_body_util::StreamBody;
use prost::Message;
use tonic::Status;
use tonic::body::Body;
use tonic_web::GrpcWebLayer;
use tower::{Layer, ServiceExt};

use super::{is_own_service, no_such_method, read_framed, rpc_status, unsupported, write_framed};
use crate::call::{Event, Gateway};
use crate::exchange::{Coding, Exchange, RequestBody, Response, response};
use crate::locale::Locale;

const GZIP: HeaderValue = HeaderValue::from_static("gzip");

pub async fn serve(
    gateway: &Arc<Gateway>,
    exchange: &mut Exchange,
    body: RequestBody,
    content_type: &str,
) -> Response {
    if !matches!(content_type, "application/grpc" | "application/grpc+proto") {
        return wrong_codec(exchange);
    }
    answer(gateway, exchange, body).await
}

pub async fn serve_web(
    gateway: &Arc<Gateway>,
    exchange: &mut Exchange,
    body: RequestBody,
    content_type: &str,
) -> Response {
    let (content_type, body) = match content_type.strip_suffix("+proto").unwrap_or(content_type) {
        "application/grpc-web" => ("application/grpc-web", body),
        // tonic-web cannot read base64 that is padded in mid-stream, as clients may send it.
        "application/grpc-web-text" => ("application/grpc-web-text", body.in_base64()),
        _ => return wrong_codec(exchange),
    };
    let mut answer = Some(answer(gateway, exchange, body).await);

    // tonic-web is shown a request that asks for the response in the form that the caller used.
    let mut request = Request::new(Body::empty());
    *request.method_mut() = http::Method::POST;
    for name in [header::CONTENT_TYPE, header::ACCEPT] {
        request.headers_mut().insert(name, HeaderValue::from_static(content_type));
    }
    let inner =
        tower::service_fn(|_| future::ok::<_, Infallible>(answer.take().unwrap_or_default()));
    let Ok(response) = GrpcWebLayer::new().layer(inner).oneshot(request).await;
    response
}

/// Passes a request to the gateway's own health or reflection service.
pub async fn call_own_service(
    gateway: &Gateway,
    exchange: &Exchange,
    body: RequestBody,
) -> Response {
    let is_dialogue = exchange.head.uri.path().starts_with("/grpc.reflection.");
    let mut request = Request::new(body.into_stream(is_dialogue).await);
    *request.method_mut() = http::Method::POST;
    *request.uri_mut() = exchange.head.uri.clone();
    let Ok(response) = gateway.own_services.clone().oneshot(request).await;
    response
}

async fn answer(gateway: &Arc<Gateway>, exchange: &mut Exchange, body: RequestBody) -> Response {
    exchange.response_headers.insert("grpc-accept-encoding", GZIP);
    call(gateway, exchange, body).await.unwrap_or_else(|error| failure(exchange, &error))
}

async fn call(
    gateway: &Arc<Gateway>,
    exchange: &mut Exchange,
    body: RequestBody,
) -> Result<Response> {
    exchange.check_size()?;
    if exchange.head.method != http::Method::POST {
        exchange.response_headers.insert(header::ALLOW, HeaderValue::from_static("POST"));
        return Err(Error::new(ErrorType::MethodNotAllowed, "A gRPC call is a POST."));
    }
    if is_own_service(exchange) {
        return Ok(call_own_service(gateway, exchange, body).await);
    }
    let method = gateway.catalog.rpc(exchange.head.uri.path()).ok_or_else(no_such_method)?;
    let permit = gateway.admit(exchange, method).await?;

    let timeout = exchange.head.headers.get(grpc::TIMEOUT).map(|value| {
        grpc::parse_timeout(value).ok_or_else(|| {
            Error::invalid(grpc::TIMEOUT.as_str(), "must be 1 to 8 digits and a unit")
        })
    });
    let timeout = timeout.transpose()?;
    let coding = Coding::parse(exchange.header("grpc-encoding"))?;
    let request = read_framed(body, coding, method.max_request_bytes()).await?;

    // Clients accept gzip whether or not it pays, so only one that sends it gets it back.
    let events = if method.is_stream() {
        let feed = gateway.stream(exchange, permit, request, timeout).await?;
        feed.events(move |message| Ok(write_framed(coding, &message))).left_stream()
    } else {
        let message = gateway.unary(exchange, permit, request, timeout).await?;
        stream::iter([Event::Message(write_framed(coding, &message)), Event::End(Ok(()))])
            .right_stream()
    };
    if coding == Coding::Gzip {
        exchange.response_headers.insert("grpc-encoding", GZIP);
    }
    let locale = exchange.locale.clone();
    let frames = events.filter_map(move |event| {
        future::ready(match event {
            Event::Message(framed) => Some(Ok::<_, Status>(Frame::data(framed))),
            Event::Quiet => None,
            Event::End(Ok(())) => Some(Ok(Frame::trailers(grpc::ok_trailers()))),
            Event::End(Err(error)) => Some(Ok(Frame::trailers(error_trailers(&error, &locale)))),
        })
    });
    Ok(response(StatusCode::OK, grpc::CONTENT_TYPE, Body::new(StreamBody::new(frames))))
}

/// A response of trailers alone.
fn failure(exchange: &mut Exchange, error: &Error) -> Response {
    let error = &exchange.note_error(error);
    let mut response = response(StatusCode::OK, grpc::CONTENT_TYPE, Body::empty());
    response.headers_mut().extend(error_trailers(error, &exchange.locale));
    response
}

fn wrong_codec(exchange: &mut Exchange) -> Response {
    let mut response =
        failure(exchange, &unsupported("gRPC and gRPC-Web messages must be binary protobuf."));
    *response.status_mut() = StatusCode::UNSUPPORTED_MEDIA_TYPE;
    response
}

fn error_trailers(error: &Error, locale: &Locale) -> HeaderMap {
    // Most gRPC clients refuse trailers of over 8 KiB.
    const MAX_STATUS_BYTES: usize = 4096;
    let error = &error.clone().shortened(MAX_STATUS_BYTES);
    let details = grpc::BASE64.encode(rpc_status(error, locale).encode_to_vec());
    let mut trailers = HeaderMap::new();
    // This fails only on a message that percent-encoding left unfit for a header, which cannot be.
    let _ = Status::new(error.code(), error.detail()).add_header(&mut trailers);
    trailers.insert(Status::GRPC_STATUS_DETAILS, grpc::header_value(&details));
    trailers
}
