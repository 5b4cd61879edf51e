//! Which account a person gets, once the provider has vouched for them.
//!
//! It all happens under the organization's lock, so it cannot race with a removal, a change to the
//! provider, or the same person's other tab.

use driftstack_api::audit::AuditEntry;
use driftstack_api::id::AccountId;
use driftstack_api::{AuditAction, Error, ErrorType, Origin, Result};
use serde_json::json;

use super::{Holder, Person, Reason, quoted, rules, store};
use crate::accounts::{self, Address, NewAccount};
use crate::change::AccountChange;
use crate::identity_providers::{self, Config, Provider};
use crate::web_sessions::{self, Binding, SignedIn};
use crate::{App, members};

pub async fn admit(
    app: &App,
    origin: &Origin,
    provider: &Provider,
    person: &Person,
    holder: Option<Holder>,
) -> Result<SignedIn> {
    check_address(&provider.config, person)?;
    let organization = provider.organization_id;
    let mut change = AccountChange::begin(app, origin, organization).await?;
    let stored = identity_providers::store::get(&mut change, provider.id).await?;
    rules::unchanged(stored.filter(|_| change.account.is_active()), provider.revision)?;

    let known = store::find_identity(&mut change, provider.id, &person.subject).await?;
    let account = match (holder, known) {
        (Some(holder), _) => link(&mut change, holder, person, known).await?,
        (None, Some(account)) => account,
        (None, None) => create_account(&mut change, person).await?,
    };
    if !accounts::store::get(change.tx(), account).await?.is_active() {
        return Err(Reason::AccountInactive.error("The account is suspended or deleted."));
    }

    let role = provider.config.effective_role();
    let existing = members::store::find(&mut change, account).await?.map(|member| member.id);
    let membership = match (existing, known) {
        (None, None) => members::store::admit(&mut change, account, role).await?,
        _ => existing,
    };
    let membership = membership.ok_or_else(|| {
        Reason::MemberRemoved.error("You were removed from this team. Ask its owner for an invite.")
    })?;
    let binding = Binding {
        organization,
        membership,
        provider: provider.id,
        provider_revision: provider.revision,
    };
    let session = web_sessions::rules::start_bound(&mut change, origin, account, &binding).await?;

    let id = provider.id.to_string();
    let mut entries = Vec::new();
    if known != Some(account) {
        store::put_identity(&mut change, provider.id, &person.subject, account).await?;
        let entry = change.entry(AuditAction::SsoIdentityLinked).target(&id);
        entries.push(entry.payload(json!({ "subject": person.subject, "email": person.email })));
    }
    if existing.is_none() {
        let entry = change.entry(AuditAction::TeamMemberJoined).target(membership);
        entries
            .push(entry.payload(json!({ "email": person.email, "role": role, "provider_id": id })));
    }
    entries.push(
        change.entry(AuditAction::SsoLogin).target(&id).payload(json!({ "email": person.email })),
    );
    let own = AuditEntry::new(account, AuditAction::AccountLogin);
    entries.push(own.payload(json!({ "method": "sso", "provider_id": id })));
    for entry in entries {
        change.audit(entry.by(session.actor()));
    }
    change.commit().await?;
    Ok(session)
}

/// Every sign-in is checked, so a stricter setting also reaches those who have signed in before.
fn check_address(config: &Config, person: &Person) -> Result<()> {
    let email = &person.email;
    if config.require_verified_email && !person.email_verified {
        let detail = format!("The identity provider does not say that {email} is verified.");
        return Err(Reason::EmailUnverified.error(detail));
    }
    if !config.allows(email.rsplit_once('@').map_or("", |(_, domain)| domain)) {
        let detail = format!("The domain of {email} is not among the `allowed_domains`.");
        return Err(Reason::DomainNotAllowed.error(detail));
    }
    if config.needs_hosted_domain() {
        let fault = match &person.hosted_domain {
            Some(domain) if config.allows(domain) => return Ok(()),
            Some(domain) => format!("its `hd` is {}", quoted(domain)),
            None => "it has no `hd`, as a personal account has none".to_owned(),
        };
        return Err(Reason::DomainNotAllowed.error(format!(
            "The Google account of {email} is not run by one of the `allowed_domains`: {fault}."
        )));
    }
    Ok(())
}

/// `known` is the account that the person has signed in to before, if any.
async fn link(
    change: &mut AccountChange<'_>,
    holder: Holder,
    person: &Person,
    known: Option<AccountId>,
) -> Result<AccountId> {
    if holder.account == change.id() {
        return Err(Reason::OwnerNotAllowed.error("The owner cannot use single sign-on."));
    }
    if !store::still_holds(change, holder).await? {
        return Err(Reason::LinkRevoked.error("The credential that started this link has ended."));
    }
    let account = accounts::store::get(change.tx(), holder.account).await?;
    match known {
        Some(known) if known == account.id => Ok(known),
        _ if account.email != person.email || !account.is_verified() => Err(Reason::EmailMismatch
            .error(format!(
                "You signed in there as {}, which is not your account's address.",
                person.email
            ))),
        Some(other) if members::store::find(change, other).await?.is_some() => {
            Err(Reason::AlreadyLinked.error(
                "You are on this team with another account. Its owner must remove that first.",
            ))
        }
        _ => Ok(account.id),
    }
}

async fn create_account(change: &mut AccountChange<'_>, person: &Person) -> Result<AccountId> {
    if let Some(existing) = accounts::store::find_by_email(change.tx(), &person.email).await? {
        let advice = match existing.id == change.id() {
            true => "It is the owner's, who must log in with a password.",
            false => "Log in to it, and start this sign-in again to link it.",
        };
        let detail = format!("An account already has the address {}. {advice}", person.email);
        return Err(Error::new(ErrorType::SsoLinkRequired, detail));
    }
    let tier = &change.settings().accounts.default_tier;
    let (email, name) = (&person.email, person.name.as_deref());
    let new =
        NewAccount { email, name, password_hash: None, tier, address: Address::AssertedBySso };
    let account = accounts::store::insert(change, new).await?;
    let id =
        account.ok_or_else(|| Error::internal("an address that reserves nothing was taken"))?.id;
    change.audit(
        AuditEntry::new(id, AuditAction::AccountCreated)
            .target(id)
            .payload(json!({ "tier": tier })),
    );
    Ok(id)
}
