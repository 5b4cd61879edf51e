//! The names that people give for repositories and branches.

use driftstack_api::{Error, Result};
use driftstack_connections::connections::config::url_under;
use url::Url;

use super::Provider;
use super::api::Api;

/// A repository's name, with no part that could lead out of its place in a URL.
pub struct RepositoryName(String);

impl RepositoryName {
    /// `provider` is `None` for plain Git, where a final `.git` is part of the name.
    pub fn parse(provider: Option<Provider>, field: &str, text: &str) -> Result<Self> {
        let mut name = text.trim().trim_matches('/');
        if provider.is_some() {
            name = name.strip_suffix(".git").unwrap_or(name);
        }
        let is_path = !name.contains(|c: char| c.is_control() || c == '\\')
            && !name.split('/').any(|part| matches!(part, "" | "." | ".."));
        let wants_owner = matches!(provider, Some(Provider::GitHub | Provider::Gitea));
        if !is_path || (wants_owner && name.split('/').count() != 2) {
            return Err(Error::invalid(field, "must be a full name such as acme/rules, not a URL"));
        }
        Ok(Self(name.to_owned()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn owner(&self) -> &str {
        self.0.split('/').next().unwrap_or_default()
    }

    /// How an error names it.
    pub fn subject(&self) -> String {
        format!("the repository `{}`", self.0)
    }

    /// The API's address of something in the repository.
    pub fn url(&self, api: &Api, rest: &[&str]) -> Url {
        let repository = match api.provider {
            Some(Provider::GitLab) => api.url(["projects", &self.0]),
            _ => api.url(["repos"].into_iter().chain(self.0.split('/'))),
        };
        url_under(&repository, rest.iter().copied())
    }
}

/// Holds a name to Git's rules for branches, which also leave no `.` or `..` to move a path.
pub fn check_branch(field: &str, name: &str) -> Result<()> {
    let bad_part = |part: &str| part.is_empty() || part.starts_with('.') || part.ends_with(".lock");
    let is_bad = name.starts_with('-')
        || name.ends_with('.')
        || name == "@"
        || name.contains("..")
        || name.contains("@{")
        || name.contains(|c: char| c.is_control() || " ~^:?*[\\".contains(c))
        || name.split('/').any(bad_part);
    if is_bad {
        Err(Error::invalid(field, "must be a name that Git allows a branch"))
    } else {
        Ok(())
    }
}
