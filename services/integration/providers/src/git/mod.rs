//! Moves content over the Git protocol, by running the `git` program on cached bare clones.
//!
//! There is never a checkout, so a repository's links, attributes and hooks have no effect.

mod cache;
mod failure;
mod network;
mod objects;
mod process;
mod transfer;

use std::sync::Arc;
use std::time::Duration;

use cache::{Cache, Slot};
use driftstack_api::{Error, Result};
use driftstack_connections::connections::ConnectionId;
use driftstack_net::outbound::Targets;
use driftstack_settings::Settings;
use network::Network;
pub use objects::{Commit, Edit, Entry, EntryKind};
pub use process::installed_version;
use tokio::sync::{OnceCell, Semaphore, SemaphorePermit};
pub use transfer::Pushed;

use crate::providers::{Remote, unprocessable};

const HEADS: &str = "refs/heads/";
/// How many repositories one replica works on at once.
const MAX_AT_ONCE: usize = 32;
/// How long a call waits for a clone that is in use, and then for its turn.
const MAX_WAIT: Duration = Duration::from_secs(60);

pub struct Git {
    settings: Arc<Settings>,
    targets: Targets,
    cache: Cache,
    turns: Semaphore,
    version_checked: OnceCell<()>,
}

/// A remote's branches.
pub struct Heads {
    pub default_branch: Option<String>,
    /// Each name, with the commit that it points to.
    pub branches: Vec<(String, String)>,
}

/// A remote and its clone, which nobody else may use while this lives.
pub struct Repository<'g> {
    git: &'g Git,
    network: Network,
    slot: Slot,
    _turn: SemaphorePermit<'g>,
}

impl Git {
    pub fn new(settings: Arc<Settings>) -> Self {
        Self {
            targets: Targets::new(&settings),
            cache: Cache::new(&settings.git),
            turns: Semaphore::new(MAX_AT_ONCE),
            version_checked: OnceCell::new(),
            settings,
        }
    }

    pub async fn list_heads(&self, remote: &Remote) -> Result<Heads> {
        let network = self.network(remote).await?;
        let _turn = self.turn().await?;
        network.list_heads().await
    }

    /// A clone belongs to one connection, so no tenant can read what another's credentials fetched.
    pub async fn open(&self, connection: ConnectionId, remote: &Remote) -> Result<Repository<'_>> {
        let network = self.network(remote).await?;
        let slot = self.cache.take(connection, &remote.url);
        let slot = tokio::time::timeout(MAX_WAIT, slot).await.map_err(busy)??;
        Ok(Repository { git: self, network, slot, _turn: self.turn().await? })
    }

    async fn network(&self, remote: &Remote) -> Result<Network> {
        self.version_checked.get_or_try_init(process::check_version).await?;
        Network::new(self.targets, remote, self.time_limit()).await
    }

    async fn turn(&self) -> Result<SemaphorePermit<'_>> {
        let turn = tokio::time::timeout(MAX_WAIT, self.turns.acquire()).await;
        turn.map_err(busy)?.map_err(Error::internal)
    }

    fn time_limit(&self) -> Duration {
        Duration::from_secs(self.settings.git.timeout_seconds.get().into())
    }
}

impl Heads {
    pub fn commit_of(&self, branch: &str) -> Option<&str> {
        self.branches.iter().find(|(name, _)| name == branch).map(|(_, commit)| commit.as_str())
    }

    /// The error for a branch that is not among these.
    pub fn lack(&self, branch: Option<&str>) -> Error {
        unprocessable(match branch {
            _ if self.branches.is_empty() => {
                "The repository is empty. Push a first commit to it.".to_owned()
            }
            Some(branch) => format!("The repository has no branch `{branch}`."),
            None => "The repository has no default branch. Name one in `branch`.".to_owned(),
        })
    }
}

fn busy(_: tokio::time::error::Elapsed) -> Error {
    Error::unavailable("The repository's clone", "other work kept it, or every turn, for too long")
}
