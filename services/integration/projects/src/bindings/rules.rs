//! Which bindings may exist, and what changing one does.

use chrono::TimeDelta;
use driftstack_api::clock::Time;
use driftstack_api::{AuditAction, Caller, Error, Result};
use driftstack_connections::connections::ConnectionId;
use driftstack_connections::lock::Cap;
use driftstack_connections::sponsors::Sponsored;
use driftstack_connections::{lock, sponsors};
use driftstack_providers::providers::names::RepositoryName;
use driftstack_providers::providers::{GitHost, unsupported};
use driftstack_store::Change;
use serde_json::{Value, json};

use super::{Binding, BindingId, Strategy, Terms, doubts, runs, store};
use crate::App;
use crate::projects::ProjectId;
use crate::projects::content::Location;
use crate::projects::rules::lock_active;
use crate::sync::Link;

/// A binding that a request describes. Its location's branch and folders have been checked.
pub struct Wish {
    pub location: Location,
    pub strategy: Option<Strategy>,
    pub interval_minutes: i32,
    pub sync_on_webhook: bool,
}

/// `None` keeps a field.
pub struct Edit {
    pub connection: Option<ConnectionId>,
    pub repository: Option<String>,
    pub branch: Option<String>,
    pub rules_path: Option<String>,
    pub decoders_path: Option<String>,
    pub recursive: Option<bool>,
    pub strategy: Option<Strategy>,
    pub interval_minutes: Option<i32>,
    pub sync_on_webhook: Option<bool>,
}

impl Wish {
    pub fn on(&self, link: &Link) -> Result<Terms> {
        let has_reviews = link.host.capabilities().supports_review_publish;
        let usual = if has_reviews { Strategy::Review } else { Strategy::Direct };
        let repository = repository_name(&link.host, &self.location.repository)?;
        Ok(Terms {
            connection_id: Some(link.id),
            location: Location { repository, ..self.location.clone() },
            strategy: self.strategy.unwrap_or(usual),
            interval_minutes: self.interval_minutes,
            sync_on_webhook: self.sync_on_webhook,
        })
    }
}

impl Terms {
    pub fn next_sync_after(&self, now: Time) -> Option<Time> {
        (self.interval_minutes > 0).then(|| now + TimeDelta::minutes(self.interval_minutes.into()))
    }

    /// Each field that asks for what the host cannot do, with the error.
    pub fn beyond(&self, host: &GitHost) -> Vec<(&'static str, Error)> {
        let (can, mut faults) = (host.capabilities(), Vec::new());
        if self.strategy == Strategy::Review && !can.supports_review_publish {
            let detail = "This provider has no reviews, so `publish_strategy` must be `direct`.";
            faults.push(("publish_strategy", unsupported(detail)));
        }
        if self.sync_on_webhook && !can.supports_webhook_sync {
            let detail = "This provider announces no pushes, so `sync_on_webhook` must be false.";
            faults.push(("sync_on_webhook", unsupported(detail)));
        }
        faults
    }

    pub fn require_within(&self, host: &GitHost) -> Result<()> {
        self.beyond(host).into_iter().next().map_or(Ok(()), |(_, error)| Err(error))
    }
}

/// The first of `others` that leaves no room for a binding, as the field at fault and the error.
pub fn clash(
    others: &[Binding],
    project: Option<ProjectId>,
    location: &Location,
) -> Option<(&'static str, Error)> {
    let plain = |location: &Location| location.repository.trim_end_matches(".git").to_lowercase();
    others.iter().find_map(|other| {
        let (id, theirs) = (other.id, other.location());
        if Some(other.project_id) == project {
            return Some((
                "project_id",
                Error::conflict(format!("The project has a binding, {id}.")),
            ));
        }
        let overlaps = theirs.branch == location.branch
            && plain(theirs) == plain(location)
            && theirs.layout.overlaps(&location.layout);
        let detail =
            format!("The folders overlap those of {id}, on the same repository and branch.");
        overlaps.then(|| ("rules_path", Error::conflict(detail)))
    })
}

pub async fn create_binding(
    change: &mut Change,
    caller: &Caller,
    project: ProjectId,
    terms: &Terms,
) -> Result<Binding> {
    lock::take(change, Cap::BoundFolders, caller.account().0).await?;
    lock_active(change, caller.account(), project).await?;
    let binding = save(change, caller, (BindingId::generate(), project), terms, None).await?;
    sponsor(change, caller, terms).await?;
    change.audit(binding.entry(AuditAction::GitBindingCreated).payload(describe(&binding)));
    Ok(binding)
}

