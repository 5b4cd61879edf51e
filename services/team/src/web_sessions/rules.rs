//! How web sessions start, go on and end.

use chrono::TimeDelta;
use driftstack_api::id::{AccountId, WebSessionId};
use driftstack_api::{AuditAction, Caller, Error, ErrorType, Origin, Result, token};
use serde_json::json;

use super::{Binding, SignedIn, actor, current, store, user_agent};
use crate::App;
use crate::change::AccountChange;

const LIFETIME: TimeDelta = TimeDelta::days(30);
/// Each refresh is a permanent audit entry, so a session has this many at once, and then one in each
/// interval, from however many addresses.
const REFRESH_BURST: i32 = 20;
const REFRESH_INTERVAL: TimeDelta = TimeDelta::minutes(1);

/// Signs in a visitor who has proved that the account is theirs.
pub async fn start(change: &mut AccountChange<'_>, origin: &Origin) -> Result<SignedIn> {
    let account = change.id();
    open(change, origin, account, None).await
}

/// Signs in a member whom the organization that `change` has locked vouches for.
pub async fn start_bound(
    change: &mut AccountChange<'_>,
    origin: &Origin,
    member: AccountId,
    binding: &Binding,
) -> Result<SignedIn> {
    open(change, origin, member, Some(binding)).await
}

async fn open(
    change: &mut AccountChange<'_>,
    origin: &Origin,
    account: AccountId,
    binding: Option<&Binding>,
) -> Result<SignedIn> {
    let session = SignedIn { account, ..with_new_token(change, WebSessionId::generate()) };
    let (os, browser) = user_agent::describe(origin.user_agent.as_deref().unwrap_or_default());
    store::insert(change, &session, binding, os, browser).await?;
    Ok(session)
}

/// The session keeps its id, so refreshing is no way to slip out from under a revocation.
pub async fn refresh_web_session(app: &App, origin: &Origin, token: &str) -> Result<SignedIn> {
    let ended =
        || Error::new(ErrorType::InvalidAuthToken, "The web session has ended. Log in again.");
    let (account, id) = store::find(app.pool(), token).await?.ok_or_else(ended)?;
    let mut change = AccountChange::begin(app, origin, account).await?.revoking().await?;
    let session = with_new_token(&change, id);
    if !change.account.is_active() || !store::replace_token(&mut change, token, &session).await? {
        return Err(ended());
    }
    count_refresh(&mut change, id).await?;
    let entry =
        change.entry(AuditAction::AccountWebSessionRefreshed).target(id).by(session.actor());
    change.audit(entry);
    change.commit().await?;
    Ok(session)
}

async fn count_refresh(change: &mut AccountChange<'_>, id: WebSessionId) -> Result<()> {
    let now = change.now();
    let restored_at = store::refreshes_restored_at(change, id).await?;
    let restored_at = restored_at.map_or(now, |time| time.max(now)) + REFRESH_INTERVAL;
    let wait = restored_at - now - REFRESH_INTERVAL * REFRESH_BURST;
    if wait > TimeDelta::zero() {
        let detail = "The web session has been refreshed too often. Its token still works.";
        return Err(Error::rate_limited(detail, wait.as_seconds_f64().ceil() as u64));
    }
    store::set_refreshes_restored_at(change, id, restored_at).await
}

pub async fn log_out(app: &App, origin: &Origin, token: &str) -> Result<()> {
    let Some((account, id)) = store::find(app.pool(), token).await? else { return Ok(()) };
    let mut change = AccountChange::begin(app, origin, account).await?.revoking().await?;
    if store::revoke(&mut change, id).await? {
        let entry = change.entry(AuditAction::AccountLogout).by(actor(account, id));
        change.audit(entry);
    }
    change.commit().await
}

pub async fn revoke_web_session(app: &App, caller: &Caller, id: WebSessionId) -> Result<()> {
    let mut change = AccountChange::of(app, caller).await?.revoking().await?;
    if store::revoke(&mut change, id).await? {
        let entry = change.entry(AuditAction::AccountWebSessionRevoked).target(id);
        change.audit(entry.payload(json!({ "scope": "single" })));
    } else if !store::exists(&mut change, id).await? {
        return Err(id.not_found());
    }
    change.commit().await
}

/// Returns how many were ended.
pub async fn revoke_other_web_sessions(app: &App, caller: &Caller) -> Result<i64> {
    let current = current(caller).ok_or_else(|| {
        Error::bad_request("Only a web session can ask to be kept. Revoke each session by its id.")
    })?;
    let mut change = AccountChange::of(app, caller).await?.revoking().await?;
    let revoked = store::revoke_all(&mut change, Some(current)).await?;
    if revoked > 0 {
        let entry = change.entry(AuditAction::AccountWebSessionRevoked).target(change.id());
        change.audit(entry.payload(json!({ "scope": "all_except_current", "revoked": revoked })));
    }
    change.commit().await?;
    Ok(revoked)
}

fn with_new_token(change: &AccountChange<'_>, id: WebSessionId) -> SignedIn {
    let expires_at = change.now() + LIFETIME;
    SignedIn { id, account: change.id(), token: token::random(), expires_at }
}
