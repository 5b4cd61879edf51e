//! A Git server with no API, whose branches are asked for over the Git protocol.

use driftstack_api::Result;
use driftstack_connections::connections::config;
use driftstack_connections::connections::config::PlainGit;
use driftstack_proto::v1::Branch;
use driftstack_settings::Secret;
use serde_json::{Map, Value};

use super::{GitHost, Remote};
use crate::App;

pub fn at_base_url(host: &PlainGit) -> Remote {
    let basic_auth = (host.username.is_some() || host.token.is_some()).then(|| {
        let user = host.username.as_deref().unwrap_or("git").to_owned();
        (user, host.token.clone().unwrap_or_else(|| Secret::new("")))
    });
    Remote { url: host.base_url.clone(), basic_auth }
}

/// Git cannot tell which of them are protected.
pub async fn branches(app: &App, host: &GitHost, repository: &str) -> Result<Vec<Branch>> {
    let heads = app.git.list_heads(&host.remote(repository).await?).await?;
    let branch = |(name, commit_sha)| Branch { name, commit_sha, protected: false };
    Ok(heads.branches.into_iter().map(branch).collect())
}

/// Lists the branches of the first repository in the settings, or else of `base_url` itself.
pub async fn probe(app: &App, config: &PlainGit) -> Result<Map<String, Value>> {
    let host = GitHost::new(&app.providers, config::GitHost::Plain(config.clone()));
    let remote = match config.repositories.first() {
        Some(repository) => host.remote(repository).await?,
        None => at_base_url(config),
    };
    let heads = app.git.list_heads(&remote).await?;
    Ok(Map::from_iter([("branches".to_owned(), heads.branches.len().into())]))
}
