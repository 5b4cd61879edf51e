//! The REST side of GitHub, GitLab, Gitea and Jenkins.
//!
//! [`GitHost`] lists repositories and branches, opens reviews and says how Git reaches a
//! repository. Content never moves through here. Every call goes through one `Api`, which owns the
//! credential, the time limit and the meaning of each failure.

pub(crate) mod api;
mod capabilities;
mod github_app;
mod handler;
mod handler_v2;
mod host;
mod listings;
pub mod names;
mod paging;
pub mod plain;
mod push;
mod readings;
mod refusal;
mod reviews;

use std::time::Duration;

use driftstack_api::{Clock, Error, ErrorType, Result};
use driftstack_connections::connections::config::{Forge, GitHub, GitHubAuth, Jenkins, url_under};
use driftstack_net::outbound::Outbound;
pub use driftstack_proto::v1::GitCapabilities as Capabilities;
use driftstack_proto::v1::{Branch, Repository};
use driftstack_runtime::Context;
use driftstack_settings::Secret;
pub use host::{GitHost, Remote};
pub use push::{Push, verify_push};
pub use reviews::{Review, ReviewState};

use self::api::{Api, Login};
use self::readings::Readings;

/// A Git host with an API.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provider {
    GitHub,
    GitLab,
    /// Forgejo too.
    Gitea,
}

impl Provider {
    fn name(self) -> &'static str {
        match self {
            Self::GitHub => "GitHub",
            Self::GitLab => "GitLab",
            Self::Gitea => "Gitea",
        }
    }
}

/// What the calls to all providers share.
#[derive(Clone)]
pub struct Providers {
    outbound: Outbound,
    clock: Clock,
    time_limit: Duration,
    tokens: github_app::Tokens,
    repositories: Readings<Repository>,
    branches: Readings<Branch>,
}

impl Providers {
    pub fn new(context: &Context) -> anyhow::Result<Self> {
        let seconds = context.settings.outbound.provider_timeout_seconds.get();
        Ok(Self {
            outbound: Outbound::new(&context.settings)?,
            clock: context.clock.clone(),
            time_limit: Duration::from_secs(seconds.into()),
            tokens: github_app::Tokens::new(),
            repositories: Readings::new(|found: &Repository| &found.full_name),
            branches: Readings::new(|found: &Branch| &found.name),
        })
    }

    pub(crate) async fn github(&self, host: &GitHub) -> Result<Api> {
        let mut api = Api::new(self, Some(Provider::GitHub), host.api_url.clone());
        let token = match &host.auth {
            GitHubAuth::Token(token) => token.clone(),
            GitHubAuth::App { app_id, installation_id, private_key } => {
                self.tokens.get(&mut api, app_id, *installation_id, private_key).await?
            }
        };
        api.log_in(Login::Bearer, &token);
        Ok(api)
    }

    pub(crate) fn gitlab(&self, host: &Forge) -> Api {
        let root = url_under(&host.base_url, ["api", "v4"]);
        let mut api = Api::new(self, Some(Provider::GitLab), root);
        api.log_in(Login::PrivateToken, &host.token);
        api
    }

    pub(crate) fn gitea(&self, host: &Forge) -> Api {
        let root = url_under(&host.base_url, ["api", "v1"]);
        let mut api = Api::new(self, Some(Provider::Gitea), root);
        api.log_in(Login::Token, &host.token);
        api
    }

    pub(crate) fn jenkins(&self, host: &Jenkins) -> Api {
        let mut api = Api::new(self, None, host.base_url.clone());
        api.log_in(Login::Basic(&host.username), &host.token);
        api
    }

    async fn github_token(&self, host: &GitHub) -> Result<Secret> {
        Ok(self.github(host).await?.token().clone())
    }
}

pub fn unsupported(detail: impl Into<String>) -> Error {
    Error::new(ErrorType::CapabilityUnsupported, detail)
}

pub fn unprocessable(detail: impl Into<String>) -> Error {
    Error::new(ErrorType::Unprocessable, detail)
}
