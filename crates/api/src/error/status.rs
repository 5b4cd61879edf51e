//! An [`Error`] on gRPC: a status with `google.rpc` details.

use base64::Engine;
use driftstack_proto::errors::v1::ErrorFacts;
use http::HeaderMap;
use prost::Message;
use prost_types::Any;
use tonic::{Code, Status};
use tonic_types::pb;

use super::{Error, ErrorKind, ErrorType, Violation};
use crate::{grpc, json};

const DOMAIN: &str = "errors.driftstack.dev";
const ERROR_INFO: &str = "google.rpc.ErrorInfo";
const BAD_REQUEST: &str = "google.rpc.BadRequest";
const RETRY_INFO: &str = "google.rpc.RetryInfo";
const ERROR_FACTS: &str = "driftstack.errors.v1.ErrorFacts";

/// What an error may take between a service and its caller. Base64 adds a third.
const MAX_STATUS_BYTES: usize = grpc::MAX_HEADER_BYTES as usize / 2;

impl Error {
    /// Cuts the lists among the facts until the status fits in `max_bytes`, as an error travels in
    /// gRPC's trailers. The fact `truncated` then says so.
    pub fn shortened(mut self, max_bytes: usize) -> Self {
        while self.to_rpc_status().encoded_len() > max_bytes {
            let lists = self.0.facts.values_mut().filter_map(|fact| fact.as_array_mut());
            match lists.max_by_key(|list| list.len()) {
                Some(longest) if !longest.is_empty() => longest.truncate(longest.len() * 3 / 4),
                _ => break,
            }
            self.0.facts.insert("truncated".to_owned(), true.into());
        }
        self
    }

    /// The error as a `google.rpc.Status`, whose first detail is an `ErrorInfo` with our reason.
    pub fn to_rpc_status(&self) -> pb::Status {
        let kind = self.kind();
        let metadata = [("code", &kind.code), ("type", &kind.type_uri)];
        let info = pb::ErrorInfo {
            reason: kind.reason.clone(),
            domain: DOMAIN.to_owned(),
            metadata: metadata.map(|(key, value)| (key.to_owned(), value.clone())).into(),
        };
        let mut details = vec![grpc::pack(ERROR_INFO, &info)];
        if !self.0.violations.is_empty() {
            let field_violations =
                self.0.violations.iter().map(|violation| pb::bad_request::FieldViolation {
                    field: violation.field.clone(),
                    description: violation.reason.clone(),
                    ..Default::default()
                });
            let request = pb::BadRequest { field_violations: field_violations.collect() };
            details.push(grpc::pack(BAD_REQUEST, &request));
        }
        if let Some(seconds) = self.retry_after_seconds() {
            let delay = prost_types::Duration { seconds: seconds as i64, nanos: 0 };
            details.push(grpc::pack(RETRY_INFO, &pb::RetryInfo { retry_delay: Some(delay) }));
        }
        if !self.0.facts.is_empty() {
            let facts = ErrorFacts { facts: Some(json::to_struct(self.0.facts.clone())) };
            details.push(grpc::pack(ERROR_FACTS, &facts));
        }
        details.extend(self.0.foreign_details.iter().cloned());
        pb::Status { code: self.0.code as i32, message: self.0.detail.clone(), details }
    }

    /// Reads a status of ours, or a mounted service's, whose type then follows from its code.
    pub fn from_rpc_status(status: pb::Status) -> Self {
        let code = Code::from_i32(status.code);
        let mut error = Self::new(ErrorType::Unspecified, status.message).with_code(code);
        for detail in status.details {
            if error.absorb(&detail).is_none() {
                error.0.foreign_details.push(detail);
            }
        }
        if error.0.error_type == ErrorType::Unspecified {
            error.0.error_type = match type_of(code) {
                // Such a message is often an exception's text, and not meant for customers.
                ErrorType::Internal => {
                    return Self::internal(format!(
                        "a service answered {code:?}: {}",
                        error.0.detail
                    ))
                    .with_code(code);
                }
                ErrorType::BadRequest if !error.0.violations.is_empty() => {
                    ErrorType::ValidationFailed
                }
                other => other,
            };
        }
        // A gRPC server sends no message for a method that it does not have.
        if error.0.detail.is_empty() {
            error.0.detail = format!("{}.", error.kind().title);
        }
        error
    }

    /// The verdict in a call's trailers: `None` if they hold none, `Some(Ok(()))` for a success.
    pub fn from_trailers(trailers: &HeaderMap) -> Option<Result<(), Self>> {
        let code = Code::from_bytes(trailers.get(Status::GRPC_STATUS)?.as_bytes());
        if code == Code::Ok {
            return Some(Ok(()));
        }
        let bytes = |name| trailers.get(name).map_or(&[][..], |value| value.as_bytes());
        // Lossy, so that a broken escape does not lose the message.
        let message =
            percent_encoding::percent_decode(bytes(Status::GRPC_MESSAGE)).decode_utf8_lossy();
        let details = grpc::BASE64.decode(bytes(Status::GRPC_STATUS_DETAILS)).unwrap_or_default();
        Some(Err(Self::from_parts(code, &message, &details)))
    }

