//! One signed POST to an endpoint.

use driftstack_api::{Error, Result};
use driftstack_connections::sponsors::Sponsorship;
use http::header::CONTENT_TYPE;
use url::Url;

use super::headers::{self, Headers};
use super::secret::SigningSecret;
use super::{WebhookId, store};
use crate::App;
use crate::deliveries::{Claim, Outcome};

const EXCERPT_BYTES: usize = 4096;
/// More is read than is kept, so that an echoed header is hidden even where the excerpt cuts it.
const READ_BYTES: usize = EXCERPT_BYTES + headers::MAX_TOTAL_BYTES;

pub struct Target {
    url: Url,
    /// The newest first.
    secrets: Vec<SigningSecret>,
    headers: Headers,
}

/// The endpoint as it is now, or `None` if it is disabled.
pub async fn target(app: &App, id: WebhookId) -> Result<Option<(Target, Sponsorship)>> {
    let endpoint = store::find(app, app.pool(), id).await?;
    let Some(endpoint) = endpoint.filter(|it| it.disabled_at.is_none()) else { return Ok(None) };
    let earlier = endpoint.prev_secret.as_ref().filter(|_| endpoint.is_in_grace(app.now()));
    let sealed = [&endpoint.secret].into_iter().chain(earlier);
    let secrets = sealed.map(|sealed| SigningSecret::open(app.database.sealer(), id, sealed));
    let url = Url::parse(&endpoint.url).map_err(Error::internal)?;
    let headers = Headers::open(app.database.sealer(), id, endpoint.headers.as_deref())?;
    let target = Target { url, secrets: secrets.collect::<Result<_>>()?, headers };
    Ok(Some((target, endpoint.sponsorship)))
}

/// `Err` is a fault of ours. Whatever the endpoint does is an outcome.
pub async fn send(app: &App, target: &Target, claim: &Claim) -> Result<Outcome> {
    let (id, timestamp) = (claim.event_id.to_string(), app.now().timestamp());
    let (mut own, mut standard) = (vec![format!("t={timestamp}")], Vec::new());
    for secret in &target.secrets {
        own.push(secret.sign(timestamp, &claim.body)?);
        standard.push(secret.sign_standard(&id, timestamp, &claim.body)?);
    }
    let (limits, custom) = (app.delivery_limits(READ_BYTES), target.headers.to_map()?);
    let reply = app.outbound.notify(&target.url, limits, |request| {
        request
            .headers(custom)
            .header(CONTENT_TYPE, "application/json")
            .header("x-driftstack-event-id", &id)
            .header("x-driftstack-event-type", &claim.event_type)
            .header("x-driftstack-signature", own.join(","))
            .header("webhook-id", &id)
            .header("webhook-timestamp", timestamp)
            .header("webhook-signature", standard.join(" "))
            .body(claim.body.clone())
    });
    let reply = match reply.await {
        Ok(reply) => reply,
        Err(error) => {
            let error = Some(format!("The call failed: {error}."));
            return Ok(Outcome { error, ..Outcome::default() });
        }
    };
    let status = reply.status.as_u16();
    Ok(Outcome {
        error: match status {
            200..300 => None,
            300..400 => {
                Some(format!("The endpoint answered {status}. Redirects are not followed."))
            }
            _ => Some(format!("The endpoint answered {status}.")),
        },
        response_status: Some(status),
        retry_after: reply.retry_after(app.now()).unwrap_or_default(),
        response_excerpt: Some(excerpt(target.headers.hide_in(reply.body))),
    })
}

/// PostgreSQL's text can hold neither NUL nor broken UTF-8.
fn excerpt(mut body: Vec<u8>) -> String {
    body.truncate(EXCERPT_BYTES);
    String::from_utf8_lossy(&body).replace('\0', "\u{fffd}")
}
