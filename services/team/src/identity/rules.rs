//! Whether a credential is good now, and on which accounts.

use chrono::TimeDelta;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Error, ErrorType, Result};

use super::{Found, Kind, store};
use crate::App;

/// `last_used_at` is this coarse so that nearly every call only reads.
const LAST_USE_PRECISION: TimeDelta = TimeDelta::minutes(1);

/// What it returns has `team` only if the credential may act on it.
pub async fn authenticate(app: &App, secret: &str, team: Option<AccountId>) -> Result<Found> {
    let mut found = store::find(app.pool(), secret, team).await?.ok_or_else(|| {
        Error::new(ErrorType::Unauthorized, "The credential is not an API key or a web session.")
    })?;
    let now = app.now();
    check(&found, now)?;

    let credential = &found.credential;
    if credential.last_used_at.is_none_or(|used_at| now - used_at >= LAST_USE_PRECISION)
        && let Err(error) = store::touch(app.pool(), credential, now).await
    {
        tracing::warn!("a credential's last use was not recorded: {error}");
    }
    // The owner's place on other teams is not an admin's to hand to a key.
    let is_on_team =
        credential.role.is_some() && !credential.team_suspended && credential.maker.is_none();
    if credential.kind != Kind::StaffKey && !is_on_team {
        found.team = None;
    }
    Ok(found)
}

fn check(found: &Found, now: Time) -> Result<()> {
    let credential = &found.credential;
    let expired = credential.expires_at.is_some_and(|expires_at| expires_at <= now);
    let inactive = found.account.is_none();
    let (error_type, detail) = match credential.kind {
        Kind::WebSession if credential.revoked || expired || inactive => {
            (ErrorType::Unauthorized, "The web session has ended. Log in again.")
        }
        _ if credential.revoked => (ErrorType::RevokedKey, "The key was revoked."),
        Kind::ApiKey if inactive => {
            (ErrorType::RevokedKey, "The key's account is suspended or deleted.")
        }
        _ if credential.orphaned => (
            ErrorType::RevokedKey,
            "The admin who made the key is suspended or cannot sign in. The owner can rotate it.",
        ),
        _ if expired => (ErrorType::ExpiredKey, "The key has expired."),
        _ => return Ok(()),
    };
    Err(Error::new(error_type, detail))
}
