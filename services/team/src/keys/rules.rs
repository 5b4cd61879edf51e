//! Who may mint which keys, and how they end.

use chrono::TimeDelta;
use driftstack_api::caller::Role;
use driftstack_api::clock::Time;
use driftstack_api::id::{AccountId, ApiKeyId};
use driftstack_api::{AuditAction, Caller, Error, EventType, Result, clock};
use driftstack_proto::scopes::ACCOUNT_OWNER;
use driftstack_settings::Settings;
use serde_json::json;

use super::{ApiKey, NewKey, Plaintext, store};
use crate::App;
use crate::change::{AccountChange, Revocation};

const MARK: &str = "ds_live_";
const GRACE: TimeDelta = TimeDelta::hours(24);
/// Only a credential that holds one of these, or staff, may hand it on.
const HANDED_ON: [&str; 2] = ["admin", "driftstack_internal_admin"];

pub struct Minted {
    pub key: ApiKey,
    pub plaintext: Plaintext,
}

pub async fn create_api_key(
    change: &mut AccountChange<'_>,
    caller: &Caller,
    name: String,
    scopes: Vec<String>,
    expires_at: Option<Time>,
) -> Result<Minted> {
    let scopes = distinct_scopes(change.settings(), scopes)?;
    if expires_at.is_some_and(|expires_at| expires_at <= change.now()) {
        return Err(Error::invalid("expires_at", "must be in the future"));
    }
    check_may_grant(caller, &scopes)?;
    mint(change, NewKey { name, scopes, expires_at, minted_by: caller.actor().account() }).await
}

/// Stores and audits a key that has been allowed.
pub async fn mint(change: &mut AccountChange<'_>, new: NewKey) -> Result<Minted> {
    let minted = insert(change, new).await?;
    let ApiKey { id, name, scopes, .. } = &minted.key;
    let entry = change.entry(AuditAction::ApiKeyMinted).target(id);
    change.audit(entry.payload(json!({ "name": name, "scopes": scopes })));
    Ok(minted)
}

pub async fn revoke_api_key(app: &App, caller: &Caller, id: ApiKeyId) -> Result<()> {
    let mut change = AccountChange::of(app, caller).await?.revoking().await?;
    let key = store::get(&mut change, id).await?;
    if key.revoked_at.is_none() {
        store::revoke(&mut change, id).await?;
        record_revoked(&mut change, &key);
    }
    change.commit().await
}

/// Revokes the keys that a member was shown, and returns those that were not revoked already.
pub async fn revoke_minted_by(
    change: &mut Revocation<'_>,
    member: AccountId,
) -> Result<Vec<ApiKeyId>> {
    let keys = store::revoke_minted_by(change, member).await?;
    keys.iter().for_each(|key| record_revoked(change, key));
    Ok(keys.iter().map(|key| key.id).collect())
}

/// Tells the audit log and the webhooks.
fn record_revoked(change: &mut Revocation<'_>, key: &ApiKey) {
    let entry = change.entry(AuditAction::ApiKeyRevoked).target(key.id);
    change.audit(entry.payload(json!({ "name": key.name })));
    let (account, revoked_at) = (change.id(), clock::to_text(change.now()));
    let data =
        json!({ "api_key_id": key.id.to_string(), "name": key.name, "revoked_at": revoked_at });
    change.publish(account, EventType::ApiKeyRevoked, &data);
}

/// Returns the new key, and when the old one stops working.
pub async fn rotate_api_key(
    change: &mut Revocation<'_>,
    caller: &Caller,
    id: ApiKeyId,
    name: Option<String>,
) -> Result<(Minted, Time)> {
    let old = store::get(change, id).await?;
    check_may_grant(caller, &old.scopes)?;
    if old.revoked_at.is_some() {
        return Err(Error::bad_request("A revoked key cannot be rotated. Create a new one."));
    }
    if old.ends_at().is_some_and(|ends_at| ends_at <= change.now()) {
        return Err(Error::bad_request("An expired key cannot be rotated. Create a new one."));
    }
    let grace_ends_at = old.ends_at().into_iter().fold(change.now() + GRACE, Time::min);
    store::set_grace(change, id, grace_ends_at).await?;

    let new = NewKey {
        name: name.unwrap_or(old.name),
        scopes: old.scopes,
        // Not `ends_at`: a second rotation would then give a key that dies with the old one.
        expires_at: old.expires_at,
        minted_by: caller.actor().account(),
    };
    let minted = insert(change, new).await?;
    let entry = change.entry(AuditAction::ApiKeyRotated).target(id).payload(json!({
        "old_key_id": id.to_string(),
        "new_key_id": minted.key.id.to_string(),
        "grace_period_ends_at": clock::to_text(grace_ends_at),
    }));
    change.audit(entry);
    Ok((minted, grace_ends_at))
}

async fn insert(change: &mut AccountChange<'_>, new: NewKey) -> Result<Minted> {
    let plaintext = Plaintext::generate(MARK);
    Ok(Minted { key: store::insert(change, new, &plaintext).await?, plaintext })
}

fn distinct_scopes(settings: &Settings, asked: Vec<String>) -> Result<Vec<String>> {
    let mut scopes = Vec::new();
    for (index, scope) in asked.into_iter().enumerate() {
        if !settings.has_scope(&scope) {
            let reason = "must be a known scope, such as read, write or account_owner";
            return Err(Error::invalid(format!("scopes[{index}]"), reason));
        }
        if !scopes.contains(&scope) {
            scopes.push(scope);
        }
    }
    Ok(scopes)
}

/// Rotating reveals a plaintext just as creating does, so both are held to this.
fn check_may_grant(caller: &Caller, scopes: &[String]) -> Result<()> {
    for scope in scopes {
        let rules_account = scope == ACCOUNT_OWNER || scope.split(':').next() == Some("admin");
        let refusal = match caller.role() {
            Role::Staff => continue,
            Role::Admin | Role::Member if rules_account => "Only the team's owner",
            _ if HANDED_ON.contains(&scope.as_str()) && !caller.scopes().contains(scope) => {
                "Only a credential that holds it"
            }
            _ => continue,
        };
        return Err(Error::forbidden(format!("{refusal} may grant the scope `{scope}`.")));
    }
    Ok(())
}
