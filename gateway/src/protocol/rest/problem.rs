//! An error as `application/problem+json` (RFC 9457).

use std::collections::BTreeMap;

use driftstack_api::{Error, ErrorType};
use http::{HeaderValue, header};
use serde_json::{Value, json};

use crate::exchange::{Exchange, Response, full, response};
use crate::locale::Locale;

pub fn failure(exchange: &mut Exchange, error: &Error) -> Response {
    let error = &exchange.note_error(error);
    exchange
        .response_headers
        .insert(header::CONTENT_LANGUAGE, HeaderValue::from_static(exchange.locale.tag));
    let body = to_json(error, &exchange.locale, exchange.trace.request_id()).to_string();
    response(error.http_status(), HeaderValue::from_static("application/problem+json"), full(body))
}

pub fn to_json(error: &Error, locale: &Locale, request_id: &str) -> Value {
    let kind = error.kind();
    let (message, hint) = locale.describe(error);
    let mut problem = json!({
        "type": kind.type_uri,
        "title": kind.title,
        "status": kind.status,
        "detail": error.detail(),
        "instance": request_id,
        "code": kind.code,
        "message": message,
        "hint": hint,
        "details": error.facts(),
    });
    if let Some(members) = problem.as_object_mut() {
        if matches!(
            kind.error_type,
            ErrorType::ValidationFailed | ErrorType::RequestValidationFailed
        ) {
            members.insert("issues".to_owned(), issues(error));
        }
        for (name, value) in error.facts() {
            members.entry(name).or_insert_with(|| value.clone());
        }
    }
    problem
}

fn issues(error: &Error) -> Value {
    let mut by_field = BTreeMap::<&str, Vec<&str>>::new();
    for violation in error.violations() {
        by_field.entry(&violation.field).or_default().push(&violation.reason);
    }
    json!({"formErrors": by_field.remove("").unwrap_or_default(), "fieldErrors": by_field})
}
