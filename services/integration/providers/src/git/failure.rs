//! Git's complaints as the API's errors.

use driftstack_api::{Error, ErrorType};

use crate::providers::unprocessable;

/// Git does not pass a `Retry-After` on.
const RETRY_SECONDS: u64 = 60;

pub fn timed_out() -> Error {
    Error::new(ErrorType::ProviderTimeout, "The Git server did not answer in time.")
}

/// The failure that standard error tells of, if it is the network's or the server's. The text that
/// results is all ours, since a server could echo a credential.
pub fn of_remote(stderr: &str) -> Option<Error> {
    let own: Vec<_> = stderr.lines().filter(|line| !line.starts_with("remote:")).collect();
    let says = |phrase: &str| own.iter().any(|line| line.contains(phrase));
    let status = own.iter().find_map(|line| {
        let (_, rest) = line.split_once("returned error: ").or(line.split_once("; HTTP "))?;
        rest.get(..3)?.parse::<u16>().ok()
    });
    if says("Authentication failed") || says("could not read Username") {
        return Some(of_status(401));
    }
    if says("' not found") {
        return Some(of_status(404));
    }
    if let Some(status) = status {
        return Some(of_status(status));
    }
    if says("Operation too slow") || says("timed out") || says("Timeout was reached") {
        return Some(timed_out());
    }
    let causes = [
        ("is this a git repository", "what answers at its address is not a Git repository"),
        ("Failed to connect", "it does not take connections"),
        ("certificate", "its TLS certificate is not trusted"),
        ("unable to access", "the connection broke"),
        ("RPC failed", "the connection broke"),
        ("mismatched algorithms", "the repository uses SHA-256, which is not supported"),
    ];
    let (_, cause) = causes.into_iter().find(|(phrase, _)| says(phrase))?;
    Some(Error::new(ErrorType::ProviderError, format!("The Git server cannot be used: {cause}.")))
}

fn of_status(status: u16) -> Error {
    let error = match status {
        401 | 403 => Error::new(
            ErrorType::ProviderAuthFailed,
            "The Git server refused the integration's credentials.",
        ),
        404 => unprocessable("There is no such repository, or the credentials may not see it."),
        429 => {
            Error::new(ErrorType::ProviderRateLimited, "The Git server's rate limit is used up.")
                .with_fact("retry_after_seconds", RETRY_SECONDS)
        }
        300..=399 => Error::new(
            ErrorType::ProviderError,
            "The Git server answered with a redirect, which is not followed. If the repository \
             has moved, give its new name. Some servers need the name to end in `.git`.",
        ),
        _ => Error::new(ErrorType::ProviderError, format!("The Git server answered {status}.")),
    };
    error.with_fact("provider_status", status)
}
