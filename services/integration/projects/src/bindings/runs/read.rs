//! The runs that only read the repository: discover, import and rollback.

use driftstack_api::{AuditAction, Result};
use driftstack_proto::v1 as pb;
use driftstack_providers::git::Repository;

use super::Trigger;
use super::lease::Lease;
use crate::bindings::doubts;
use crate::projects::content::{Base, Counts, Kind, Location, gate};
use crate::projects::workspaces::{Filling, Source, WorkspaceId};
use crate::projects::{content, workspaces};
use crate::sync::{DiffSummary, Snapshot, discovery};
use crate::{App, bindings};

const SHORT_ID_DIGITS: usize = 7;

#[derive(Default)]
pub struct Import {
    pub branch: Option<String>,
    pub force: bool,
    pub workspace: Option<WorkspaceId>,
}

pub async fn discover(app: &App, lease: &Lease) -> Result<pb::DiscoverGitBindingResponse> {
    let Location { repository, branch, layout } = lease.binding.location();
    let (_, head) = open_at_head(app, lease).await?;
    let folders = Kind::ALL.map(|kind| Some(layout.folder(kind).to_owned()));
    let (mut found, counts) = discovery::describe((repository, branch), &head, folders).await?;
    let (last, files) =
        (bindings::store::last_look(app.pool(), &lease.binding).await?, head.manifest());
    let last = last.as_ref().unwrap_or(&files);
    found.warnings.extend(discovery::changes(last, &files));

    let (mut change, _) = lease.conclude(app).await?;
    bindings::store::record_look(&mut change, &lease.binding, (&files, counts), None).await?;
    let run = lease.succeed(&mut change, &head.commit, &DiffSummary::between(last, &files)).await?;
    lease.audit(&mut change, AuditAction::GitBindingDiscovered, &run);
    let response = pb::DiscoverGitBindingResponse { discovery: Some(found), run: Some(run.into()) };
    change.commit_answer(response).await
}

pub async fn import(
    app: &App,
    lease: &Lease,
    asked: Import,
) -> Result<pb::ImportGitBindingResponse> {
    let (binding, location) = (&lease.binding, lease.binding.location());
    // Content does not wait on a provider's API.
    if let Err(error) = doubts::catch_up(app, binding).await {
        tracing::info!("the review of {} was not refreshed: {error}", binding.id);
    }
    let (repository, mut source) = open_at_head(app, lease).await?;
    let mut base = Base::new(&source.commit, location, source.manifest());
    if let Some(branch) = asked.branch.filter(|branch| *branch != location.branch) {
        source = Snapshot::bound(&repository, &repository.fetch(&branch).await?, &location.layout)
            .await?;
        base.imported = Some((branch, source.manifest()));
    }
    drop(repository);
    let (commit, files) = (&source.commit, source.files(&location.layout));
    let analysis = gate::analyze(&files).await?;
    let counts = Counts::from(analysis.counts);

    let (mut change, project) = lease.conclude(app).await?;
    project.require_active()?;
    let workspace = project.workspace_or_default(asked.workspace);
    let coming = (&base, &files, counts);
    let held =
        workspaces::rules::import(&mut change, &project, workspace, coming, asked.force).await?;
    if base.imported.is_none() {
        bindings::store::record_look(&mut change, binding, (&base.files, counts), Some(commit))
            .await?;
    }
    let changed = held != content::index_of(&files);
    let summary = DiffSummary::between(&location.layout.manifest(&held), &source.manifest());
    let run = lease.succeed(&mut change, commit, &summary).await?;
    if changed || lease.trigger == Trigger::Manual {
        lease.audit(&mut change, AuditAction::GitBindingImported, &run);
    }
    let response = pb::ImportGitBindingResponse {
        run: Some(run.into()),
        workspace_id: workspace.to_string(),
        commit_sha: commit.clone(),
        changed,
        counts: Some(counts.into()),
        skipped: source.skipped(),
        diagnostics: gate::diagnostics(analysis.diagnostics()),
    };
    change.commit_answer(response).await
}

pub async fn roll_back(
    app: &App,
    lease: &Lease,
    commit: &str,
    name: Option<String>,
) -> Result<pb::RollBackGitBindingResponse> {
    let location = lease.binding.location();
    let (repository, head) = open_at_head(app, lease).await?;
    let commit = repository.find_in_history(&head.commit, commit).await?;
    let then = Snapshot::bound(&repository, &commit, &location.layout).await?;
    drop(repository);
    let (base, files) =
        (Base::new(&head.commit, location, head.manifest()), then.files(&location.layout));
    let analysis = gate::analyze(&files).await?;
    let name = name.unwrap_or_else(|| format!("rollback-{commit:.SHORT_ID_DIGITS$}"));

    let (mut change, project) = lease.conclude(app).await?;
    project.require_active()?;
    let counts = analysis.counts.into();
    let filling = Filling { source: Source::Rollback, base: Some(&base), files: &files, counts };
    let workspace =
        workspaces::rules::create_workspace(&mut change, &project, &name, filling).await?;
    let summary = DiffSummary::between(&base.files, &then.manifest());
    let run = lease.succeed(&mut change, &commit, &summary).await?;
    lease.audit(&mut change, AuditAction::GitBindingRolledBack, &run);
    let response = pb::RollBackGitBindingResponse {
        run: Some(run.into()),
        workspace: Some(workspaces::record(&project, workspace, &files, &analysis)),
        skipped: then.skipped(),
    };
    change.commit_answer(response).await
}

/// The binding's repository, and the bound files at the head of its branch.
async fn open_at_head<'a>(app: &'a App, lease: &Lease) -> Result<(Repository<'a>, Snapshot)> {
    let Location { repository, branch, layout } = lease.binding.location();
    let link = lease.binding.link(app).await?;
    lease.binding.project(app).await?.require_active()?;
    let repository = link.open(app, repository).await?;
    let head = Snapshot::bound(&repository, &repository.fetch(branch).await?, layout).await?;
    Ok((repository, head))
}
