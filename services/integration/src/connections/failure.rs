//! A provider's failures as the API's errors. None of them holds a URL or a credential.

use driftstack_kit::outbound::{OutboundError, Reply};
use driftstack_kit::{Error, ErrorType};
use http::header::RETRY_AFTER;

const DEFAULT_RETRY_SECONDS: u64 = 60;

/// No answer came from `provider`, such as "Slack".
pub fn unanswered(provider: &str, error: OutboundError) -> Error {
    let error_type = match error {
        OutboundError::Blocked(_) => ErrorType::Unprocessable,
        OutboundError::TimedOut => ErrorType::ProviderTimeout,
        OutboundError::Unreachable(_) => ErrorType::ProviderError,
    };
    Error::new(error_type, format!("The call to {provider} failed: {error}."))
}

/// What a reply's HTTP status means, unless the provider's own conventions say otherwise.
pub fn type_of(reply: &Reply) -> ErrorType {
    match reply.status.as_u16() {
        401 | 403 => ErrorType::ProviderAuthFailed,
        429 => ErrorType::ProviderRateLimited,
        _ => ErrorType::ProviderError,
    }
}

/// The provider answered with a failure. `detail` must not quote the reply, which could echo a secret.
pub fn refused(error_type: ErrorType, detail: String, reply: &Reply) -> Error {
    let error = Error::new(error_type, detail).with_fact("provider_status", reply.status.as_u16());
    if error_type != ErrorType::ProviderRateLimited {
        return error;
    }
    let asked = reply.headers.get(RETRY_AFTER).and_then(|value| value.to_str().ok()?.parse().ok());
    let seconds = asked.map_or(DEFAULT_RETRY_SECONDS, |seconds: u32| seconds.max(1).into());
    error.with_fact("retry_after_seconds", seconds)
}
