//! Posts to Slack, by an incoming webhook or as a bot.

mod message;

use std::time::Duration;

use driftstack_api::clock::Time;
use driftstack_api::{Error, ErrorType, Result};
use driftstack_connections::connections::config::{SlackTarget, url_under};
use driftstack_connections::connections::failure;
use driftstack_net::outbound::{Credential, Reply};
use http::Method;
use http::header::{AUTHORIZATION, CONTENT_TYPE};
use reqwest::RequestBuilder;
use serde_json::{Value, json};
use url::Url;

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
    let (result, retry_after) = exchange(app, target, &text).await;
    let error = result.err().map(|error| error.detail().to_owned());
    Outcome { error, retry_after: retry_after.unwrap_or_default(), ..Outcome::default() }
}

/// `text` is sent as it is, so what users wrote must have been escaped.
pub async fn post(app: &App, target: &SlackTarget, text: &str) -> Result<()> {
    exchange(app, target, text).await.0
}

/// How it went, and the wait that Slack asked for.
async fn exchange(app: &App, target: &SlackTarget, text: &str) -> (Result<()>, Option<Duration>) {
    match call(app, target, text).await {
        Ok(reply) => (judge(app, target, &reply), reply.retry_after(app.now())),
        Err(error) => (Err(error), None),
    }
}

async fn call(app: &App, target: &SlackTarget, text: &str) -> Result<Reply> {
    let limits = app.delivery_limits(MAX_REPLY_BYTES);
    let with = |body: Value| {
        move |request: RequestBuilder| {
            request.header(CONTENT_TYPE, "application/json; charset=utf-8").body(body.to_string())
        }
    };
    let reply = match target {
        SlackTarget::Webhook(secret) => {
            let url = Url::parse(secret.expose()).map_err(Error::internal)?;
            app.outbound.notify(&url, limits, with(json!({ "text": text }))).await
        }
        SlackTarget::Bot { api_url, channel, token } => {
            let url = url_under(api_url, ["chat.postMessage"]);
            let token =
                Credential::new(api_url, AUTHORIZATION, &format!("Bearer {}", token.expose()));
            let body = with(json!({ "channel": channel, "text": text }));
            app.outbound.send(Method::POST, &url, Some(&token), limits, body).await
        }
    };
    reply.map_err(|error| failure::unanswered("Slack", error))
}

/// A bot's failure is a 200 that says `"ok": false`.
fn judge(app: &App, target: &SlackTarget, reply: &Reply) -> Result<()> {
    let (secret, needs_ok) = match target {
        SlackTarget::Webhook(secret) => (secret, false),
        SlackTarget::Bot { token, .. } => (token, true),
    };
    let answer: Value = serde_json::from_slice(&reply.body).unwrap_or_default();
    if reply.status.is_success() && answer["ok"].as_bool().unwrap_or(!needs_ok) {
        return Ok(());
    }
    let word = answer["error"].as_str().or(str::from_utf8(&reply.body).ok()).map(str::trim);
    let word = word.filter(|word| is_error_name(word) && !word.contains(secret.expose()));
    Err(refusal(reply, word, app.now()))
}

/// Only a word such as `channel_not_found` is shown: other text could echo a secret.
fn is_error_name(word: &str) -> bool {
    (1..=64).contains(&word.len()) && word.chars().all(|c| c.is_ascii_lowercase() || c == '_')
}

fn refusal(reply: &Reply, word: Option<&str>, now: Time) -> Error {
    let error_type = match word {
        Some(word) if AUTH_FAILURES.contains(&word) => ErrorType::ProviderAuthFailed,
        Some("ratelimited" | "rate_limited") => ErrorType::ProviderRateLimited,
        _ => failure::type_of(reply),
    };
    let detail = match word {
        Some(word) => format!("Slack refused the message: {word}."),
        None => format!("Slack did not take the message, and answered {}.", reply.status),
    };
    if error_type == ErrorType::ProviderRateLimited {
        return failure::rate_limited(detail, reply, reply.retry_after(now));
    }
    failure::refused(error_type, detail, reply)
}
