//! How workspaces are filled and edited, and how their base moves.

use std::collections::BTreeSet;

use driftstack_api::{AuditAction, Error, ErrorType, Result};
use driftstack_store::Change;
use driftstack_wazuh::Analysis;
use serde_json::json;
use sqlx::types::Json;

use super::{Contents, Filling, Source, Workspace, WorkspaceId, store};
use crate::projects::content::{Base, Counts, FileName, Files, Index, gate};
use crate::projects::{Locked, content, require_room};

const DEFAULT_NAME: &str = "main";
const MAX_WORKSPACES: i64 = 10_000;

pub(super) struct Edit {
    pub name: Option<String>,
    pub put: Files,
    pub delete: Vec<FileName>,
    pub expected_revision: Option<i64>,
}

pub(in crate::projects) async fn create_default(
    change: &mut Change,
    project: &Locked,
) -> Result<()> {
    let counts = driftstack_wazuh::Counts::default().into();
    let filling = Filling { source: Source::Manual, base: None, files: &Files::new(), counts };
    let id = project.default_workspace_id;
    store::insert(change, project, id, DEFAULT_NAME, &filling, false).await.map(drop)
}

pub async fn create_workspace(
    change: &mut Change,
    project: &Locked,
    name: &str,
    filling: Filling<'_>,
) -> Result<Workspace> {
    require_room(store::count(change, project).await?, MAX_WORKSPACES, "A project", "workspaces")?;
    let id = WorkspaceId::generate();
    let dirty = Base::is_dirty(filling.base, &content::index_of(filling.files));
    let workspace = store::insert(change, project, id, name, &filling, dirty).await?;
    content::store::replace(change, project, id.0, &Index::new(), filling.files).await?;
    let payload = json!({ "name": name, "project_id": project.id.to_string() });
    change.audit(project.entry(AuditAction::WorkspaceCreated, id).payload(payload));
    Ok(workspace)
}

pub(super) async fn update_workspace(
    change: &mut Change,
    project: &Locked,
    id: WorkspaceId,
    edit: Edit,
) -> Result<(Workspace, Files, Analysis)> {
    let Contents { mut workspace, base, mut files } =
        store::read_locked(change, project, id).await?;
    if edit.expected_revision.is_some_and(|expected| expected != workspace.revision) {
        let detail = format!("The workspace is now at revision {}.", workspace.revision);
        return Err(Error::conflict(detail).with_fact("revision", workspace.revision));
    }
    let (held, put, deleted) = (content::index_of(&files), edit.put.len(), edit.delete.len());
    for name in &edit.delete {
        files.remove(name);
    }
    files.extend(edit.put);
    content::check_totals(files.len(), files.values().map(|text| text.content.len()).sum())?;
    let (wanted, analysis) = (content::index_of(&files), gate::analyze(&files).await?);

    let old = json!({ "name": workspace.name });
    let name = edit.name.filter(|name| *name != workspace.name);
    if name.is_some() || wanted != held {
        workspace.name = name.unwrap_or(workspace.name);
        workspace.revision += 1;
        workspace.dirty = Base::is_dirty(base.as_ref(), &wanted);
        workspace.counts = Json(analysis.counts.into());
        workspace.updated_at = change.now();
        store::save(change, &workspace).await?;
        content::store::replace(change, project, id.0, &held, &files).await?;
    }
    let names: BTreeSet<_> = held.keys().chain(wanted.keys()).collect();
    let changed = names.into_iter().filter(|name| held.get(*name) != wanted.get(*name));
    let changed: Vec<_> = changed.map(|it| format!("{}/{}", it.kind.name(), it.path)).collect();
    let entry = project.entry(AuditAction::WorkspaceUpdated, id).payload(json!({
        "name": workspace.name,
        "revision": workspace.revision,
        "files_put": put,
        "files_deleted": deleted,
        "files_changed": changed,
    }));
    change.audit(entry.changes(&old, &json!({ "name": workspace.name })));
    Ok((workspace, files, analysis))
}

/// Replaces the workspace's files and its base, and gives what it held before.
pub async fn import(
    change: &mut Change,
    project: &Locked,
    id: WorkspaceId,
    (base, files, counts): (&Base, &Files, Counts),
    force: bool,
) -> Result<Index> {
    let mut workspace = store::get(change.tx(), project, id).await?;
    let old_base = store::base(change.tx(), &workspace).await?;
    let (held, coming) =
        (content::store::index(change.tx(), id.0).await?, content::index_of(files));
    let lost = Base::lost_edits(old_base.as_ref(), &held, &coming);
    if let Some(first) = lost.first().filter(|_| !force) {
        let layout = &base.location.layout;
        let detail = format!(
            "The import would overwrite edits that were not published, such as those to `{}`.",
            layout.path_of(first)
        );
        let paths: Vec<_> = lost.iter().map(|name| layout.path_of(name)).collect();
        return Err(Error::new(ErrorType::WorkspaceDirty, detail).with_fact("paths", paths));
    }
    if held != coming || old_base.is_none_or(|old| old.files != base.files || old.partial) {
        workspace.revision += i64::from(held != coming);
        workspace.lineage += 1;
        workspace.source = Source::Import;
        workspace.counts = Json(counts);
        workspace.updated_at = change.now();
        store::save(change, &workspace).await?;
        content::store::replace(change, project, id.0, &held, files).await?;
    }
    store::set_base(change, &workspace, base, Base::is_dirty(Some(base), &coming)).await?;
    Ok(held)
}

/// Records that files of the workspace are now in the repository. Edits made since stay, as dirt.
/// A workspace that was imported since does not descend from those files, and keeps its base.
pub async fn move_base(
    change: &mut Change,
    project: &Locked,
    (id, lineage): (WorkspaceId, i64),
    base: &Base,
) -> Result<()> {
    let workspace = store::get(change.tx(), project, id).await?;
    if workspace.lineage != lineage {
        return Ok(());
    }
    let held = content::store::index(change.tx(), id.0).await?;
    store::set_base(change, &workspace, base, Base::is_dirty(Some(base), &held)).await
}
