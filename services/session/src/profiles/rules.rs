//! Making, changing and deleting profiles, and sealing what they hold.

use std::collections::HashSet;

use driftstack_api::audit::AuditEntry;
use driftstack_api::{AuditAction, Caller, Error, ErrorType, Result};
use driftstack_proto::v1::CreateProfileResponse;
use driftstack_store::Change;
use serde_json::json;

use super::{Details, Profile, ProfileId, store};
use crate::browser::Storage;
use crate::{ARCHETYPE, App};

/// `None` keeps a field, and `Some(None)` clears it.
pub struct Update {
    pub name: Option<String>,
    pub description: Option<Option<String>>,
    pub folder: Option<Option<String>>,
    pub tags: Option<Vec<String>>,
}

pub async fn create_profile(
    app: &App,
    caller: &Caller,
    details: Details,
) -> Result<CreateProfileResponse> {
    check_tags(&details.tags)?;
    let plan = app.directory.plan(caller.account()).await?;
    let mut change = app.exclusive_change(caller).await?;
    let current = store::count(change.tx(), caller.account()).await?;
    if let Some(limit) = plan.profiles.filter(|limit| current >= *limit) {
        let detail = format!("The account has {current} of the {limit} profiles that it may have.");
        return Err(Error::new(ErrorType::TierLimit, detail)
            .with_fact("resource", "profile")
            .with_fact("current", current)
            .with_fact("limit", limit)
            .with_fact("tier", plan.tier));
    }
    let profile = store::insert(&mut change, caller, &details).await?;
    let entry = AuditEntry::new(caller.account(), AuditAction::ProfileCreated).target(profile.id);
    change.audit(entry.payload(json!({ "name": details.name, "archetype": ARCHETYPE })));
    change.commit_answer(CreateProfileResponse { profile: Some(profile.into()) }).await
}

pub async fn update_profile(
    app: &App,
    caller: &Caller,
    id: ProfileId,
    update: Update,
) -> Result<Profile> {
    let mut change = app.exclusive_change(caller).await?;
    let profile = store::get(change.tx(), caller, id).await?;
    let old = profile.details.clone();
    let new = Details {
        name: update.name.unwrap_or(old.name),
        description: update.description.unwrap_or(old.description),
        folder: update.folder.unwrap_or(old.folder),
        tags: update.tags.unwrap_or(old.tags),
    };
    check_tags(&new.tags)?;
    if new == profile.details {
        return Ok(profile);
    }
    let (from, to) = (json!(profile.details), json!(new));
    let profile = store::update(&mut change, caller, id, &new).await?;
    let entry = AuditEntry::new(caller.account(), AuditAction::ProfileUpdated).target(id);
    change.audit(entry.payload(json!({ "name": new.name })).changes(&from, &to));
    change.commit().await?;
    Ok(profile)
}

/// A session that has the profile runs on, and finds nowhere to save to.
pub async fn delete_profile(app: &App, caller: &Caller, id: ProfileId) -> Result<()> {
    let mut change = app.exclusive_change(caller).await?;
    let Some(name) = store::delete(&mut change, caller, id).await? else { return Ok(()) };
    let entry = AuditEntry::new(caller.account(), AuditAction::ProfileDeleted).target(id);
    change.audit(entry.payload(json!({ "name": name })));
    change.commit().await
}

pub async fn load_storage(app: &App, caller: &Caller, id: ProfileId) -> Result<Storage> {
    let Some(sealed) = store::state(app.pool(), caller, id).await? else {
        return Ok(Storage::default());
    };
    let plain = app.database.sealer().open(id.0.as_bytes(), &sealed)?;
    // The parser's own report could quote a cookie.
    serde_json::from_slice(&plain).map_err(|_| Error::internal(format!("{id} cannot be read")))
}

pub async fn save_storage(
    app: &App,
    change: &mut Change,
    id: ProfileId,
    storage: &Storage,
) -> Result<()> {
    let plain = serde_json::to_vec(storage).map_err(Error::internal)?;
    store::set_state(change, id, &app.database.sealer().seal(id.0.as_bytes(), &plain)?).await
}

fn check_tags(tags: &[String]) -> Result<()> {
    if tags.iter().collect::<HashSet<_>>().len() < tags.len() {
        return Err(Error::invalid("tags", "must not hold the same tag twice"));
    }
    Ok(())
}
