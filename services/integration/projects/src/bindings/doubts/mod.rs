//! Pushes that may have happened without being recorded.
//!
//! A publish notes each commit before it pushes it, and takes the note back as it records the
//! result. A note that outlives its run is looked for in the repository, and recorded if it is there.

pub mod store;

use std::collections::BTreeMap;

use driftstack_api::id::AccountId;
use driftstack_api::{AuditAction, Error, Origin, Result};
use driftstack_providers::git::Repository;
use driftstack_store::Change;
use serde::{Deserialize, Serialize};
use serde_json::json;
use sqlx::types::Json;

use super::reviews::{self, Review, State};
use super::runs::RunId;
use super::{Binding, arrivals};
use crate::projects::content::{Counts, FileName, Files, Kind, Location, Manifest, Text};
use crate::projects::versions::{NewVersion, VersionId};
use crate::projects::workspaces::WorkspaceId;
use crate::projects::{Locked, versions, workspaces};
use crate::{App, projects};

#[derive(sqlx::FromRow)]
pub struct Doubt {
    pub commit_sha: String,
    pub run_id: RunId,
    pub publisher: AccountId,
    /// `None` if a workspace was published, whose version is yet to be made.
    pub version_id: Option<VersionId>,
    pub workspace_id: WorkspaceId,
    pub lineage: i64,
    /// The project's published version at the time.
    pub in_force_id: Option<VersionId>,
    /// The open review that the commit adds to.
    pub review_number: Option<i64>,
    pub cargo: Json<Cargo>,
}

#[derive(Serialize, Deserialize)]
pub struct Cargo {
    pub location: Location,
    /// The published files' paths under their folders, for each of [`Kind::ALL`].
    pub paths: [Vec<String>; 2],
    pub counts: Counts,
    /// All the bound files that the commit has.
    pub pushed: Manifest,
}

/// Records what failed runs pushed, and then reads the binding's review afresh. Either may move a
/// workspace's base, and so this comes before anything that compares with one.
pub async fn catch_up(app: &App, binding: &Binding) -> Result<Option<Review>> {
    recover(app, binding).await?;
    reviews::refresh(app, binding).await
}

pub async fn recover(app: &App, binding: &Binding) -> Result<()> {
    for doubt in store::left_behind(app.pool(), binding).await? {
        if doubt.cargo.location == *binding.location() {
            resolve(app, binding, &doubt).await?;
        }
    }
    Ok(())
}

/// A commit that is not found stays in doubt, as the server may yet take it, or its review be merged.
async fn resolve(app: &App, binding: &Binding, doubt: &Doubt) -> Result<()> {
    let (link, commit) = (binding.link(app).await?, doubt.commit_sha.as_str());
    let repository = link.open(app, &binding.location().repository).await?;
    let review = reviews::store::get(app.pool(), binding).await?.filter(|review| {
        Some(review.status.number) == doubt.review_number && review.status.state != State::Merged
    });
    let is_found = match &review {
        Some(review) if holds(&repository, &review.status.source_branch, commit).await? => true,
        _ => holds(&repository, &binding.location().branch, commit).await?,
    };
    if !is_found {
        return Ok(());
    }
    let files = doubt.cargo.read(&repository, commit).await?;
    drop(repository);

    let mut change = app.database.change(&Origin::default()).await?;
    let project =
        projects::store::lock(&mut change, binding.account_id, binding.project_id).await?;
    super::store::lock(&mut change, binding.account_id, binding.id).await?;
    if project.require_active().is_err() || !store::remove(change.tx(), binding, commit).await? {
        return Ok(());
    }
    let version_id = match doubt.version_id {
        Some(id) => id,
        None => freeze(&mut change, &project, doubt, files).await?,
    };
    let pushed = &doubt.cargo.pushed;
    if let Some(review) = review {
        let status = review.status.at(commit);
        let review = Review { version_id, pushed: Json(pushed.clone()), status };
        reviews::store::put(&mut change, binding, &review, doubt.in_force_id).await?;
    } else {
        let is_overtaken = project.published_version_id != doubt.in_force_id;
        let arrival = arrivals::Arrival { version_id, commit: Some(commit), pushed, is_overtaken };
        arrivals::record(&mut change, &project, binding, arrival).await?;
        if !is_overtaken && pushed.len() == doubt.cargo.paths.iter().flatten().count() {
            let look = (pushed, doubt.cargo.counts);
            super::store::record_look(&mut change, binding, look, Some(commit)).await?;
        }
    }
    change.audit(binding.entry(AuditAction::GitBindingPushRecovered).payload(json!({
        "run_id": doubt.run_id.to_string(),
        "published_by": doubt.publisher.to_string(),
        "version_id": version_id.to_string(),
        "commit_sha": commit,
    })));
    change.commit().await
}

async fn holds(repository: &Repository<'_>, branch: &str, commit: &str) -> Result<bool> {
    let Some(head) = repository.fetch_if_present(branch).await? else { return Ok(false) };
    Ok(repository.history(&head).await?.lines().any(|id| id == commit))
}

/// Makes the version that the run would have, whatever the workspace holds by now.
async fn freeze(
    change: &mut Change,
    project: &Locked,
    doubt: &Doubt,
    files: Files,
) -> Result<VersionId> {
    let mut contents = workspaces::store::read_locked(change, project, doubt.workspace_id).await?;
    contents.base = contents.base.filter(|_| contents.workspace.lineage == doubt.lineage);
    contents.workspace.lineage = doubt.lineage;
    contents.workspace.counts = Json(doubt.cargo.counts);
    contents.files = files;
    let new = NewVersion { label: None, notes: None, created_by: doubt.publisher };
    Ok(versions::rules::freeze(change, project, &contents, new).await?.id)
}

impl Cargo {
    /// The published files, as the commit has them.
    async fn read(&self, repository: &Repository<'_>, commit: &str) -> Result<Files> {
        let mut names = BTreeMap::new();
        for (kind, paths) in Kind::ALL.into_iter().zip(&self.paths) {
            let own = paths.iter().map(|path| FileName { kind, path: path.clone() });
            names.extend(own.map(|name| (self.location.layout.path_of(&name), name)));
        }
        let (tree, mut files) = (repository.tree(commit).await?, Files::new());
        let wanted: Vec<_> = tree.iter().filter(|entry| names.contains_key(&entry.path)).collect();
        let read = repository.read_files(&wanted, |entry, content| {
            let text = Text::new(String::from_utf8(content).map_err(Error::internal)?);
            files.extend(names.remove(&entry.path).map(|name| (name, text)));
            Ok(())
        });
        read.await?;
        Ok(files)
    }
}