pub async fn update_binding(
    app: &App,
    caller: &Caller,
    id: BindingId,
    edit: Edit,
) -> Result<Binding> {
    // The connection is read first, so that the transaction needs no second one from the pool.
    let known = store::get(app.pool(), caller, id).await?;
    let link = match edit.connection.or(known.terms.connection_id) {
        Some(connection) => Some(Link::new(app, caller.account(), connection).await?),
        None => None,
    };
    let mut change = app.database.change(caller.origin()).await?;
    lock::take(&mut change, Cap::BoundFolders, caller.account().0).await?;
    lock_active(&mut change, caller.account(), known.project_id).await?;
    let old = store::lock(&mut change, caller.account(), id).await?;
    let mut terms = edit.applied_to(old.terms.clone());
    if let Some(Link { host, .. }) = &link {
        terms.location.repository = repository_name(host, &terms.location.repository)?;
        terms.require_within(host)?;
    }
    if terms.location != old.terms.location {
        runs::require_idle(&mut change, &old).await?;
        store::clear_sync_state(&mut change, &old).await?;
        doubts::store::clear(&mut change, &old).await?;
    }
    let due = old.next_sync_at.filter(|_| terms.interval_minutes == old.terms.interval_minutes);
    let binding = save(&mut change, caller, (id, old.project_id), &terms, due).await?;
    if terms.connection_id != old.terms.connection_id
        || terms.location.repository != old.terms.location.repository
    {
        sponsor(&mut change, caller, &terms).await?;
    }
    let (entry, new) = (binding.entry(AuditAction::GitBindingUpdated), describe(&binding));
    change.audit(entry.payload(new.clone()).changes(&describe(&old), &new));
    change.commit().await?;
    Ok(binding)
}

/// A run that is under way loses its lease, and stops.
pub async fn delete_binding(app: &App, caller: &Caller, id: BindingId) -> Result<()> {
    let mut change = app.database.change(caller.origin()).await?;
    let binding = store::lock(&mut change, caller.account(), id).await?;
    store::delete(&mut change, &binding).await?;
    change.audit(binding.entry(AuditAction::GitBindingDeleted).payload(describe(&binding)));
    change.commit().await
}

/// An admin who picks the repository may own it, and could go on feeding the project after they left.
async fn sponsor(change: &mut Change, caller: &Caller, terms: &Terms) -> Result<()> {
    let Some(connection) = terms.connection_id else { return Ok(()) };
    sponsors::join(change, caller, Sponsored::Connection(connection)).await
}

async fn save(
    change: &mut Change,
    caller: &Caller,
    (id, project): (BindingId, ProjectId),
    terms: &Terms,
    due: Option<Time>,
) -> Result<Binding> {
    let place = (terms.connection_id, terms.location.branch.as_str());
    let mut others = store::rivals(change.tx(), caller, Some(project), place).await?;
    others.retain(|other| other.id != id);
    if let Some((_, error)) = clash(&others, Some(project), &terms.location) {
        return Err(error);
    }
    let due = due.or(terms.next_sync_after(change.now()));
    store::save(change, caller, (id, project), terms, due).await
}

impl Edit {
    fn applied_to(self, mut terms: Terms) -> Terms {
        let Location { repository, branch, layout } = &mut terms.location;
        for (field, value) in [
            (repository, self.repository),
            (branch, self.branch),
            (&mut layout.rules_path, self.rules_path),
            (&mut layout.decoders_path, self.decoders_path),
        ] {
            if let Some(value) = value {
                *field = value;
            }
        }
        layout.recursive = self.recursive.unwrap_or(layout.recursive);
        terms.connection_id = self.connection.or(terms.connection_id);
        terms.strategy = self.strategy.unwrap_or(terms.strategy);
        terms.interval_minutes = self.interval_minutes.unwrap_or(terms.interval_minutes);
        terms.sync_on_webhook = self.sync_on_webhook.unwrap_or(terms.sync_on_webhook);
        terms
    }
}

/// The name as the host spells it in its hooks.
fn repository_name(host: &GitHost, typed: &str) -> Result<String> {
    Ok(RepositoryName::parse(host.provider(), "repository", typed)?.as_str().to_owned())
}

fn describe(binding: &Binding) -> Value {
    json!({
        "project_id": binding.project_id.to_string(),
        "integration_id": binding.terms.connection_id.map(|id| id.to_string()),
        "repository": binding.location().repository,
        "branch": binding.location().branch,
        "rules_path": binding.location().layout.rules_path,
        "decoders_path": binding.location().layout.decoders_path,
        "recursive": binding.location().layout.recursive,
        "publish_strategy": binding.terms.strategy.name(),
        "scheduled_sync_interval_minutes": binding.terms.interval_minutes,
        "sync_on_webhook": binding.terms.sync_on_webhook,
    })
}
