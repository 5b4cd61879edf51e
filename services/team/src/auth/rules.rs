//! Who gets an account, and who gets into one.
//!
//! Anyone can sign up with any address, so an account has no credential until the address is
//! verified. If its real holder comes along, a reset replaces the stranger's password, and a
//! sign-up of their own marks the account contested, so that verifying it drops that password.
//!
//! Passwords are hashed before an account is locked, never while it is.

use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Actor, AuditAction, Error, ErrorType, Origin, Result, token};
use serde_json::json;

use super::{Purpose, store};
use crate::App;
use crate::accounts::{self, Account, Address, NewAccount};
use crate::change::AccountChange;
use crate::mail::{self, Letter};
use crate::web_sessions::{self, SignedIn};

/// Returns when the verification link expires.
pub async fn sign_up(
    app: &App,
    origin: &Origin,
    email: &str,
    password: &str,
    name: Option<&str>,
) -> Result<Time> {
    let hash = app.passwords.hash(password).await?;
    let tier = &app.settings.accounts.default_tier;
    let new =
        NewAccount { email, name, password_hash: Some(&hash), tier, address: Address::Unverified };
    let Some(mut change) = AccountChange::create(app, origin, new).await? else {
        contest(app, origin, email, password).await?;
        return Err(accounts::already_registered());
    };
    let entry = change.entry(AuditAction::AccountCreated).target(change.id());
    change.audit(entry.payload(json!({ "tier": tier })));
    let expires_at = mail_token(&mut change, Purpose::VerifyEmail, Letter::verification).await?;
    change.commit().await?;
    Ok(expires_at)
}

/// Notes a second sign-up for an unverified address, unless it is the first one repeated.
async fn contest(app: &App, origin: &Origin, email: &str, password: &str) -> Result<()> {
    let is_open = |account: &Account| !account.is_verified() && !account.contested;
    let account = accounts::store::find_by_email(app.pool(), email).await?;
    let Some(account) = account.filter(is_open) else { return Ok(()) };
    if app.passwords.matches(password, account.password_hash.as_deref()).await? {
        return Ok(());
    }
    let mut change = AccountChange::begin(app, origin, account.id).await?;
    if !is_open(&change.account) {
        return Ok(());
    }
    store::mark_contested(&mut change).await?;
    let entry = change.entry(AuditAction::AccountSignUpContested);
    change.audit(entry);
    change.commit().await
}

pub async fn verify_email(app: &App, origin: &Origin, token: &str) -> Result<SignedIn> {
    let holder = holder_of(app, Purpose::VerifyEmail, token).await?;
    let mut change = spend(app, origin, holder, token).await?;
    mark_verified(&mut change).await?;
    if change.account.contested {
        mail_token(&mut change, Purpose::ResetPassword, Letter::choose_password).await?;
    }
    let session = web_sessions::rules::start(&mut change, origin).await?;
    audit_login(&mut change, &session, "email_verification");
    change.commit().await?;
    Ok(session)
}

/// Returns when the link expires, or would have.
pub async fn resend_verification(app: &App, origin: &Origin, email: &str) -> Result<Time> {
    let change = active_account(app, origin, email).await?;
    let Some(mut change) = change.filter(|change| !change.account.is_verified()) else {
        return Ok(app.now() + Purpose::VerifyEmail.lifetime());
    };
    let expires_at = mail_token(&mut change, Purpose::VerifyEmail, Letter::verification).await?;
    let entry = change.entry(AuditAction::AccountVerificationResent);
    change.audit(entry);
    change.commit().await?;
    Ok(expires_at)
}

pub async fn log_in(app: &App, origin: &Origin, email: &str, password: &str) -> Result<SignedIn> {
    let wrong =
        || Error::new(ErrorType::InvalidCredentials, "The email address or the password is wrong.");
    let account = accounts::store::find_by_email(app.pool(), email).await?;
    let hash = account.as_ref().and_then(|account| account.password_hash.as_deref());
    let matches = app.passwords.matches(password, hash).await?;
    let checked = account.filter(|_| matches).ok_or_else(wrong)?;

    let mut change = AccountChange::begin(app, origin, checked.id).await?;
    // A reset may have replaced the password while it was being checked.
    if change.account.password_hash != checked.password_hash || !change.account.is_active() {
        return Err(wrong());
    }
    if !change.account.is_verified() {
        let detail = "Open the link in the verification mail first, or ask for a new one.";
        return Err(Error::new(ErrorType::EmailNotVerified, detail));
    }
    let session = web_sessions::rules::start(&mut change, origin).await?;
    audit_login(&mut change, &session, "password");
    change.commit().await?;
    Ok(session)
}

