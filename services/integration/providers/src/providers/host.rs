//! A Git connection, and how each provider's repositories are reached.

use driftstack_api::Result;
use driftstack_connections::connections::config::{Config, url_under};
use driftstack_connections::connections::{Connection, config};
use driftstack_settings::Secret;
use url::Url;

use super::api::Api;
use super::names::RepositoryName;
use super::{Capabilities, Provider, Providers, capabilities, plain, unsupported};
use crate::App;

pub struct GitHost {
    providers: Providers,
    pub(super) config: config::GitHost,
}

/// Where Git finds a repository. The URL never holds the credentials.
#[derive(Clone, Debug)]
pub struct Remote {
    pub url: Url,
    pub basic_auth: Option<(String, Secret)>,
}

impl GitHost {
    pub fn new(providers: &Providers, config: config::GitHost) -> Self {
        Self { providers: providers.clone(), config }
    }

    pub fn of(app: &App, connection: &Connection) -> Result<Self> {
        match &connection.config {
            Config::Git(config) => Ok(Self::new(&app.providers, config.clone())),
            _ => Err(unsupported("This takes an integration of the kind `git`.")),
        }
    }

    /// `None` for plain Git.
    pub fn provider(&self) -> Option<Provider> {
        match self.config {
            config::GitHost::GitHub(_) => Some(Provider::GitHub),
            config::GitHost::GitLab(_) => Some(Provider::GitLab),
            config::GitHost::Gitea(_) => Some(Provider::Gitea),
            config::GitHost::Plain(_) => None,
        }
    }

    pub fn capabilities(&self) -> Capabilities {
        capabilities::of(self.provider())
    }

    /// What the host's push hooks are proved with.
    pub fn webhook_secret(&self) -> Option<&Secret> {
        match &self.config {
            config::GitHost::GitHub(host) => host.webhook_secret.as_ref(),
            config::GitHost::GitLab(host) | config::GitHost::Gitea(host) => {
                host.webhook_secret.as_ref()
            }
            config::GitHost::Plain(_) => None,
        }
    }

    /// Checks the name. Only a GitHub App, when its token is due, makes a call for this.
    pub async fn remote(&self, repository: &str) -> Result<Remote> {
        let name = self.name(repository)?;
        let hosted = |base_url: &Url, user: &str, token: Secret| Remote {
            url: url_under(base_url, format!("{}.git", name.as_str()).split('/')),
            basic_auth: Some((user.to_owned(), token)),
        };
        Ok(match &self.config {
            config::GitHost::GitHub(host) => {
                hosted(&host.base_url, "x-access-token", self.providers.github_token(host).await?)
            }
            config::GitHost::GitLab(host) | config::GitHost::Gitea(host) => {
                hosted(&host.base_url, "oauth2", host.token.clone())
            }
            config::GitHost::Plain(host) => Remote {
                url: url_under(&host.base_url, name.as_str().split('/')),
                ..plain::at_base_url(host)
            },
        })
    }

    pub(super) fn name(&self, repository: &str) -> Result<RepositoryName> {
        RepositoryName::parse(self.provider(), "repository", repository)
    }

    /// `errand` ends the sentence "A plain Git server cannot …".
    pub(super) async fn api(&self, errand: &str) -> Result<Api> {
        match &self.config {
            config::GitHost::GitHub(host) => self.providers.github(host).await,
            config::GitHost::GitLab(host) => Ok(self.providers.gitlab(host)),
            config::GitHost::Gitea(host) => Ok(self.providers.gitea(host)),
            config::GitHost::Plain(_) => {
                Err(unsupported(format!("A plain Git server cannot {errand}.")))
            }
        }
    }
}
