//! One request and its response, as every layer sees them.

mod body;

use std::borrow::Cow;
use std::net::IpAddr;
use std::sync::Arc;

pub use body::{Coding, RequestBody, gzip};
use driftstack_api::{Error, ErrorType, Result};
use driftstack_runtime::overload::{Full, LoadPermit};
use driftstack_runtime::trace::Trace;
use http::request::Parts;
use http::{HeaderMap, HeaderValue, StatusCode, header};
use tonic::body::Body;

use crate::catalog::Method;
use crate::locale::Locale;

pub type Response = http::Response<Body>;

const MAX_TARGET_BYTES: usize = 16 << 10;
const MAX_HEADER_BYTES: usize = 32 << 10;

/// One request, without its body, and the headers gathered for its response, whatever that will be.
pub struct Exchange {
    pub head: Parts,
    pub client: IpAddr,
    pub trace: Trace,
    pub locale: Arc<Locale>,
    pub response_headers: HeaderMap,
    /// The value of the method's `organization_field`, where a REST path gives it.
    pub path_organization: Option<String>,
    pub placement: Placement,
    pub outcome: Outcome,
    /// The request's permit among the calls in flight. Probes and pages are served without one.
    pub load_permit: Result<Option<LoadPermit>, Full>,
}

/// What the metrics say of a request.
#[derive(Default)]
pub struct Outcome {
    pub protocol: Option<&'static str>,
    pub method: Option<Arc<Method>>,
    /// An error's status as REST has it, since gRPC answers 200 whatever happened.
    pub error: Option<StatusCode>,
}

impl Exchange {
    /// A header's text. One that is not ASCII reads as empty.
    pub fn header(&self, name: impl header::AsHeaderName) -> Option<&str> {
        self.head.headers.get(name).map(|value| value.to_str().unwrap_or_default().trim())
    }

    /// Refuses a request line or headers that are over their limits.
    pub fn check_size(&self) -> Result<()> {
        if self.head.uri.path_and_query().map_or(0, |target| target.as_str().len())
            > MAX_TARGET_BYTES
        {
            let detail = format!("The path and query are over {MAX_TARGET_BYTES} bytes.");
            return Err(Error::new(ErrorType::UriTooLong, detail));
        }
        let headers = self.head.headers.iter();
        if headers.map(|(name, value)| name.as_str().len() + value.len()).sum::<usize>()
            > MAX_HEADER_BYTES
        {
            let detail = format!("The headers are over {MAX_HEADER_BYTES} bytes.");
            return Err(Error::new(ErrorType::HeadersTooLarge, detail));
        }
        Ok(())
    }

    /// Refuses a call that came while the gateway was full.
    pub fn check_load(&self) -> Result<()> {
        self.load_permit.as_ref().map(drop).map_err(Full::refusal)
    }

    /// For work that may outlast the request, and must count for as long as it runs.
    pub fn take_load_permit(&mut self) -> Option<LoadPermit> {
        self.load_permit.as_mut().ok()?.take()
    }

    /// Adds the headers that go with an error on every protocol, and gives the error to write.
    #[must_use]
    pub fn note_error<'e>(&mut self, error: &'e Error) -> Cow<'e, Error> {
        self.outcome.error = Some(error.http_status());
        if let Some(seconds) = error.retry_after_seconds() {
            self.response_headers.insert(header::RETRY_AFTER, seconds.into());
        }
        if error.kind().status == StatusCode::UNAUTHORIZED {
            self.response_headers
                .insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        self.placement.flag(error)
    }
}

pub fn response(status: StatusCode, content_type: HeaderValue, body: Body) -> Response {
    let mut response = empty(status).map(|_| body);
    response.headers_mut().insert(header::CONTENT_TYPE, content_type);
    response
}

pub fn empty(status: StatusCode) -> Response {
    let mut response = Response::new(Body::empty());
    *response.status_mut() = status;
    response
}

pub fn full(bytes: impl Into<bytes::Bytes>) -> Body {
    Body::new(http_body_util::Full::new(bytes.into()))
}

/// Where a request stands among the versions.
#[derive(Clone, Copy, Default)]
pub struct Placement {
    /// An index into the catalog's operations. Staff and mounted methods have none.
    pub operation: Option<usize>,
    pub has_deprecated_field: bool,
}

impl Placement {
    /// Says in an error's details that the operation has a deprecated field.
    pub fn flag(self, error: &Error) -> Cow<'_, Error> {
        match self.has_deprecated_field {
            true => Cow::Owned(error.clone().with_fact("deprecated", true)),
            false => Cow::Borrowed(error),
        }
    }
}
