//! How versions are made and put in force, and the events that tell of it.

use driftstack_api::audit::AuditEntry;
use driftstack_api::id::AccountId;
use driftstack_api::{AuditAction, Error, EventType, Result};
use driftstack_store::Change;
use serde_json::{Value, json};

use super::{NewVersion, Status, Version, VersionId, store};
use crate::projects::content::{Files, Index, gate};
use crate::projects::workspaces::Contents;
use crate::projects::{Locked, Project, ProjectId, content};

pub async fn freeze(
    change: &mut Change,
    project: &Locked,
    contents: &Contents,
    new: NewVersion,
) -> Result<Version> {
    let version = store::insert(change, project, contents, new).await?;
    content::store::replace(change, project, version.id.0, &Index::new(), &contents.files).await?;
    let entry = announce(
        change,
        project,
        &version,
        (EventType::VersionCreated, AuditAction::VersionCreated),
    );
    change.audit(entry);
    Ok(version)
}

/// The outer error leaves nothing to commit. The inner one is the gate's, whose event must be.
pub(super) async fn publish_version(
    change: &mut Change,
    project: &Locked,
    id: VersionId,
) -> Result<Result<(Version, Files)>> {
    let version = store::get(change.tx(), project, id).await?;
    if version.status != Status::Draft {
        return Err(Error::conflict(format!("Version {} was already published.", version.number)));
    }
    let files = content::store::files(change.tx(), id.0).await?;
    if let Err(error) = gate::require_pass(&project.gate(&gate::analyze(&files).await?)) {
        let about = json!({ "version_id": id.to_string() });
        announce_failure(change, (project.account_id, project.id), about, &error);
        return Ok(Err(error));
    }
    Ok(Ok((mark_published(change, project, id, None).await?, files)))
}

/// `commit` holds the version's files. One that is in force already only gains that.
pub async fn mark_published(
    change: &mut Change,
    project: &Locked,
    id: VersionId,
    commit: Option<&str>,
) -> Result<Version> {
    let before = store::in_force(change, project).await?.map(|version| version.id);
    let version = store::publish(change, project, id, commit).await?;
    if before != Some(id) {
        let in_force =
            |id: Option<VersionId>| json!({ "published_version_id": id.map(|id| id.to_string()) });
        let entry = announce(
            change,
            project,
            &version,
            (EventType::VersionPublished, AuditAction::VersionPublished),
        );
        change.audit(entry.changes(&in_force(before), &in_force(Some(id))));
    }
    Ok(version)
}

/// For a version that has reached the repository only after `rival` was put in force.
pub async fn mark_overtaken(
    change: &mut Change,
    project: &Locked,
    id: VersionId,
    commit: Option<&str>,
    rival: &Version,
) -> Result<Version> {
    let version = store::archive(change, project, id, commit).await?;
    change.audit(project.entry(AuditAction::VersionSuperseded, id).payload(json!({
        "project_id": project.id.to_string(),
        "number": version.number,
        "commit_sha": commit,
        "superseded_by": rival.id.to_string(),
    })));
    Ok(version)
}

/// Sends `version.publish_failed`. `about` has those of the event's ids that are known.
pub fn announce_failure(
    change: &mut Change,
    (account, project): (AccountId, ProjectId),
    about: Value,
    error: &Error,
) {
    let data = json!({
        "organization_id": account.to_string(),
        "project_id": project.to_string(),
        "version_id": about["version_id"],
        "binding_id": about["binding_id"],
        "run_id": about["run_id"],
        "error": { "code": error.kind().code, "message": error.detail() },
    });
    change.publish(account, EventType::VersionPublishFailed, &data);
}

/// Sends the event, and gives the audit entry that goes with it.
fn announce(
    change: &mut Change,
    project: &Project,
    version: &Version,
    (event, action): (EventType, AuditAction),
) -> AuditEntry {
    let data = json!({
        "organization_id": project.account_id.to_string(),
        "project_id": project.id.to_string(),
        "project_name": project.name,
        "version_id": version.id.to_string(),
        "number": version.number,
        "label": version.label,
        "commit_sha": version.commit_sha,
    });
    change.publish(project.account_id, event, &data);
    project.entry(action, version.id).payload(data)
}
