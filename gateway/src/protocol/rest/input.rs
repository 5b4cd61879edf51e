//! Turns a REST request's path, query and body into the method's request message.

use std::convert::Infallible;

use bytes::Bytes;
use driftstack_api::{Error, Result};
use driftstack_transcode::{self as transcode, BodyKind, FormPart, PathValues};
use http::header::{CONTENT_ENCODING, CONTENT_TYPE};
use mime::Mime;

use crate::catalog::Route;
use crate::exchange::{Coding, Exchange, RequestBody};
use crate::protocol::{input_error, unsupported};

const MAX_FORM_PARTS: usize = 1000;

pub async fn read(
    exchange: &Exchange,
    route: &Route,
    path: &PathValues<'_>,
    body: RequestBody,
) -> Result<Bytes> {
    let limit = route.method.max_request_bytes();
    let coding = Coding::parse(exchange.header(CONTENT_ENCODING))?;
    let data = coding.decode(body.read(limit, 0).await?, limit)?;
    let content_type = exchange.header(CONTENT_TYPE).unwrap_or_default();

    let parts;
    let body = match route.binding.body_kind() {
        BodyKind::Raw => transcode::RequestBody::Raw { content_type, data: &data },
        _ if data.is_empty() || content_type == "application/json" => {
            transcode::RequestBody::Json(&data)
        }
        _ => match form_boundary(content_type, route.method.rules.multipart)? {
            Some(boundary) => {
                parts = Box::pin(split_form(data, boundary)).await?;
                transcode::RequestBody::Form(&parts)
            }
            None => transcode::RequestBody::Json(&data),
        },
    };
    let query = exchange.head.uri.query().unwrap_or_default();
    route.binding.encode_request(path, query, body).map(Bytes::from).map_err(input_error)
}

/// The boundary of a form, or `None` for JSON. A body with no content type is taken for JSON.
fn form_boundary(content_type: &str, takes_forms: bool) -> Result<Option<String>> {
    if content_type.is_empty() {
        return Ok(None);
    }
    let mime = content_type.trim_end_matches([';', ' ']).parse::<Mime>().ok();
    match &mime {
        Some(mime) if mime.subtype() == mime::JSON || mime.suffix() == Some(mime::JSON) => {
            let utf8 = |charset: mime::Name| {
                ["utf-8", "utf8", "us-ascii"]
                    .iter()
                    .any(|name| charset.as_str().eq_ignore_ascii_case(name))
            };
            match mime.get_param(mime::CHARSET).is_none_or(utf8) {
                true => Ok(None),
                false => Err(unsupported("The `charset` in Content-Type must be utf-8.")),
            }
        }
        Some(mime) if takes_forms && mime.essence_str() == "multipart/form-data" => {
            let boundary = mime.get_param(mime::BOUNDARY).map(|boundary| boundary.to_string());
            boundary
                .map(Some)
                .ok_or_else(|| Error::bad_request("Content-Type names no multipart `boundary`."))
        }
        _ => {
            let sent = mime.as_ref().map_or("not a media type", Mime::essence_str);
            let or_form = if takes_forms { ", or multipart/form-data" } else { "" };
            Err(unsupported(&format!(
                "Content-Type is {sent}. Send `Content-Type: application/json`{or_form}."
            )))
        }
    }
}

async fn split_form(data: Bytes, boundary: String) -> Result<Vec<FormPart>> {
    let malformed = |error: multer::Error| {
        Error::bad_request(format!("The multipart body is malformed: {error}."))
    };
    let mut form =
        multer::Multipart::new(futures_util::stream::iter([Ok::<_, Infallible>(data)]), boundary);
    let mut parts = Vec::new();
    while let Some(part) = form.next_field().await.map_err(malformed)? {
        if parts.len() == MAX_FORM_PARTS {
            return Err(Error::bad_request(format!(
                "The form has more than {MAX_FORM_PARTS} parts."
            )));
        }
        let name = part
            .name()
            .ok_or_else(|| Error::bad_request("A part of the form has no name."))?
            .to_owned();
        let content_type = part.content_type().map(Mime::to_string);
        parts.push(FormPart {
            name,
            content_type,
            data: part.bytes().await.map_err(malformed)?.into(),
        });
    }
    Ok(parts)
}
