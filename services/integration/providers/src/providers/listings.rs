//! Repositories and branches.

use std::collections::HashSet;

use driftstack_api::Result;
use driftstack_connections::connections::config;
use driftstack_connections::connections::config::{GitHub, GitHubAuth};
use driftstack_proto::v1::{Branch, Repository};
use serde::Deserialize;
use serde_json::{Map, Value};
use url::Url;

use super::api::{Api, status_of, with_query};
use super::names::{RepositoryName, check_branch};
use super::{GitHost, Provider};

const OWN: &str = "the credentials' repositories";

#[derive(Deserialize)]
struct Listed {
    #[serde(alias = "path_with_namespace")]
    full_name: String,
    default_branch: Option<String>,
    private: Option<bool>,
    internal: Option<bool>,
    visibility: Option<String>,
}

#[derive(Deserialize)]
struct ListedBranch {
    name: String,
    commit: Commit,
    #[serde(default)]
    protected: bool,
}

#[derive(Deserialize)]
struct Commit {
    #[serde(alias = "id")]
    sha: String,
}

impl GitHost {
    pub async fn repositories(&self) -> Result<Vec<Repository>> {
        let listed = self.list_repositories(|_| false).await?;
        Ok(distinct(listed.into_iter().map(Repository::from), |found| &found.full_name))
    }

    /// Shows that repositories can be listed, by the first page that has any.
    pub async fn probe(&self) -> Result<Map<String, Value>> {
        let listed = self.list_repositories(|_| true).await?;
        Ok(Map::from_iter([("repositories".to_owned(), listed.len().into())]))
    }

    pub async fn branches(&self, repository: &str) -> Result<Vec<Branch>> {
        let name = self.name(repository)?;
        let api = self.api("list branches over REST").await?;
        let listed: Vec<ListedBranch> =
            api.list(branches(&api, &name, &[]), &name.subject()).await?;
        let branches = listed.into_iter().map(|branch| Branch {
            name: branch.name,
            commit_sha: branch.commit.sha,
            protected: branch.protected,
        });
        Ok(distinct(branches, |branch| &branch.name))
    }

    /// False for a branch that does not exist, and on plain Git, which cannot tell.
    pub async fn is_protected(&self, repository: &str, branch: &str) -> Result<bool> {
        let name = self.name(repository)?;
        check_branch("branch", branch)?;
        if self.provider().is_none() {
            return Ok(false);
        }
        let api = self.api("protect branches").await?;
        let found = api.find(&branches(&api, &name, &[branch]), &name.subject()).await?;
        Ok(found.is_some_and(|branch: ListedBranch| branch.protected))
    }

    async fn list_repositories(&self, enough: fn(&Listed) -> bool) -> Result<Vec<Listed>> {
        let api = self.api("list its repositories").await?;
        let is_app = matches!(
            self.config,
            config::GitHost::GitHub(GitHub { auth: GitHubAuth::App { .. }, .. })
        );
        let is_gitlab = api.provider == Some(Provider::GitLab);
        let own = match (is_app, is_gitlab) {
            (true, _) => api.url(["installation", "repositories"]),
            (_, true) => with_query(api.url(["projects"]), &[("membership", "true")]),
            _ => api.url(["user", "repos"]),
        };
        let Some(organization) = self.organization() else {
            return api.list_until(own, OWN, enough).await;
        };
        if is_app {
            return owned_by(organization, &api, own).await;
        }
        let url = if is_gitlab {
            let url = api.url(["groups", organization, "projects"]);
            with_query(url, &[("include_subgroups", "true")])
        } else {
            api.url(["orgs", organization, "repos"])
        };
        match api.list_until(url, &format!("the organization `{organization}`"), enough).await {
            // People give their own user name, which no provider takes for an organization's.
            Err(error) if status_of(&error) == Some(404) => {
                let owned = owned_by(organization, &api, own).await?;
                if owned.is_empty() { Err(error) } else { Ok(owned) }
            }
            listed => listed,
        }
    }

    fn organization(&self) -> Option<&str> {
        match &self.config {
            config::GitHost::GitHub(host) => host.organization.as_deref(),
            config::GitHost::GitLab(host) | config::GitHost::Gitea(host) => {
                host.organization.as_deref()
            }
            config::GitHost::Plain(_) => None,
        }
    }
}

async fn owned_by(owner: &str, api: &Api, url: Url) -> Result<Vec<Listed>> {
    let prefix = format!("{}/", owner.to_lowercase());
    let mut listed: Vec<Listed> = api.list(url, OWN).await?;
    listed.retain(|found| found.full_name.to_lowercase().starts_with(&prefix));
    Ok(listed)
}

fn branches(api: &Api, name: &RepositoryName, rest: &[&str]) -> Url {
    let is_gitlab = api.provider == Some(Provider::GitLab);
    let start: &[&str] = if is_gitlab { &["repository", "branches"] } else { &["branches"] };
    name.url(api, &[start, rest].concat())
}

/// An item added while the pages are read pushes another onto two of them.
fn distinct<T>(items: impl Iterator<Item = T>, name: fn(&T) -> &String) -> Vec<T> {
    let mut seen = HashSet::new();
    items.filter(|item| seen.insert(name(item).clone())).collect()
}

impl From<Listed> for Repository {
    fn from(listed: Listed) -> Self {
        let hidden = listed.visibility.is_some_and(|visibility| visibility != "public");
        Self {
            full_name: listed.full_name,
            default_branch: listed.default_branch.filter(|name| !name.is_empty()),
            private: hidden || listed.private == Some(true) || listed.internal == Some(true),
        }
    }
}
