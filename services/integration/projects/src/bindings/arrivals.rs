//! A version that is found on the bound branch some time after it was sent: by a merge, or by a push
//! that was not recorded.

use driftstack_api::Result;
use driftstack_store::Change;

use super::Binding;
use crate::projects::content::{Base, Manifest};
use crate::projects::versions::VersionId;
use crate::projects::{Locked, content, versions, workspaces};

pub struct Arrival<'a> {
    pub version_id: VersionId,
    pub commit: Option<&'a str>,
    /// All the bound files that were sent with it.
    pub pushed: &'a Manifest,
    /// The version in force was chosen after this one was sent, and so stays.
    pub is_overtaken: bool,
}

/// Puts the version in force unless it is overtaken, and makes it the base of its workspace.
pub async fn record(
    change: &mut Change,
    project: &Locked,
    binding: &Binding,
    Arrival { version_id, commit, pushed, is_overtaken }: Arrival<'_>,
) -> Result<()> {
    let rival = versions::store::in_force(change, project).await?;
    let rival = rival.filter(|rival| is_overtaken && rival.id != version_id);
    let version = match &rival {
        Some(rival) => {
            versions::rules::mark_overtaken(change, project, version_id, commit, rival).await?
        }
        None => versions::rules::mark_published(change, project, version_id, commit).await?,
    };
    // A rival that is in the repository too has moved the base further already.
    let is_latest = rival.is_none_or(|rival| rival.commit_sha.is_none());
    let Some(commit) = commit.filter(|_| is_latest) else { return Ok(()) };
    let index = content::store::index(change.tx(), version.id.0).await?;
    let files = binding.location().layout.manifest(&index);
    let partial = files.len() != pushed.len();
    let base = Base { partial, ..Base::new(commit, binding.location(), files) };
    workspaces::rules::move_base(change, project, (version.workspace_id, version.lineage), &base)
        .await
}
