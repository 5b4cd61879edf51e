//! What staff may set on an account, and what follows from it.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{AuditAction, Error, Origin, Result};
use driftstack_proto::internal::v1::GetOverageRequest;
use driftstack_proto::scopes::ACCOUNT_OWNER;
use driftstack_settings::Settings;
use serde_json::json;

use super::store;
use crate::accounts::plan::{CustomLimits, Overrides, Plan};
use crate::accounts::{self, Account, Address, NewAccount, Status};
use crate::change::AccountChange;
use crate::keys::{self, NewKey, Plaintext};
use crate::mail::{self, Letter};
use crate::{App, admins};

/// How long an answer waits for its overage flags.
const OVERAGE_WAIT: Duration = Duration::from_secs(3);
/// How much of a name that is not known an error repeats.
const MAX_ECHO_CHARS: usize = 64;

/// `None` keeps a field.
pub struct AccountUpdate {
    pub tier: Option<String>,
    pub status: Option<Status>,
    pub concurrent_sessions: Option<Option<i32>>,
    pub profiles: Option<Option<i32>>,
    pub quotas: Option<BTreeMap<String, i64>>,
    pub rate_limit_overrides: Option<Overrides>,
}

/// The handler commits the change with its answer.
pub async fn create_account<'a>(
    app: &'a App,
    origin: &Origin,
    email: &str,
    tier: Option<&str>,
) -> Result<(AccountChange<'a>, Plaintext)> {
    let tier = tier.unwrap_or(&app.settings.accounts.default_tier);
    check_tier(&app.settings, tier)?;
    let new =
        NewAccount { email, name: None, password_hash: None, tier, address: Address::Verified };
    let change = AccountChange::create(app, origin, new).await?;
    let mut change = change.ok_or_else(accounts::already_registered)?;
    let entry = change.entry(AuditAction::AccountCreated).target(change.id());
    change.audit(entry.payload(json!({ "tier": tier })));
    let key = NewKey {
        name: "Owner key".to_owned(),
        scopes: vec![ACCOUNT_OWNER.to_owned()],
        expires_at: None,
        minted_by: None,
    };
    let minted = keys::rules::mint(&mut change, key).await?;
    Ok((change, minted.plaintext))
}

pub async fn update_account(
    app: &App,
    origin: &Origin,
    id: AccountId,
    update: AccountUpdate,
) -> Result<Account> {
    check(&app.settings, &update, app.now())?;
    let mut change = AccountChange::begin(app, origin, id).await?.revoking().await?;
    let (old_status, old) = (change.account.status, change.account.plan.clone());
    let kept = old.custom.clone();
    let plan = Plan {
        tier: update.tier.unwrap_or(old.tier.clone()),
        custom: CustomLimits {
            concurrent_sessions: update.concurrent_sessions.unwrap_or(kept.concurrent_sessions),
            profiles: update.profiles.unwrap_or(kept.profiles),
            quotas: update.quotas.unwrap_or(kept.quotas),
            rate_limit_overrides: update.rate_limit_overrides.unwrap_or(kept.rate_limit_overrides),
        },
    };
    let account = store::update(&mut change, update.status.unwrap_or(old_status), &plan).await?;

    if plan.tier != old.tier {
        let entry = change.entry(AuditAction::SubscriptionTierChanged);
        change.audit(entry.payload(json!({ "from": old.tier, "to": plan.tier })));
        if account.is_verified() && account.status != Status::Deleted {
            mail::send_to_holder(&mut change, Letter::tier_changed(&old.tier, &plan.tier));
        }
    }
    if account.status != old_status {
        let entry = change.entry(AuditAction::AccountStatusChanged).target(id);
        change.audit(entry.payload(json!({ "from": old_status, "to": account.status })));
    }
    if plan.custom != old.custom {
        let entry = change.entry(AuditAction::AccountLimitsChanged).target(id);
        change.audit(entry.payload(json!({ "from": old.custom, "to": plan.custom })));
    }
    change.commit().await?;
    // Whatever it was before: this may be the retry of a suspension that died half-way.
    if update.status.is_some() && !account.is_active() {
        admins::rules::depart_all_teams(app, origin, id).await?;
    }
    Ok(account)
}

/// The ids of those accounts that are over a quota, or `None` if the usage service cannot say.
/// Its failure must not make a committed change look as if it had failed.
pub async fn in_overage(app: &App, accounts: &[Account]) -> Option<BTreeSet<String>> {
    let plans = accounts.iter().map(|account| account.plan.caps(&app.settings, account.id));
    let accounts = plans.collect::<Result<_>>().ok()?;
    let mut request = tonic::Request::new(GetOverageRequest { accounts });
    request.set_timeout(OVERAGE_WAIT);
    let answer = app.usage.clone().get_overage(request).await;
    let answer =
        answer.inspect_err(|status| tracing::warn!("overage is unknown: {status}")).ok()?;
    Some(answer.into_inner().account_ids.into_iter().collect())
}

fn check(settings: &Settings, update: &AccountUpdate, now: Time) -> Result<()> {
    if let Some(tier) = &update.tier {
        check_tier(settings, tier)?;
    }
    for meter in update.quotas.iter().flat_map(BTreeMap::keys) {
        check_known(entry("custom_quotas", meter), meter, settings.meters.keys())?;
    }
    for (bucket, limit) in update.rate_limit_overrides.iter().flatten() {
        let field = entry("rate_limit_overrides", bucket);
        let buckets = settings.tiers.values().flat_map(|tier| tier.rate_limits.keys());
        check_known(field.clone(), bucket, buckets)?;
        if !limit.is_live(now) {
            return Err(Error::invalid(format!("{field}.expires_at"), "must be in the future"));
        }
    }
    Ok(())
}

fn check_tier(settings: &Settings, tier: &str) -> Result<()> {
    check_known("tier".to_owned(), tier, settings.tiers.keys())
}

fn check_known<'a>(
    field: String,
    name: &str,
    known: impl Iterator<Item = &'a String>,
) -> Result<()> {
    let known: BTreeSet<_> = known.map(String::as_str).collect();
    if known.contains(name) {
        return Ok(());
    }
    Err(Error::invalid(field, format!("must be one of {}", Vec::from_iter(known).join(", "))))
}

/// The path of one entry of a map.
fn entry(map: &str, key: &str) -> String {
    let key: String = key.chars().filter(|c| !c.is_control()).take(MAX_ECHO_CHARS).collect();
    format!("{map}.{key}")
}
