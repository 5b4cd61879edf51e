//! An error as Connect writes it.

use base64::Engine;
use driftstack_api::{Error, grpc};
use http::{HeaderValue, StatusCode};
use serde_json::{Value, json};
use tonic::Code;

use crate::exchange::{Exchange, Response, full, response};
use crate::locale::Locale;
use crate::protocol::rpc_status;

/// A unary call's failure, under the HTTP status that goes with its code.
pub fn failure(exchange: &mut Exchange, error: &Error) -> Response {
    refusal(exchange, error, describe(error.code()).1)
}

/// A failure under the given status, for a request that is not a Connect call at all.
pub fn refusal(exchange: &mut Exchange, error: &Error, status: StatusCode) -> Response {
    let error = &exchange.note_error(error);
    let body = to_json(error, &exchange.locale).to_string();
    response(status, HeaderValue::from_static("application/json"), full(body))
}

pub fn to_json(error: &Error, locale: &Locale) -> Value {
    let details = rpc_status(error, locale).details;
    let details = details.iter().map(|detail| {
        json!({"type": grpc::type_name(detail), "value": grpc::BASE64.encode(&detail.value)})
    });
    json!({"code": describe(error.code()).0, "message": error.detail(), "details": details.collect::<Value>()})
}

fn describe(code: Code) -> (&'static str, StatusCode) {
    let (name, status) = match code {
        Code::Cancelled => ("canceled", 499),
        Code::Ok | Code::Unknown => ("unknown", 500),
        Code::InvalidArgument => ("invalid_argument", 400),
        Code::DeadlineExceeded => ("deadline_exceeded", 504),
        Code::NotFound => ("not_found", 404),
        Code::AlreadyExists => ("already_exists", 409),
        Code::PermissionDenied => ("permission_denied", 403),
        Code::ResourceExhausted => ("resource_exhausted", 429),
        Code::FailedPrecondition => ("failed_precondition", 400),
        Code::Aborted => ("aborted", 409),
        Code::OutOfRange => ("out_of_range", 400),
        Code::Unimplemented => ("unimplemented", 501),
        Code::Internal => ("internal", 500),
        Code::Unavailable => ("unavailable", 503),
        Code::DataLoss => ("data_loss", 500),
        Code::Unauthenticated => ("unauthenticated", 401),
    };
    (name, StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR))
}
