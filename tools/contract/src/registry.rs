//! `versions.toml`: which version is active, which are frozen, and the release commit.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::part::{Part, is_version};

pub const FILE: &str = "versions.toml";

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Registry {
    pub release: Option<String>,
    #[serde(default)]
    versions: BTreeMap<String, Version>,
}

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Version {
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    Active,
    Frozen,
}

impl Registry {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE);
        let text = std::fs::read_to_string(&path).map_err(anyhow::Error::from);
        text.and_then(|text| Self::parse(&text))
            .with_context(|| format!("cannot read {}", path.display()))
    }

    pub fn parse(text: &str) -> Result<Self> {
        let registry: Self = toml::from_str(text)?;
        for name in registry.versions.keys() {
            ensure!(is_version(name), "`{name}` is not the name of a version, such as `v2`");
        }
        let active = registry.versions.values().filter(|it| it.state == State::Active).count();
        ensure!(active == 1, "exactly one version must be active, and {active} are");
        // A branch or a tag could be moved with no change to this file.
        ensure!(
            registry.release.as_deref().is_none_or(is_commit_id),
            "`release` must be a commit's full id, as `git rev-parse HEAD` prints it"
        );
        Ok(registry)
    }

    /// The release in any text that names one, so that a mistake in old history is not for ever.
    pub fn release_in(text: &str) -> Option<String> {
        let table: toml::Table = text.parse().ok()?;
        table.get("release")?.as_str().filter(|id| is_commit_id(id)).map(str::to_owned)
    }

    /// The frozen versions first. Admin and the shared files may grow, as the active version may.
    pub fn parts(&self) -> Vec<(Part, State)> {
        let versions = self.versions.iter();
        let mut parts: Vec<_> =
            versions.map(|(name, version)| (Part::Version(name.clone()), version.state)).collect();
        parts.sort_by_key(|(_, state)| *state == State::Active);
        parts.extend([(Part::Admin, State::Active), (Part::Shared, State::Active)]);
        parts
    }

    pub fn state(&self, part: &Part) -> Option<State> {
        self.parts().into_iter().find(|(listed, _)| listed == part).map(|(_, state)| state)
    }

    pub fn has_frozen(&self) -> bool {
        self.versions.values().any(|version| version.state == State::Frozen)
    }
}

fn is_commit_id(text: &str) -> bool {
    matches!(text.len(), 40 | 64) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}