    fn from_parts(code: Code, message: &str, details: &[u8]) -> Self {
        let details = pb::Status::decode(details).unwrap_or_default().details;
        Self::from_rpc_status(pb::Status {
            code: code as i32,
            message: message.to_owned(),
            details,
        })
    }

    /// Takes in a detail that we know, or gives `None`.
    fn absorb(&mut self, detail: &Any) -> Option<()> {
        let value = detail.value.as_slice();
        match grpc::type_name(detail) {
            ERROR_INFO => {
                let info = pb::ErrorInfo::decode(value).ok()?;
                if info.domain != DOMAIN {
                    // REST callers see facts alone, and RPC callers also get the detail as it is.
                    self.0.facts.extend([
                        ("reason".to_owned(), info.reason.into()),
                        ("domain".to_owned(), info.domain.into()),
                        ("metadata".to_owned(), info.metadata.into_iter().collect()),
                    ]);
                    return None;
                }
                self.0.error_type = ErrorKind::named(&info.reason)?.error_type;
            }
            BAD_REQUEST => {
                let violations = pb::BadRequest::decode(value).ok()?.field_violations.into_iter();
                self.0.violations.extend(violations.map(|violation| Violation {
                    field: violation.field,
                    reason: violation.description,
                }));
            }
            RETRY_INFO => {
                let seconds = pb::RetryInfo::decode(value).ok()?.retry_delay?.seconds.max(1);
                self.0.facts.insert("retry_after_seconds".to_owned(), seconds.into());
            }
            ERROR_FACTS => {
                self.0.facts.extend(json::from_struct(ErrorFacts::decode(value).ok()?.facts?));
            }
            _ => return None,
        }
        Some(())
    }
}

fn type_of(code: Code) -> ErrorType {
    match code {
        Code::InvalidArgument | Code::FailedPrecondition | Code::OutOfRange => {
            ErrorType::BadRequest
        }
        Code::Unauthenticated => ErrorType::Unauthorized,
        Code::PermissionDenied => ErrorType::Forbidden,
        Code::NotFound => ErrorType::NotFound,
        Code::AlreadyExists | Code::Aborted => ErrorType::Conflict,
        Code::ResourceExhausted => ErrorType::RateLimited,
        Code::Unimplemented => ErrorType::NotImplemented,
        Code::Unavailable | Code::Cancelled => ErrorType::Unavailable,
        Code::DeadlineExceeded => ErrorType::DeadlineExceeded,
        Code::Ok | Code::Unknown | Code::Internal | Code::DataLoss => ErrorType::Internal,
    }
}

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        let error = error.shortened(MAX_STATUS_BYTES);
        let details = error.to_rpc_status().encode_to_vec();
        Status::with_details(error.0.code, error.0.detail, details.into())
    }
}

impl From<Status> for Error {
    fn from(status: Status) -> Self {
        Self::from_parts(status.code(), status.message(), status.details())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn across_the_wire(status: Status) -> Error {
        let mut trailers = HeaderMap::new();
        status.add_header(&mut trailers).unwrap();
        Error::from_trailers(&trailers).unwrap().unwrap_err()
    }

    #[test]
    fn an_error_crosses_grpc_whole() {
        let sent = Error::invalid("name", "must be 100% café").with_fact("limit", 5_000_000_000u64);
        let got = across_the_wire(sent.clone().into());
        assert_eq!(got.error_type(), ErrorType::ValidationFailed);
        assert_eq!(got.detail(), "`name` must be 100% café.");
        assert_eq!((got.violations(), got.facts()), (sent.violations(), sent.facts()));
    }

    #[test]
    fn a_long_list_is_cut_to_fit_and_says_so() {
        let error = Error::conflict("No.").with_fact("paths", vec!["rules/a.xml"; 1000]);
        assert_eq!(error.clone().shortened(1 << 20).facts(), error.facts());
        let short = error.shortened(1000);
        assert!(short.to_rpc_status().encoded_len() <= 1000);
        assert_eq!(short.facts()["paths"][0], "rules/a.xml");
        assert_eq!(short.facts()["truncated"], true);
    }

    #[test]
    fn a_broken_escape_keeps_the_message() {
        let mut trailers = HeaderMap::new();
        trailers.insert("grpc-status", "5".parse().unwrap());
        trailers.insert("grpc-message", "50%zz of %C3 gone %2525".parse().unwrap());
        let error = Error::from_trailers(&trailers).unwrap().unwrap_err();
        assert_eq!(error.detail(), "50%zz of \u{fffd} gone %25");
    }

    #[test]
    fn a_foreign_exception_is_hidden() {
        let error = across_the_wire(Status::unknown("KeyError: password"));
        assert_eq!(error.error_type(), ErrorType::Internal);
        assert!(!error.detail().contains("password"));
    }
}
