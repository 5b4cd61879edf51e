//! The one error type of the API, free of any transport.
//!
//! Its text is public. The cause of an internal error goes to the log when the error is made.

mod catalog;
mod status;

use std::fmt::{self, Display};

pub use catalog::{ErrorKind, TYPE_URI_BASE};
pub use driftstack_proto::errors::v1::ErrorType;
use serde_json::{Map, Value};
use tonic::Code;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// How many violations a `detail` spells out.
const SPELT_OUT: usize = 3;

#[derive(Clone, Debug)]
pub struct Error(Box<Parts>);

#[derive(Clone, Debug)]
struct Parts {
    error_type: ErrorType,
    code: Code,
    detail: String,
    violations: Vec<Violation>,
    facts: Map<String, Value>,
    /// A mounted service's own `google.rpc` details, which RPC callers get as they were sent.
    foreign_details: Vec<prost_types::Any>,
}

/// One thing wrong with a request. An empty `field` means the request as a whole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    /// A path such as `events[3].quantity`.
    pub field: String,
    /// Follows the field's name in a sentence: "must be at most 90".
    pub reason: String,
}

impl Error {
    /// `detail` is a sentence for the caller. It must hold no secret.
    pub fn new(error_type: ErrorType, detail: impl Into<String>) -> Self {
        Self(Box::new(Parts {
            error_type,
            code: ErrorKind::of(error_type).grpc_code,
            detail: detail.into(),
            violations: Vec::new(),
            facts: Map::new(),
            foreign_details: Vec::new(),
        }))
    }

    pub fn bad_request(detail: impl Into<String>) -> Self {
        Self::new(ErrorType::BadRequest, detail)
    }

    pub fn forbidden(detail: impl Into<String>) -> Self {
        Self::new(ErrorType::Forbidden, detail)
    }

    pub fn not_found(detail: impl Into<String>) -> Self {
        Self::new(ErrorType::NotFound, detail)
    }

    pub fn conflict(detail: impl Into<String>) -> Self {
        Self::new(ErrorType::Conflict, detail)
    }

    /// A bad value: `Error::invalid("expires_at", "must be in the future")`.
    pub fn invalid(field: impl Into<String>, reason: impl Into<String>) -> Self {
        let violation = Violation { field: field.into(), reason: reason.into() };
        Self::violating(ErrorType::ValidationFailed, vec![violation])
    }

    pub fn unknown_field(field: impl Into<String>) -> Self {
        let reason = "is not a field that this body takes".to_owned();
        let violation = Violation { field: field.into(), reason };
        Self::violating(ErrorType::RequestValidationFailed, vec![violation])
    }

    pub fn violating(error_type: ErrorType, violations: Vec<Violation>) -> Self {
        let mut sentences: Vec<_> =
            violations.iter().take(SPELT_OUT).map(Violation::to_string).collect();
        if violations.len() > SPELT_OUT {
            sentences.push("More fields are wrong too.".to_owned());
        }
        let mut error = Self::new(error_type, sentences.join(" "));
        error.0.violations = violations;
        error
    }

    pub fn too_large(limit_bytes: usize, size_bytes: usize) -> Self {
        let detail = format!("The request is over this method's limit of {limit_bytes} bytes.");
        Self::new(ErrorType::PayloadTooLarge, detail)
            .with_fact("limit_bytes", limit_bytes)
            .with_fact("size_bytes", size_bytes)
    }

    pub fn rate_limited(detail: impl Into<String>, retry_after_seconds: u64) -> Self {
        let seconds = u32::try_from(retry_after_seconds).unwrap_or(u32::MAX).max(1);
        let reset_at = chrono::Utc::now() + chrono::TimeDelta::seconds(seconds.into());
        Self::new(ErrorType::RateLimited, detail)
            .with_fact("retry_after_seconds", seconds)
            .with_fact("reset_at", crate::clock::to_text(reset_at))
    }

    pub fn deadline_exceeded() -> Self {
        Self::new(ErrorType::DeadlineExceeded, "The call did not finish before its deadline.")
    }

    /// Logs the cause and hides it from the caller.
    pub fn internal(cause: impl Display) -> Self {
        tracing::error!("{cause:#}");
        Self::new(ErrorType::Internal, "Something failed on our side.")
    }

    /// Logs why `what`, such as "The database", cannot be reached, and tells the caller to retry.
    pub fn unavailable(what: &str, cause: impl Display) -> Self {
        tracing::warn!("{what} is unavailable: {cause:#}");
        Self::retry_shortly(format!("{what} is unavailable. Try again shortly."))
    }

    /// A 503 with `Retry-After`, which is not logged.
    pub fn retry_shortly(detail: impl Into<String>) -> Self {
        Self::new(ErrorType::Unavailable, detail).with_fact("retry_after_seconds", 1)
    }

    /// The status that REST answers it with.
    pub fn http_status(&self) -> http::StatusCode {
        http::StatusCode::from_u16(self.kind().status)
            .unwrap_or(http::StatusCode::INTERNAL_SERVER_ERROR)
    }

    /// Places the fields that are wrong in an item of a list: `meter` becomes `events[3].meter`.
    pub fn within(mut self, list: &str, index: usize) -> Self {
        if self.0.violations.is_empty() {
            return self;
        }
        for violation in &mut self.0.violations {
            violation.field = format!("{list}[{index}].{}", violation.field);
        }
        Self::violating(self.0.error_type, self.0.violations)
    }

    /// Adds a fact for programs to read, such as `limit_bytes`.
    pub fn with_fact(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.0.facts.insert(name.to_owned(), value.into());
        self
    }

    /// Gives RPC callers another gRPC code than the type's usual one.
    pub fn with_code(mut self, code: Code) -> Self {
        self.0.code = code;
        self
    }

    pub fn error_type(&self) -> ErrorType {
        self.0.error_type
    }

    pub fn kind(&self) -> &'static ErrorKind {
        ErrorKind::of(self.0.error_type)
    }

    pub fn code(&self) -> Code {
        self.0.code
    }

    pub fn detail(&self) -> &str {
        &self.0.detail
    }

    pub fn violations(&self) -> &[Violation] {
        &self.0.violations
    }

    pub fn facts(&self) -> &Map<String, Value> {
        &self.0.facts
    }

    pub fn retry_after_seconds(&self) -> Option<u64> {
        self.0.facts.get("retry_after_seconds")?.as_u64()
    }

    /// Whether the same request could succeed later with nothing changed by the caller.
    pub fn is_transient(&self) -> bool {
        matches!(self.kind().status, 429 | 500..)
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.kind().code, self.0.detail)
    }
}

impl std::error::Error for Error {}

impl Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.field.as_str() {
            "" => write!(f, "The request {}.", self.reason),
            field => write!(f, "`{field}` {}.", self.reason),
        }
    }
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        let passing = match &error {
            sqlx::Error::Io(_)
            | sqlx::Error::Tls(_)
            | sqlx::Error::PoolTimedOut
            | sqlx::Error::PoolClosed => true,
            // The SQLSTATE classes for connections, rolled-back races, resources and shutdown.
            // Then a primary that has become a standby, a stalled transaction and a wait for a lock.
            sqlx::Error::Database(error) => error.code().is_some_and(|code| {
                matches!(code.get(..2), Some("08" | "40" | "53" | "57"))
                    || matches!(&*code, "25006" | "25P03" | "55P03")
            }),
            _ => false,
        };
        if passing { Self::unavailable("The database", error) } else { Self::internal(error) }
    }
}
