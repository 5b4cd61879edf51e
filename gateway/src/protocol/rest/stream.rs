//! Server streams on REST: a download if the messages are raw bytes, else Server-Sent Events.

use std::sync::Arc;

use bytes::Bytes;
use driftstack_api::{Error, Result};
use futures_util::{Stream, StreamExt, future};
use http::HeaderValue;
use http_body::Frame;
use http_body_util::StreamBody;
use tonic::body::Body;

use super::{problem, split};
use crate::call::{Event, Feed};
use crate::catalog::Route;
use crate::exchange::{Exchange, Response, response};

pub fn respond(exchange: &mut Exchange, route: Arc<Route>, feed: Feed) -> Result<Response> {
    let (status, raw) = (route.method.status, route.binding.responds_raw());
    let decode = move |message: &[u8]| {
        route.binding.decode_response(message).map(split).map_err(Error::internal)
    };
    if raw {
        let (content_type, _) = decode(feed.first_message().map_or(&[], |first| &first[..]))?;
        return Ok(response(
            status,
            content_type,
            download(feed.events(move |message| Ok(decode(&message)?.1.into()))),
        ));
    }
    // This tells nginx to pass each event on at once.
    exchange.response_headers.insert("x-accel-buffering", HeaderValue::from_static("no"));
    let events = feed.events(move |message| Ok(event("message", &decode(&message)?.1)));
    Ok(response(
        status,
        HeaderValue::from_static("text/event-stream"),
        event_stream(exchange, events),
    ))
}

/// A failure aborts the transfer, so that half a file never passes for a whole one.
fn download(events: impl Stream<Item = Event> + Send + 'static) -> Body {
    Body::new(StreamBody::new(events.filter_map(|event| {
        future::ready(match event {
            Event::Message(data) => Some(Ok(Frame::data(data))),
            Event::Quiet | Event::End(Ok(())) => None,
            Event::End(Err(error)) => Some(Err(error)),
        })
    })))
}

/// A failure is a last event named `error`, which holds the problem.
fn event_stream(exchange: &Exchange, events: impl Stream<Item = Event> + Send + 'static) -> Body {
    let (locale, request_id) = (exchange.locale.clone(), exchange.trace.request_id().to_owned());
    Body::new(StreamBody::new(events.filter_map(move |next| {
        let text = match next {
            Event::Message(text) => Some(text),
            Event::Quiet => Some(Bytes::from_static(b": keep-alive\n\n")),
            Event::End(Ok(())) => None,
            Event::End(Err(error)) => Some(event(
                "error",
                problem::to_json(&error, &locale, &request_id).to_string().as_bytes(),
            )),
        };
        future::ready(text.map(|text| Ok::<_, Error>(Frame::data(text))))
    })))
}

/// Compact JSON has no line break, so it always fits one `data` line.
fn event(name: &str, json: &[u8]) -> Bytes {
    [b"event: ", name.as_bytes(), b"\ndata: ", json, b"\n\n"].concat().into()
}
