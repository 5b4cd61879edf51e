//! Rules and decoders in a repository: reading a commit, and planning a change to it.
//!
//! Bindings build on this. Its own handler serves the calls that need no project.

pub mod discovery;
mod export;
mod handler;
pub mod plan;
mod snapshot;

use driftstack_api::id::AccountId;
use driftstack_api::{Error, ErrorType, Result};
use driftstack_connections::connections;
use driftstack_connections::connections::ConnectionId;
use driftstack_proto::v1 as pb;
use driftstack_providers::git::Repository;
use driftstack_providers::providers::GitHost;
use driftstack_providers::providers::names::check_branch;
use serde::{Deserialize, Serialize};
pub use snapshot::Snapshot;

use crate::App;
use crate::projects::content::Manifest;

/// A push that someone else's beats is made again on their commit, three times at most.
pub const PUSH_ATTEMPTS: usize = 4;

/// A connection to a Git host.
pub struct Link {
    pub id: ConnectionId,
    pub host: GitHost,
}

/// Paths from a repository's root.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct DiffSummary {
    pub added: Vec<String>,
    pub modified: Vec<String>,
    pub deleted: Vec<String>,
}

impl Link {
    pub async fn new(app: &App, account: AccountId, id: ConnectionId) -> Result<Self> {
        Ok(Self { id, host: GitHost::of(app, &connections::open(app, account, id).await?)? })
    }

    pub async fn open<'a>(&self, app: &'a App, repository: &str) -> Result<Repository<'a>> {
        app.git.open(self.id, &self.host.remote(repository).await?).await
    }
}

impl DiffSummary {
    pub fn between(old: &Manifest, new: &Manifest) -> Self {
        let deleted = old.keys().filter(|path| !new.contains_key(*path)).cloned().collect();
        let mut summary = Self { deleted, ..Self::default() };
        for (path, digest) in new {
            match old.get(path) {
                None => summary.added.push(path.clone()),
                Some(was) if was != digest => summary.modified.push(path.clone()),
                Some(_) => {}
            }
        }
        summary
    }
}

impl From<DiffSummary> for pb::DiffSummary {
    fn from(DiffSummary { added, modified, deleted }: DiffSummary) -> Self {
        Self { added, modified, deleted }
    }
}

/// Reads a request's `branch`, which may be left out. A form sends such a field empty.
pub fn asked_branch(branch: Option<String>) -> Result<Option<String>> {
    let branch = branch.filter(|branch| !branch.is_empty());
    branch.as_deref().map_or(Ok(()), |branch| check_branch("branch", branch))?;
    Ok(branch)
}

pub fn kept_losing(branch: &str) -> Error {
    let detail = format!("`{branch}` moved before each of {PUSH_ATTEMPTS} pushes. Try again.");
    Error::new(ErrorType::PushRejected, detail)
}
