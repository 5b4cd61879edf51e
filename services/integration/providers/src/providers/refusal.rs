//! What a reply that is not a success means.

use std::time::Duration;

use driftstack_api::clock::Time;
use driftstack_api::{Error, ErrorType};
use driftstack_connections::connections::failure;
use driftstack_net::outbound::Reply;
use serde_json::Value;

use super::api::Api;

const MAX_QUOTED_CHARS: usize = 300;

pub fn explain(api: &Api, reply: &Reply, subject: &str) -> Error {
    let (name, status) = (api.name(), reply.status.as_u16());
    if is_rate_limit(reply) {
        let detail = format!("{name}'s rate limit is used up.");
        let asked = reply.retry_after(api.now()).or_else(|| until_reset(reply, api.now()));
        return failure::rate_limited(detail, reply, asked);
    }
    let said = quote(&message(reply), &api.secrets());
    let (error_type, detail) = match status {
        // GitLab answers a write to a project's old path with 405.
        300..=399 | 405 => (
            ErrorType::ProviderError,
            format!(
                "{name} answered {status} for {subject}, which may have moved. Redirects are not \
                 followed: check the name, and the integration's address."
            ),
        ),
        401 => (ErrorType::ProviderAuthFailed, format!("{name} did not accept the credentials.")),
        403 => (
            ErrorType::ProviderAuthFailed,
            format!("{name} does not let the credentials do this with {subject}.{said}"),
        ),
        // Only Jenkins answers its own API's 404 with a page.
        404 if is_page(reply) && api.provider.is_some() => (
            ErrorType::ProviderError,
            format!("There is no {name} API at the integration's address: a web page answered."),
        ),
        404 | 410 => (
            ErrorType::Unprocessable,
            format!("{name} does not have {subject}, or the credentials cannot see it.{said}"),
        ),
        400 | 409 | 412 | 413 | 422 | 423 => {
            (ErrorType::Unprocessable, format!("{name} refused the request for {subject}.{said}"))
        }
        408 | 504 => (ErrorType::ProviderTimeout, format!("{name} ran out of time.")),
        _ => (ErrorType::ProviderError, format!("{name} failed with status {status}.")),
    };
    failure::refused(error_type, detail, reply)
}

pub fn is_page(reply: &Reply) -> bool {
    reply.body.trim_ascii_start().starts_with(b"<")
}

/// The words of a JSON error, wherever the provider puts them. Quote them only through [`explain`].
pub fn message(reply: &Reply) -> String {
    let body: Value = serde_json::from_slice(&reply.body).unwrap_or_default();
    let mut words = Vec::new();
    for key in ["message", "errors", "error", "error_description"] {
        gather(&body[key], &mut words);
    }
    words.join("; ")
}

fn gather<'v>(value: &'v Value, words: &mut Vec<&'v str>) {
    match value {
        Value::String(text) => words.push(text),
        Value::Array(items) => items.iter().for_each(|item| gather(item, words)),
        Value::Object(fields) => match fields.get("message") {
            Some(message) => gather(message, words),
            None => fields.values().for_each(|field| gather(field, words)),
        },
        _ => {}
    }
}

/// Secrets go before the text is cut short, so that no part of one is left.
fn quote(message: &str, secrets: &[&str]) -> String {
    let mut text = message.to_owned();
    for secret in secrets.iter().filter(|secret| !secret.is_empty()) {
        text = text.replace(secret, "[secret]");
    }
    let line = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    match line.take(MAX_QUOTED_CHARS).collect::<String>().trim() {
        "" => String::new(),
        line => format!(" It said: \"{line}\""),
    }
}

/// GitHub also says so with a 403, and for a secondary limit only in the message.
fn is_rate_limit(reply: &Reply) -> bool {
    match reply.status.as_u16() {
        429 => true,
        403 => {
            header(reply, "retry-after").is_some()
                || header(reply, "x-ratelimit-remaining") == Some("0")
                || message(reply).to_lowercase().contains("rate limit")
        }
        _ => false,
    }
}

/// Under GitHub's names, or GitLab's.
fn until_reset(reply: &Reply, now: Time) -> Option<Duration> {
    ["x-ratelimit", "ratelimit"].into_iter().find_map(|family| {
        header(reply, &format!("{family}-remaining")).filter(|left| *left == "0")?;
        let epoch: u64 = header(reply, &format!("{family}-reset"))?.parse().ok()?;
        Some(Duration::from_secs(epoch.saturating_sub(now.timestamp() as u64)))
    })
}

fn header<'r>(reply: &'r Reply, name: &str) -> Option<&'r str> {
    reply.headers.get(name)?.to_str().ok()
}
