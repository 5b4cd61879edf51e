//! What each kind and provider of connection needs to know, as types.

mod fields;
mod read;
#[cfg(test)]
mod tests;

use driftstack_settings::Secret;
pub use read::Object;
pub(crate) use read::{Checked, check, read};
use url::Url;

/// A connection's settings and credentials, with defaults filled in.
#[derive(Clone, Debug)]
pub enum Config {
    Git(GitHost),
    Ci(CiJob),
    Slack(Slack),
}

#[derive(Clone, Debug)]
pub enum GitHost {
    GitHub(GitHub),
    GitLab(Forge),
    /// Forgejo too.
    Gitea(Forge),
    Plain(PlainGit),
}

/// `workflow` is a file name or an id.
#[derive(Clone, Debug)]
pub enum CiJob {
    GitHub { host: GitHub, repository: String, workflow: String },
    Gitea { host: Forge, repository: String, workflow: String },
    GitLab { host: Forge, repository: String, inputs_as: InputsAs },
    Jenkins(Jenkins),
}

#[derive(Clone, Debug)]
pub struct GitHub {
    pub base_url: Url,
    /// As it was given, or else the one that goes with `base_url`.
    pub api_url: Url,
    pub organization: Option<String>,
    pub auth: GitHubAuth,
    pub webhook_secret: Option<Secret>,
}

#[derive(Clone, Debug)]
pub enum GitHubAuth {
    Token(Secret),
    /// `app_id` may be a client id. `private_key` is PEM, with `\n` line ends.
    App {
        app_id: String,
        installation_id: u64,
        private_key: Secret,
    },
}

/// A GitLab, Gitea or Forgejo server.
#[derive(Clone, Debug)]
pub struct Forge {
    pub base_url: Url,
    /// On GitLab, a group's path.
    pub organization: Option<String>,
    pub token: Secret,
    pub webhook_secret: Option<Secret>,
}

#[derive(Clone, Debug)]
pub struct PlainGit {
    pub base_url: Url,
    pub repositories: Vec<String>,
    pub username: Option<String>,
    pub token: Option<Secret>,
}

/// How a GitLab pipeline is given a run's inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputsAs {
    Variables,
    Inputs,
}

#[derive(Clone, Debug)]
pub struct Jenkins {
    pub base_url: Url,
    /// Such as `folder/name`.
    pub job: String,
    pub branch_parameter: Option<String>,
    pub multibranch: bool,
    pub username: String,
    pub token: Secret,
}

#[derive(Clone, Debug)]
pub struct Slack {
    pub target: SlackTarget,
    pub events: Vec<String>,
}

#[derive(Clone, Debug)]
pub enum SlackTarget {
    /// An incoming webhook, whose URL is its secret.
    Webhook(Secret),
    Bot {
        api_url: Url,
        channel: String,
        token: Secret,
    },
}

/// `base` with these segments after its own path, each one percent-encoded, slashes too.
pub fn url_under<'s>(base: &Url, segments: impl IntoIterator<Item = &'s str>) -> Url {
    let mut url = base.clone();
    if let Ok(mut path) = url.path_segments_mut() {
        path.pop_if_empty().extend(segments);
    }
    url
}

impl Config {
    /// The `base_url` and `api_url` in force, which the credentials are sent to.
    pub(crate) fn addresses(&self) -> Vec<&Url> {
        match self {
            Self::Git(GitHost::GitHub(host)) | Self::Ci(CiJob::GitHub { host, .. }) => {
                vec![&host.base_url, &host.api_url]
            }
            Self::Git(GitHost::GitLab(host) | GitHost::Gitea(host))
            | Self::Ci(CiJob::GitLab { host, .. } | CiJob::Gitea { host, .. }) => {
                vec![&host.base_url]
            }
            Self::Git(GitHost::Plain(PlainGit { base_url, .. }))
            | Self::Ci(CiJob::Jenkins(Jenkins { base_url, .. })) => vec![base_url],
            Self::Slack(slack) => match &slack.target {
                SlackTarget::Bot { api_url, .. } => vec![api_url],
                SlackTarget::Webhook(_) => Vec::new(),
            },
        }
    }

    /// The event types that are posted to it.
    pub(crate) fn events(&self) -> &[String] {
        match self {
            Self::Slack(slack) => &slack.events,
            Self::Git(_) | Self::Ci(_) => &[],
        }
    }
}
