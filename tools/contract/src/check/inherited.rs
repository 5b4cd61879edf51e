//! What a version inherits is part of it, and is held as its own methods are.

use std::path::Path;

use anyhow::Result;
use driftstack_proto::versions::Operation;

use crate::compare::replacement;
use crate::contract::Contract;
use crate::finding::{Finding, Findings, Place};
use crate::part::Part;
use crate::registry::{self, Registry, State};
use crate::rule::Rule;
use crate::snapshot::{self, descriptors, openapi};

/// Compares what the versions inherit now with what they did under the registry `old`, of which
/// `snapshots` are the parts.
pub fn changes<'a>(
    old: &Registry,
    snapshots: impl Iterator<Item = (&'a Part, &'a Contract)>,
    registry: &Registry,
    source: &Contract,
) -> Vec<Finding> {
    let before = old.operations(
        snapshots.flat_map(|(part, it)| it.services().filter(|it| part.holds(&it.parent_file()))),
    );
    let after = registry.operations(source.services());
    let mut found = Findings::default();
    for version in old.versions.iter().filter(|it| registry.get(&it.name).is_some()) {
        let [before, after] = [&before, &after]
            .map(|all| all.iter().filter(|it| it.version == version.name).collect::<Vec<_>>());
        for operation in before.iter().filter(|it| it.is_inherited()) {
            hold(&mut found, operation, &after);
        }
        let is_new = |it: &&&Operation| !before.iter().any(|old| old.name() == it.name());
        if version.state == State::Frozen
            && let Some(gained) = after.iter().filter(|it| it.is_inherited()).find(is_new)
        {
            let what = format!("{} now inherits `{}`, and is frozen", version.name, gained.name());
            found.add(Rule::FROZEN_NO_CHANGE, &Place::top_of(registry::FILE), what);
        }
    }
    for name in old.never_sunset.iter().filter(|name| !registry.never_sunset.contains(name)) {
        let what = format!("`{name}` has left `never_sunset`");
        found.add(Rule::NEVER_SUNSET_NO_DELETE, &Place::top_of(registry::FILE), what);
    }
    found.sorted()
}

/// [`changes`] since the snapshots in the work tree, whose documents say what was inherited.
/// A snapshot that cannot be read binds nothing here, and is reported elsewhere.
pub fn since_snapshots(
    folder: &Path,
    registry: &Registry,
    source: &Contract,
) -> Result<Vec<Finding>> {
    let mut old = Registry { versions: Vec::new(), ..registry.clone() };
    let mut snapshots = Vec::new();
    for version in registry.versions.iter().filter(|_| registry.has_frozen()) {
        let part = Part::Version(version.name.clone());
        let contract = snapshot::read(folder, &part.descriptors_file())?;
        let document = snapshot::read(folder, &part.openapi_file().unwrap_or_default())?;
        if let Some(Ok(contract)) = contract.map(|text| descriptors::parse(&text))
            && let Some(Ok(document)) = document.map(|text| snapshot::parse_json(&text))
        {
            let mut version = version.clone();
            version.inherits = document[openapi::INHERITS].as_str().map(str::to_owned);
            old.versions.push(version);
            snapshots.push((part, contract));
        }
    }
    Ok(changes(&old, snapshots.iter().map(|(part, it)| (part, it)), registry, source))
}

/// `now` is all that the operation's version serves now.
fn hold(found: &mut Findings, old: &Operation, now: &[&Operation]) {
    let (version, name, registry) = (&old.version, old.name(), Place::top_of(registry::FILE));
    let mut is_broken = false;
    for route in &old.routes {
        let shape = route.shape();
        match now.iter().flat_map(|it| &it.routes).find(|it| it.shape() == shape) {
            Some(same) if same.method.full_name() == name => {}
            Some(new) => {
                if let Some(why) = replacement::first_break([route, new]) {
                    let heir = new.method.full_name();
                    let what =
                        format!("`{heir}` takes `{route}` from the inherited `{name}`. {why}");
                    found.add(Rule::INHERITED_ROUTE_SAME_SHAPE, &new.method, what);
                    is_broken = true;
                }
            }
            None => {
                let what = format!("{version} no longer inherits `{route}`");
                found.add(Rule::INHERITED_ROUTE_NO_DELETE, &registry, what);
                is_broken = true;
            }
        }
    }
    if !is_broken && !now.iter().any(|it| it.name() == name) {
        let what = format!("{version} no longer serves `{name}` by its RPC name");
        found.add(Rule::INHERITED_RPC_NO_DELETE, &registry, what);
    }
}
