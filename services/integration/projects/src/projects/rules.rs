//! How projects are made and changed.

use driftstack_api::id::AccountId;
use driftstack_api::{AuditAction, Caller, Result};
use driftstack_store::Change;
use serde_json::{Value, json};

use super::{Locked, Project, ProjectId, Status, require_room, store, workspaces};
use crate::App;

/// Calls that race may pass it by a few.
const MAX_PROJECTS: i64 = 10_000;

/// `None` keeps a field.
pub(super) struct ProjectEdit {
    pub name: Option<String>,
    pub description: Option<Option<String>>,
    pub status: Option<Status>,
}

/// `None` keeps a criterion, and `Some(None)` turns it off.
pub(super) struct GateEdit {
    pub max_errors: Option<Option<i32>>,
    pub max_warnings: Option<Option<i32>>,
    pub max_info: Option<Option<i32>>,
    pub min_score: Option<Option<i32>>,
}

/// Begins a write within a project.
pub async fn lock_active(change: &mut Change, account: AccountId, id: ProjectId) -> Result<Locked> {
    let project = store::lock(change, account, id).await?;
    project.require_active()?;
    Ok(project)
}

pub(super) async fn create_project(
    change: &mut Change,
    caller: &Caller,
    name: String,
    description: Option<String>,
) -> Result<Project> {
    require_room(store::count(change, caller).await?, MAX_PROJECTS, "An account", "projects")?;
    let project = store::insert(change, caller, name, description).await?;
    workspaces::rules::create_default(change, &project).await?;
    let entry = project.entry(AuditAction::ProjectCreated, project.id);
    change.audit(entry.payload(json!({ "name": project.name })));
    Ok(project.0)
}

pub(super) async fn update_project(
    app: &App,
    caller: &Caller,
    id: ProjectId,
    edit: ProjectEdit,
) -> Result<Project> {
    let mut change = app.database.change(caller.origin()).await?;
    let mut project = store::lock(&mut change, caller.account(), id).await?;
    let old = describe(&project);
    let Locked(Project { name, description, status, .. }) = &mut project;
    set(name, edit.name);
    set(description, edit.description);
    set(status, edit.status);
    let project = store::save(&mut change, &project).await?;
    let entry = project.entry(AuditAction::ProjectUpdated, id);
    let entry = entry.payload(json!({ "name": project.name, "status": project.status.name() }));
    change.audit(entry.changes(&old, &describe(&project)));
    change.commit().await?;
    Ok(project)
}

pub(super) async fn update_quality_gate(
    app: &App,
    caller: &Caller,
    id: ProjectId,
    edit: GateEdit,
) -> Result<Project> {
    let mut change = app.database.change(caller.origin()).await?;
    let mut project = lock_active(&mut change, caller.account(), id).await?;
    let old = describe_gate(&project);
    let Locked(Project { max_errors, max_warnings, max_info, min_score, .. }) = &mut project;
    set(max_errors, edit.max_errors);
    set(max_warnings, edit.max_warnings);
    set(max_info, edit.max_info);
    set(min_score, edit.min_score);
    let project = store::save(&mut change, &project).await?;
    let (entry, new) =
        (project.entry(AuditAction::ProjectQualityGateUpdated, id), describe_gate(&project));
    change.audit(entry.payload(new.clone()).changes(&old, &new));
    change.commit().await?;
    Ok(project)
}

fn describe(project: &Project) -> Value {
    let Project { name, description, status, .. } = project;
    json!({ "name": name, "description": description, "status": status.name() })
}

fn describe_gate(project: &Project) -> Value {
    json!({
        "max_errors": project.max_errors,
        "max_warnings": project.max_warnings,
        "max_info": project.max_info,
        "min_score": project.min_score,
    })
}

fn set<T>(field: &mut T, value: Option<T>) {
    if let Some(value) = value {
        *field = value;
    }
}
