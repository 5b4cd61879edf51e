//! What a route answers.

use serde_json::{Value, json};

use crate::components::Components;
use crate::routes::Route;
use crate::schema::response;
use crate::{Error, comments, headers, problems};

pub fn describe(components: &mut Components, route: &Route) -> Result<Value, Error> {
    let mut responses = problems::responses(components, route)?;
    responses[route.rules.status.to_string()] = success(components, route)?;
    if route.rules.may_redirect {
        let headers = headers::of_response(components, &[headers::LOCATION]);
        responses["302"] = json!({"description": "A redirect, with no body.", "headers": headers});
    }
    Ok(responses)
}

fn success(components: &mut Components, route: &Route) -> Result<Value, Error> {
    let (status, output) = (route.rules.status, route.method.output());
    let is_stream = route.method.is_server_streaming();
    let is_raw = route.binding.responds_raw();

    let mut sent = Vec::new();
    if route.has_rate_limit() {
        sent.extend(headers::RATE_LIMIT);
    }
    sent.extend(matches!(status, 301..=303 | 307 | 308).then_some(headers::LOCATION));
    sent.extend(is_raw.then_some(headers::DISPOSITION));
    sent.extend((route.takes_idempotency_key() && route.is_ours()).then_some(headers::REPLAYED));

    let comment = comments::of(&output.parent_file(), output.path());
    let description = match (is_stream, is_raw) {
        (true, true) => "The file. A failure on the way aborts the transfer.",
        (true, false) => {
            "Server-Sent Events. Each `message` event holds one JSON value. A failure on the way \
             is a last event named `error`, which holds a problem."
        }
        _ if comment.is_empty() || output.package_name().starts_with("google.") => "Success.",
        _ => &comment,
    };
    let mut success =
        json!({"description": description, "headers": headers::of_response(components, &sent)});
    if matches!(status, 204 | 205 | 304) || route.verb == "HEAD" {
        return Ok(success);
    }
    if is_raw {
        success["content"] = json!({"*/*": {}});
        return Ok(success);
    }
    let schema = match route.binding.response_body().and_then(|it| output.get_field_by_name(it)) {
        Some(field) => response::whole_body(components, &field)?,
        None => response::message(components, &output)?,
    };
    success["content"] = if is_stream {
        let events = [event("message", schema), event("error", problems::schema(components))];
        // OpenAPI 3.1 has no `itemSchema`, and this extension stands in for it.
        json!({"text/event-stream": {"x-oai-itemSchema": {"oneOf": events}}})
    } else {
        json!({"application/json": {"schema": schema}})
    };
    Ok(success)
}

fn event(name: &str, data: Value) -> Value {
    json!({
        "type": "object",
        "required": ["event", "data"],
        "properties": {
            "event": {"const": name},
            "data": {"type": "string", "contentMediaType": "application/json", "contentSchema": data},
        },
    })
}
