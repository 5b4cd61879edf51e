//! The errors that a route can give, as `application/problem+json`.

use std::collections::{BTreeMap, BTreeSet};

use driftstack_proto::{descriptors, rules};
use driftstack_transcode::BodyKind;
use prost_reflect::DescriptorPool;
use serde_json::{Value, json};

use crate::components::Components;
use crate::routes::Route;
use crate::{Error, comments, headers};

const ERROR_TYPES: &str = "driftstack.errors.v1.ErrorType";

/// A response for each status of the route's errors. `x-error-codes` lists their codes: an `enum`
/// would make generated clients refuse a code that is added later.
pub fn responses(components: &mut Components, route: &Route) -> Result<Value, Error> {
    let mut codes: BTreeSet<&str> = gateway_codes(route).collect();
    codes.extend(route.rules.errors.iter().map(String::as_str));

    let mut by_status = BTreeMap::<u32, Vec<(&str, String)>>::new();
    let mut other = "Any other error.".to_owned();
    for code in codes {
        let pools = [route.method.parent_pool(), descriptors()];
        match pools.into_iter().find_map(|pool| find(pool, code)) {
            Some((status, meaning)) => by_status.entry(status).or_default().push((code, meaning)),
            None if route.is_ours() => {
                let method = route.method.full_name().to_owned();
                return Err(Error::UnknownErrorCode { method, code: code.to_owned() });
            }
            None => other += &format!(" The service declares `{code}`."),
        }
    }

    let mut responses = json!({});
    for (status, errors) in by_status {
        let codes: Vec<_> = errors.iter().map(|(code, _)| *code).collect();
        let lines: Vec<_> = errors.iter().map(|(code, text)| format!("`{code}`: {text}")).collect();
        let sent = match status {
            401 => vec![headers::AUTHENTICATE],
            429 => [&headers::RATE_LIMIT[..], &[headers::RETRY_AFTER]].concat(),
            503 => vec![headers::RETRY_AFTER],
            _ => Vec::new(),
        };
        let mut response = response(components, &lines.join("\n\n"), &sent);
        response["x-error-codes"] = json!(codes);
        responses[status.to_string()] = components.add("responses", &codes.join("-"), response);
    }
    // Nothing holds a mounted service to the errors that it lists.
    if !route.is_ours() {
        responses["default"] = response(components, &other, &[]);
    }
    Ok(responses)
}

/// The errors that a route can give whatever its method lists.
fn gateway_codes(route: &Route) -> impl Iterator<Item = &'static str> {
    let takes_fields = route.has_body() && route.binding.body_kind() == BodyKind::Json;
    let groups: [(bool, &'static [&'static str]); 9] = [
        (true, &["bad_request", "validation_failed", "uri_too_long", "headers_too_large"]),
        (true, &["internal", "not_implemented", "unavailable", "deadline_exceeded"]),
        (route.has_body(), &["request_timeout", "payload_too_large", "unsupported_media_type"]),
        (route.deprecation.is_some(), &["gone"]),
        (takes_fields, &["request_validation_failed"]),
        (route.reads_credential(), &["unauthorized", "revoked_key", "expired_key", "forbidden"]),
        (route.has_account() || !route.wildcards.is_empty(), &["not_found"]),
        (route.has_rate_limit() || route.method.is_server_streaming(), &["rate_limited"]),
        (route.takes_idempotency_key() && route.is_ours(), &["conflict", "idempotency_mismatch"]),
    ];
    groups.into_iter().filter(|(applies, _)| *applies).flat_map(|(_, codes)| codes).copied()
}

/// An error type's status and meaning.
fn find(pool: &DescriptorPool, code: &str) -> Option<(u32, String)> {
    let name = format!("ERROR_TYPE_{}", code.to_ascii_uppercase());
    let value = pool.get_enum_by_name(ERROR_TYPES)?.get_value_by_name(&name)?;
    let declared = rules::error(&value)?;
    let comment = comments::of(&value.parent_file(), value.path());
    Some((declared.status, if comment.is_empty() { declared.title } else { comment }))
}

fn response(components: &mut Components, description: &str, sent: &[headers::Header]) -> Value {
    json!({
        "description": description,
        "headers": headers::of_response(components, sent),
        "content": {"application/problem+json": {"schema": schema(components)}},
    })
}

/// A reference to the body of every error.
pub fn schema(components: &mut Components) -> Value {
    let text = |description| json!({"type": "string", "description": description});
    let sentences = json!({"type": "array", "items": {"type": "string"}});
    let issues = json!({
        "type": "object",
        "description": "What failed validation: in the request as a whole, and by field.",
        "required": ["formErrors", "fieldErrors"],
        "properties": {
            "formErrors": sentences,
            "fieldErrors": {"type": "object", "additionalProperties": sentences},
        },
    });
    let problem = json!({
        "type": "object",
        "description": "An error (RFC 9457).",
        "required": [
            "type", "title", "status", "detail", "instance", "code", "message", "hint", "details",
        ],
        "properties": {
            "type": {"type": "string", "format": "uri", "description": "Names the kind of error."},
            "title": text("The kind of error, in English."),
            "status": {"type": "integer", "description": "The HTTP status."},
            "detail": text("What went wrong this time, in English."),
            "instance": text("The request's id."),
            "code": text("The kind of error, such as `not_found`. New codes may appear."),
            "message": text("What went wrong, in the language of `X-Locale` or `Accept-Language`."),
            "hint": text("What to do about it, in the same language."),
            "details": {
                "type": "object",
                "description": "Facts about the error. Each is also at the top level.",
            },
            "issues": issues,
        },
    });
    // No proto type's name has a hyphen.
    components.add("schemas", "problem-details", problem)
}
