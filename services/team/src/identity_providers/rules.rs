//! What may be stored as an identity provider, and which changes end its sessions.

use std::collections::HashSet;

use driftstack_api::caller::Role;
use driftstack_api::error::Violation;
use driftstack_api::id::AccountId;
use driftstack_api::validate::normalize_email;
use driftstack_api::{AuditAction, Caller, Error, ErrorType, Result};
use driftstack_net::outbound::Targets;
use driftstack_settings::Settings;
use serde_json::{Value, json};
use url::Url;

use super::{Config, Provider, ProviderId, store};
use crate::change::{AccountChange, Revocation};
use crate::mail::{self, Letter};
use crate::{App, admins};

const USUAL_SCOPES: [&str; 3] = ["openid", "email", "profile"];

/// The handler commits the change with its answer.
pub(super) async fn create_identity_provider<'a>(
    app: &'a App,
    caller: &Caller,
    config: Config,
    secret: &str,
) -> Result<(AccountChange<'a>, Provider)> {
    let (id, config) = (ProviderId::generate(), checked(&app.settings, config)?);
    let mut change = AccountChange::of(app, caller).await?;
    let provider = store::insert(&mut change, caller, id, &config, &seal(app, id, secret)?).await?;
    let entry = change.entry(AuditAction::IdentityProviderCreated).target(id);
    change.audit(entry.payload(json!(config)));
    Ok((change, provider))
}

/// `edit` is given the stored configuration, under the organization's lock.
pub(super) async fn update_identity_provider(
    app: &App,
    caller: &Caller,
    id: ProviderId,
    secret: Option<String>,
    edit: impl FnOnce(Config) -> Result<Config>,
) -> Result<Provider> {
    let mut change = AccountChange::of(app, caller).await?.revoking().await?;
    let old = store::get(&mut change, id).await?.ok_or_else(|| id.not_found())?.config;
    let new = checked(&app.settings, edit(old.clone())?)?;
    let has_new_signer = !new.trusts_the_same_as(&old);
    if secret.is_none() && has_new_signer {
        let reason = "must be sent again with a new `issuer` or `discovery_url`";
        return Err(unprocessable("client_secret", reason));
    }
    let admins_before = admins::store::list_active(&mut change).await?;
    let [from, to] = [&old, &new].map(|config| json!(config));
    let changed = changed_fields(&from, &to, secret.is_some());
    let mut payload = to.clone();
    if has_new_signer {
        // The new signer could name anyone's `sub`.
        payload["forgotten_identities"] = store::forget_identities(&mut change, id).await?.into();
    }
    if let Some(admin) = caller.actor().account().filter(|_| caller.role() == Role::Admin)
        && changed.iter().any(|field| field != "name")
    {
        store::add_editor(&mut change, id, admin).await?;
    }
    let sealed = secret.map(|secret| seal(app, id, &secret)).transpose()?;
    let ends_sessions = has_new_signer || !new.enabled;
    store::update(&mut change, caller, id, &new, sealed.as_deref(), ends_sessions).await?;

    payload["changed"] = changed.into();
    let entry = change.entry(AuditAction::IdentityProviderUpdated).target(id);
    change.audit(entry.payload(payload).changes(&from, &to));
    admins::rules::depart_locked_out(&mut change, admins_before).await?;
    // It is disabled by now if its editor was among those.
    let provider = store::get(&mut change, id).await?.ok_or_else(|| id.not_found())?;
    change.commit().await?;
    Ok(provider)
}

pub(super) async fn delete_identity_provider(
    app: &App,
    caller: &Caller,
    id: ProviderId,
) -> Result<()> {
    let mut change = AccountChange::of(app, caller).await?.revoking().await?;
    let admins_before = admins::store::list_active(&mut change).await?;
    let name = store::delete(&mut change, id).await?;
    if let Some(name) = &name {
        let entry = change.entry(AuditAction::IdentityProviderDeleted).target(id);
        change.audit(entry.payload(json!({ "name": name })));
    }
    admins::rules::depart_locked_out(&mut change, admins_before).await?;
    // An unknown id may be the retry of a deletion that was committed and never announced.
    change.commit().await?;
    name.map(drop).ok_or_else(|| id.not_found())
}

/// Whoever set a provider up may control it, and could sign in through it as someone new.
/// `cause` is the payload of each one's audit entry.
pub async fn disable_those_of(
    change: &mut Revocation<'_>,
    member: AccountId,
    cause: &Value,
) -> Result<()> {
    for id in store::disable_those_of(change, member).await? {
        let entry = change.entry(AuditAction::IdentityProviderDisabled).target(id);
        change.audit(entry.payload(cause.clone()));
        let letter = Letter::provider_disabled(change.settings(), &id.to_string());
        mail::send_to_holder(change, letter);
    }
    Ok(())
}

pub fn client_secret(app: &App, provider: &Provider) -> Result<String> {
    let plain = app.database.sealer().open(provider.id.0.as_bytes(), &provider.sealed_secret)?;
    String::from_utf8(plain).map_err(|_| Error::internal("a client secret is not UTF-8"))
}

fn seal(app: &App, id: ProviderId, secret: &str) -> Result<Vec<u8>> {
    app.database.sealer().seal(id.0.as_bytes(), secret.as_bytes())
}

/// Fills in defaults, and drops repeats.
fn checked(settings: &Settings, mut config: Config) -> Result<Config> {
    let issuer = reachable_url(settings, "issuer", &config.issuer)?;
    if issuer.query().is_some() || issuer.fragment().is_some() {
        return Err(Error::invalid("issuer", "must have no query or fragment"));
    }
    if issuer.path().ends_with("/.well-known/openid-configuration") {
        return Err(Error::invalid("issuer", "must end before `/.well-known`"));
    }
    let usual = config.usual_discovery_url();
    config.discovery_url.take_if(|url| url.is_empty() || *url == usual);
    if let Some(url) = &config.discovery_url {
        reachable_url(settings, "discovery_url", url)?;
    }

    if config.scopes.is_empty() {
        config.scopes = USUAL_SCOPES.map(str::to_owned).into();
    } else if !config.scopes.iter().any(|scope| scope == "openid") {
        return Err(Error::invalid("scopes", "must include `openid`"));
    }
    for (index, domain) in config.allowed_domains.iter_mut().enumerate() {
        *domain = domain.trim_start_matches('@').to_lowercase();
        if normalize_email(&format!("a@{domain}")).is_none() {
            let field = format!("allowed_domains[{index}]");
            return Err(Error::invalid(field, "must be one domain, such as example.com"));
        }
    }
    for list in [&mut config.scopes, &mut config.allowed_domains] {
        let mut seen = HashSet::new();
        list.retain(|item| seen.insert(item.clone()));
    }
    Ok(config)
}

fn reachable_url(settings: &Settings, field: &str, text: &str) -> Result<Url> {
    let url = Url::parse(text)
        .map_err(|_| Error::invalid(field, "must be a full URL, such as https://example.com"))?;
    Targets::new(settings).check_url(&url).map_err(|reason| unprocessable(field, reason))?;
    Ok(url)
}

fn unprocessable(field: &str, reason: &str) -> Error {
    let violation = Violation { field: field.to_owned(), reason: reason.to_owned() };
    Error::violating(ErrorType::Unprocessable, vec![violation])
}

fn changed_fields(old: &Value, new: &Value, has_new_secret: bool) -> Vec<String> {
    let fields = new.as_object().into_iter().flatten();
    let changed = fields.filter(|(name, value)| old[name] != **value).map(|(name, _)| name.clone());
    changed.chain(has_new_secret.then(|| "client_secret".to_owned())).collect()
}
