//! A provider's failures as the API's errors. None of them holds a URL or a credential.

use std::time::Duration;

use driftstack_api::{Error, ErrorType};
use driftstack_net::outbound::{MAX_RETRY_AFTER, OutboundError, Reply};

const USUAL_WAIT: Duration = Duration::from_secs(60);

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
    Error::new(error_type, detail).with_fact("provider_status", reply.status.as_u16())
}

/// [`refused`], for a rate limit. `asked` is the wait that the provider named.
pub fn rate_limited(detail: String, reply: &Reply, asked: Option<Duration>) -> Error {
    let seconds = asked.unwrap_or(USUAL_WAIT).min(MAX_RETRY_AFTER).as_secs().max(1);
    refused(ErrorType::ProviderRateLimited, detail, reply).with_fact("retry_after_seconds", seconds)
}
