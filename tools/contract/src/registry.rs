//! `versions.toml` in a folder: reading it, and the parts of the contract that it lists.

use std::path::Path;

use anyhow::{Context, Result};
pub use driftstack_proto::versions::{Registry, State};

use crate::part::Part;

pub const FILE: &str = "versions.toml";

pub fn read(folder: &Path) -> Result<Registry> {
    let path = folder.join(FILE);
    let text = std::fs::read_to_string(&path).map_err(anyhow::Error::from);
    text.and_then(|text| Ok(Registry::parse(&text)?))
        .with_context(|| format!("cannot read {}", path.display()))
}

/// The frozen versions first. Admin and the shared files may grow, as the active version may.
pub fn parts(registry: &Registry) -> Vec<(Part, State)> {
    let versions = registry.versions.iter();
    let mut parts: Vec<_> = versions.map(|it| (Part::Version(it.name.clone()), it.state)).collect();
    parts.sort_by_key(|(_, state)| *state == State::Active);
    parts.extend([(Part::Admin, State::Active), (Part::Shared, State::Active)]);
    parts
}

pub fn state(registry: &Registry, part: &Part) -> Option<State> {
    parts(registry).into_iter().find(|(listed, _)| listed == part).map(|(_, state)| state)
}
