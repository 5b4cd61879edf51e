//! `versions.toml`: which version is active, which are frozen, and what each inherits.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::number;

/// How many versions a gateway serves side by side.
const MAX_SERVED: usize = 2;

#[derive(Clone, Debug)]
pub struct Registry {
    /// The full id of the commit that main is compared with.
    pub release: Option<String>,
    /// The full names of the methods that outlive every sunset.
    pub never_sunset: Vec<String>,
    /// Oldest first.
    pub versions: Vec<Version>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Version {
    #[serde(skip)]
    pub name: String,
    pub state: State,
    /// The earlier version whose routes it also serves, bar those that it declares itself.
    pub inherits: Option<String>,
    /// Inherited methods that it still serves by their RPC names, though it replaces their routes.
    #[serde(default)]
    pub keeps: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    Active,
    Frozen,
}

#[derive(Debug, thiserror::Error)]
pub enum RegistryError {
    #[error(transparent)]
    Malformed(#[from] toml::de::Error),
    #[error("`{0}` is not the name of a version, such as `v2`")]
    BadName(String),
    #[error("exactly one version must be active, and {0} are")]
    NotOneActive(usize),
    #[error("{0} inherits from `{1}`, which is not an earlier version in the list")]
    BadParent(String, String),
    /// A branch or a tag could be moved with no change to the file.
    #[error("`release` must be a commit's full id, as `git rev-parse HEAD` prints it")]
    BadRelease,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    release: Option<String>,
    #[serde(default)]
    never_sunset: Vec<String>,
    #[serde(default)]
    versions: BTreeMap<String, Version>,
}

impl Registry {
    pub fn parse(text: &str) -> Result<Self, RegistryError> {
        let File { release, never_sunset, versions } = toml::from_str(text)?;
        let mut versions: Vec<_> =
            versions.into_iter().map(|(name, version)| Version { name, ..version }).collect();
        versions.sort_by_key(|version| number(&version.name));
        for (index, Version { name, inherits, .. }) in versions.iter().enumerate() {
            if number(name).is_none() {
                return Err(RegistryError::BadName(name.clone()));
            }
            if let Some(parent) = inherits
                && !versions[..index].iter().any(|earlier| earlier.name == *parent)
            {
                return Err(RegistryError::BadParent(name.clone(), parent.clone()));
            }
        }
        match versions.iter().filter(|version| version.state == State::Active).count() {
            1 if release.as_deref().is_none_or(is_commit_id) => {
                Ok(Self { release, never_sunset, versions })
            }
            1 => Err(RegistryError::BadRelease),
            active => Err(RegistryError::NotOneActive(active)),
        }
    }

    /// The release in any text that names one, so that a mistake in old history is not for ever.
    pub fn release_in(text: &str) -> Option<String> {
        let table: toml::Table = text.parse().ok()?;
        table.get("release")?.as_str().filter(|id| is_commit_id(id)).map(str::to_owned)
    }

    pub fn get(&self, name: &str) -> Option<&Version> {
        self.versions.iter().find(|version| version.name == name)
    }

    pub fn has_frozen(&self) -> bool {
        self.versions.iter().any(|version| version.state == State::Frozen)
    }

    /// The versions that are served: the oldest two that have not passed their sunsets.
    pub fn served(&self, has_passed: impl Fn(&str) -> bool) -> impl Iterator<Item = &Version> {
        self.versions.iter().filter(move |version| !has_passed(&version.name)).take(MAX_SERVED)
    }
}

fn is_commit_id(text: &str) -> bool {
    matches!(text.len(), 40 | 64) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}
