//! Posts to Slack, by an incoming webhook or as a bot.

mod message;

use std::time::Duration;

use driftstack_kit::outbound::{Credential, Reply};
use driftstack_kit::{Error, ErrorType, Result};
use http::Method;
use http::header::{AUTHORIZATION, CONTENT_TYPE};
use serde_json::{Value, json};
use url::Url;

use crate::connections::config::{SlackTarget, url_under};
use crate::connections::failure;
use crate::deliveries::{Claim, Outcome};
use crate::{App, events};

pub const TEST_LINE: &str = "Driftstack can post to this channel.";

/// A bot's reply repeats the message, and must be read whole.
const MAX_REPLY_BYTES: usize = 1 << 20;
const AUTH_FAILURES: [&str; 7] = [
    "account_inactive",
    "invalid_auth",
    "invalid_token",
    "missing_scope",
    "not_authed",
    "token_expired",
    "token_revoked",
];

/// One attempt to post an event.
pub async fn send(app: &App, target: &SlackTarget, claim: &Claim) -> Outcome {
    let text = message::text(&claim.event_type, &events::data_of(&claim.body));
    let Err(error) = post(app, target, &text).await else { return Outcome::default() };
    Outcome {
        error: Some(error.detail().to_owned()),
        retry_after: Duration::from_secs(error.retry_after_seconds().unwrap_or_default()),
        ..Outcome::default()
    }
}

/// `text` is sent as it is, so what users wrote must have been escaped.
pub async fn post(app: &App, target: &SlackTarget, text: &str) -> Result<()> {
    let (url, credential, body, secret) = match target {
        SlackTarget::Webhook(secret) => {
            let url = Url::parse(secret.expose()).map_err(Error::internal)?;
            (url, None, json!({ "text": text }), secret)
        }
        SlackTarget::Bot { api_url, channel, token } => (
            url_under(api_url, ["chat.postMessage"]),
            Some(Credential::new(api_url, AUTHORIZATION, &format!("Bearer {}", token.expose()))),
            json!({ "channel": channel, "text": text }),
            token,
        ),
    };
    let limits = app.delivery_limits(MAX_REPLY_BYTES);
    let reply = app.outbound.send(Method::POST, &url, credential.as_ref(), limits, |request| {
        request.header(CONTENT_TYPE, "application/json; charset=utf-8").body(body.to_string())
    });
    let reply = reply.await.map_err(|error| failure::unanswered("Slack", error))?;

    // A bot's failure is a 200 that says `"ok": false`.
    let answer: Value = serde_json::from_slice(&reply.body).unwrap_or_default();
    if reply.status.is_success() && answer["ok"].as_bool().unwrap_or(credential.is_none()) {
        return Ok(());
    }
    let word = answer["error"].as_str().or(str::from_utf8(&reply.body).ok()).map(str::trim);
    let word = word.filter(|word| is_error_name(word) && !word.contains(secret.expose()));
    Err(refusal(&reply, word))
}

/// Only a word such as `channel_not_found` is shown: other text could echo a secret.
fn is_error_name(word: &str) -> bool {
    (1..=64).contains(&word.len()) && word.chars().all(|c| c.is_ascii_lowercase() || c == '_')
}

fn refusal(reply: &Reply, word: Option<&str>) -> Error {
    let error_type = match word {
        Some(word) if AUTH_FAILURES.contains(&word) => ErrorType::ProviderAuthFailed,
        Some("ratelimited" | "rate_limited") => ErrorType::ProviderRateLimited,
        _ => failure::type_of(reply),
    };
    let detail = match word {
        Some(word) => format!("Slack refused the message: {word}."),
        None => format!("Slack did not take the message, and answered {}.", reply.status),
    };
    failure::refused(error_type, detail, reply)
}