/// Returns when the link expires, or would have.
pub async fn request_password_reset(app: &App, origin: &Origin, email: &str) -> Result<Time> {
    let Some(mut change) = active_account(app, origin, email).await? else {
        return Ok(app.now() + Purpose::ResetPassword.lifetime());
    };
    let expires_at = mail_token(&mut change, Purpose::ResetPassword, Letter::reset).await?;
    let entry = change.entry(AuditAction::AccountPasswordResetRequested);
    change.audit(entry);
    change.commit().await?;
    Ok(expires_at)
}

pub async fn confirm_password_reset(
    app: &App,
    origin: &Origin,
    token: &str,
    password: &str,
) -> Result<SignedIn> {
    // The token comes first, so that only its holder can make us hash.
    let holder = holder_of(app, Purpose::ResetPassword, token).await?;
    let hash = app.passwords.hash(password).await?;
    let mut change = spend(app, origin, holder, token).await?.revoking().await?;
    if !change.account.is_verified() {
        mark_verified(&mut change).await?;
    }
    store::set_password(&mut change, &hash).await?;
    let ended = web_sessions::store::revoke_all(&mut change, None).await?;
    let session = web_sessions::rules::start(&mut change, origin).await?;
    let entry = change.entry(AuditAction::AccountPasswordChanged).by(session.actor());
    change.audit(entry);
    if ended > 0 {
        let entry =
            change.entry(AuditAction::AccountWebSessionRevoked).target(holder).by(session.actor());
        change.audit(entry.payload(json!({ "scope": "all_except_current", "revoked": ended })));
    }
    audit_login(&mut change, &session, "password_reset");
    change.commit().await?;
    Ok(session)
}

async fn active_account<'a>(
    app: &'a App,
    origin: &Origin,
    email: &str,
) -> Result<Option<AccountChange<'a>>> {
    let account = accounts::store::find_by_email(app.pool(), email).await?;
    let Some(account) = account else { return Ok(None) };
    let change = AccountChange::begin(app, origin, account.id).await?;
    Ok(change.account.is_active().then_some(change))
}

/// Mails a new token in the letter that `write` gives, and returns when it expires.
async fn mail_token(
    change: &mut AccountChange<'_>,
    purpose: Purpose,
    write: fn(&mail::Link) -> Letter,
) -> Result<Time> {
    let (token, lifetime) = (token::random(), purpose.lifetime());
    let expires_at = change.now() + lifetime;
    store::put_token(change, purpose, &token, expires_at).await?;
    let letter = write(&mail::Link { settings: change.settings(), token: &token, lifetime });
    mail::send_to_holder(change, letter);
    Ok(expires_at)
}

async fn holder_of(app: &App, purpose: Purpose, token: &str) -> Result<AccountId> {
    store::find_token(app.pool(), purpose, token, app.now()).await?.ok_or_else(invalid_token)
}

/// Of any number of calls that race with one token, one gets past this.
async fn spend<'a>(
    app: &'a App,
    origin: &Origin,
    holder: AccountId,
    token: &str,
) -> Result<AccountChange<'a>> {
    let mut change = AccountChange::begin(app, origin, holder).await?;
    let spent = change.account.is_active() && store::spend_token(&mut change, token).await?;
    if spent { Ok(change) } else { Err(invalid_token()) }
}

async fn mark_verified(change: &mut AccountChange<'_>) -> Result<()> {
    store::mark_verified(change).await?;
    let entry = change.entry(AuditAction::AccountEmailVerified).by(Actor::System);
    change.audit(entry);
    let welcome = Letter::welcome(change.settings());
    mail::send_to_holder(change, welcome);
    Ok(())
}

fn audit_login(change: &mut AccountChange<'_>, session: &SignedIn, method: &str) {
    let entry = change.entry(AuditAction::AccountLogin).by(session.actor());
    change.audit(entry.payload(json!({ "method": method })));
}

fn invalid_token() -> Error {
    let detail = "The token is unknown, used or expired, or a newer link has replaced it.";
    Error::new(ErrorType::InvalidAuthToken, detail)
}
