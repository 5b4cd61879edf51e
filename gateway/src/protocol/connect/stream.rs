//! Connect's streams: frames, always under status 200, with the verdict in the last one.

use std::sync::Arc;

use bytes::Bytes;
use driftstack_api::{Error, Result, grpc};
use futures_util::{StreamExt, future};
use http::{HeaderValue, StatusCode};
use http_body::Frame;
use http_body_util::{BodyExt, StreamBody};
use serde_json::json;
use tonic::body::Body;

use super::{Format, error, read_headers};
use crate::call::{Event, Gateway};
use crate::catalog::Method;
use crate::exchange::{Coding, Exchange, RequestBody, Response, full, response};
use crate::locale::Locale;
use crate::protocol::grpc::call_own_service;
use crate::protocol::{read_framed, write_framed};

const END_OF_STREAM: u8 = 2;
const CONTENT_ENCODING: &str = "connect-content-encoding";
const ACCEPT_ENCODING: &str = "connect-accept-encoding";

pub async fn serve(
    gateway: &Arc<Gateway>,
    exchange: &mut Exchange,
    method: &Arc<Method>,
    format: Format,
    body: RequestBody,
) -> Response {
    let body = open(gateway, exchange, method, format, body).await.unwrap_or_else(|error| {
        let error = exchange.note_error(&error).into_owned();
        full(end_frame(Err(error), &exchange.locale))
    });
    response(StatusCode::OK, content_type(format), body)
}

/// Serves reflection to Connect clients. Its frames are gRPC's, so only the ending differs.
pub async fn serve_own_service(
    gateway: &Gateway,
    exchange: &Exchange,
    body: RequestBody,
) -> Response {
    let (head, body) = call_own_service(gateway, exchange, body).await.into_parts();
    let locale = exchange.locale.clone();
    let body = match Error::from_trailers(&head.headers) {
        Some(outcome) => full(end_frame(outcome, &locale)),
        None => Body::new(body.map_frame(move |frame| {
            match frame.trailers_ref().and_then(Error::from_trailers) {
                Some(outcome) => Frame::data(end_frame(outcome, &locale)),
                None => frame,
            }
        })),
    };
    response(StatusCode::OK, content_type(Format::Proto), body)
}

async fn open(
    gateway: &Arc<Gateway>,
    exchange: &mut Exchange,
    method: &Arc<Method>,
    format: Format,
    body: RequestBody,
) -> Result<Body> {
    exchange.response_headers.insert(ACCEPT_ENCODING, HeaderValue::from_static("gzip"));
    exchange.check_size()?;
    let permit = gateway.admit(exchange, method).await?;
    let timeout = read_headers(exchange)?;
    let coding = Coding::parse(exchange.header(CONTENT_ENCODING))?;
    let request =
        format.decode(method, read_framed(body, coding, method.max_request_bytes()).await?)?;
    let feed = gateway.stream(exchange, permit, request, timeout).await?;

    let coding = Coding::for_response(exchange.header(ACCEPT_ENCODING), coding);
    if coding == Coding::Gzip {
        exchange.response_headers.insert(CONTENT_ENCODING, HeaderValue::from_static("gzip"));
    }
    let (method, locale) = (method.clone(), exchange.locale.clone());
    let events =
        feed.events(move |message| Ok(write_framed(coding, &format.encode(&method, message)?)));
    let frames = events.filter_map(move |event| {
        let bytes = match event {
            Event::Message(framed) => Some(framed),
            Event::Quiet => None,
            Event::End(outcome) => Some(end_frame(outcome, &locale)),
        };
        future::ready(bytes.map(|bytes| Ok::<_, Error>(Frame::data(bytes))))
    });
    Ok(Body::new(StreamBody::new(frames)))
}

fn end_frame(outcome: Result<()>, locale: &Locale) -> Bytes {
    let verdict = outcome
        .map_or_else(|failure| json!({"error": error::to_json(&failure, locale)}), |()| json!({}));
    grpc::frame(END_OF_STREAM, verdict.to_string().as_bytes())
}

fn content_type(format: Format) -> HeaderValue {
    HeaderValue::from_static(match format {
        Format::Json => "application/connect+json",
        Format::Proto => "application/connect+proto",
    })
}
