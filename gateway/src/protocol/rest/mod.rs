//! REST, as each method's `google.api.http` option declares it.

mod input;
mod problem;
mod stream;

use std::borrow::Cow;
use std::sync::Arc;

use driftstack_api::grpc::header_value;
use driftstack_api::{Error, ErrorType, Result};
use driftstack_transcode::{Lookup, ResponseBody};
use http::{HeaderValue, Method, StatusCode, header};

use crate::call::Gateway;
use crate::catalog::resolve_alias;
use crate::exchange::{Exchange, RequestBody, Response, empty, full, response};
use crate::pages::READINESS;

pub async fn serve(gateway: &Arc<Gateway>, exchange: &mut Exchange, body: RequestBody) -> Response {
    call(gateway, exchange, body).await.unwrap_or_else(|error| problem::failure(exchange, &error))
}

async fn call(
    gateway: &Arc<Gateway>,
    exchange: &mut Exchange,
    body: RequestBody,
) -> Result<Response> {
    exchange.check_size()?;
    let (verb, uri) = (exchange.head.method.clone(), exchange.head.uri.clone());
    let path = resolve_alias(uri.path()).unwrap_or(Cow::Borrowed(uri.path()));
    if let Some(page) = gateway.pages.get(&path, &gateway.versions)? {
        if path == READINESS {
            gateway.health.check()?;
        }
        return page.serve(exchange).await;
    }
    let routes = &gateway.catalog.routes;
    let lookup = match routes.find(verb.as_str(), &path) {
        Lookup::WrongVerb(_) if verb == Method::HEAD => routes.find("GET", &path),
        lookup => lookup,
    };
    let (route, path_values) = match lookup {
        Lookup::Found(route, path_values) => (route, path_values),
        Lookup::WrongVerb(verbs) => return other_verbs(exchange, verbs),
        Lookup::NotFound if path.len() > 1 && path.ends_with('/') => {
            return Err(Error::not_found(
                "No route has this path. Drop its last `/`, or add the id that belongs there.",
            ));
        }
        Lookup::NotFound => return Err(Error::not_found("No route has this path.")),
    };

    let template = route.binding.template();
    let organization = template
        .variables()
        .iter()
        .find(|variable| variable.field == route.method.rules.organization_field);
    exchange.path_organization = organization
        .and_then(|variable| path_values.get(template, variable).ok())
        .map(|value| value.to_string());
    exchange.placement.operation = route.operation;
    let permit = gateway.admit(exchange, &route.method).await?;
    let request = input::read(exchange, route, &path_values, body).await?;
    if route.method.is_stream() {
        let feed = gateway.stream(exchange, permit, request, None).await?;
        return stream::respond(exchange, route.clone(), feed);
    }

    let message = gateway.unary(exchange, permit, request, None).await?;
    if route.method.rules.may_redirect && exchange.response_headers.contains_key(header::LOCATION) {
        return Ok(empty(StatusCode::FOUND));
    }
    let status = route.method.status;
    if matches!(
        status,
        StatusCode::NO_CONTENT | StatusCode::RESET_CONTENT | StatusCode::NOT_MODIFIED
    ) {
        return Ok(empty(status));
    }
    let (content_type, bytes) =
        split(route.binding.decode_response(&message).map_err(Error::internal)?);
    Ok(response(status, content_type, full(bytes)))
}

/// Answers a path that exists, but not with the request's verb.
fn other_verbs(exchange: &mut Exchange, mut verbs: Vec<&str>) -> Result<Response> {
    if verbs.contains(&"GET") {
        verbs.push("HEAD");
    }
    verbs.push("OPTIONS");
    verbs.sort_unstable();
    verbs.dedup();
    let allowed = verbs.join(", ");
    exchange.response_headers.insert(header::ALLOW, header_value(&allowed));
    if exchange.head.method == Method::OPTIONS {
        return Ok(empty(StatusCode::NO_CONTENT));
    }
    Err(Error::new(ErrorType::MethodNotAllowed, format!("This path takes {allowed}.")))
}

/// A response body's content type and bytes.
fn split(body: ResponseBody) -> (HeaderValue, Vec<u8>) {
    match body {
        ResponseBody::Json(json) => (HeaderValue::from_static("application/json"), json),
        ResponseBody::Raw { content_type, data } if content_type.is_empty() => {
            (HeaderValue::from_static("application/octet-stream"), data)
        }
        ResponseBody::Raw { content_type, data } => (header_value(&content_type), data),
    }
}
