//! A frozen version is exactly what it was: its own files, and the imported types that it uses.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use prost_reflect::{DescriptorPool, FileDescriptor, Kind};
use serde_json::Value;

use crate::compare::reach::types_within;
use crate::contract::{self, Contract, is_well_known, with_imports};
use crate::finding::{Finding, Findings, Located, Place};
use crate::part::Part;
use crate::rule::Rule;
use crate::snapshot::canonical;

/// These may grow even where a frozen version has a field of one of their types.
const GROWING: [&str; 2] = ["driftstack.options.", "driftstack.errors."];

/// The lists in a descriptor whose items have names of their own.
const MEMBERS: [&str; 8] =
    ["messageType", "nestedType", "enumType", "extension", "service", "field", "value", "method"];

/// Every declaration by its dotted name, with its file and its descriptor less its members.
type Declarations = BTreeMap<String, (String, Value)>;

pub fn changes(version: &Part, old: &Contract, source: &Contract) -> Result<Vec<Finding>> {
    let (before, after) = (declarations(version, old)?, declarations(version, source)?);
    let mut found = Findings::default();
    for name in before.keys().chain(after.keys()).collect::<BTreeSet<_>>() {
        let (file, how) = match (before.get(name), after.get(name)) {
            (Some(old), Some(new)) if old != new => (&new.0, "has changed"),
            (Some(old), None) => (&old.0, "is gone"),
            (None, Some(new)) => (&new.0, "is new"),
            _ => continue,
        };
        // The members of what came or went need no word of their own.
        let parent = name.rsplit_once('.').map_or("", |(parent, _)| parent);
        if before.contains_key(parent) == after.contains_key(parent) {
            let at = place(&source.pool, name).unwrap_or_else(|| Place::top_of(file));
            found.add(
                Rule::FROZEN_NO_CHANGE,
                &at,
                format!("`{name}` {how}, and {version} is frozen"),
            );
        }
    }
    Ok(found.sorted())
}

fn declarations(version: &Part, contract: &Contract) -> Result<Declarations> {
    let own: Vec<_> = contract.files().filter(|file| version.holds(file)).cloned().collect();
    let mut used = types_within(own.iter().flat_map(roots));
    used.retain(|name| !GROWING.iter().any(|package| name.starts_with(package)));

    let mut found = Declarations::new();
    for file in with_imports(own).filter(|file| !is_well_known(file.name())) {
        let mut json = canonical::file(&file)?;
        let is_own = version.holds(&file);
        let is_wanted = |name: &str| is_own || used.contains(name);
        take_members(&mut found, &mut json, file.name(), file.package_name(), &is_wanted);
        if let (true, Some(header)) = (is_own, json.as_object_mut()) {
            header.retain(|key, _| !key.to_lowercase().ends_with("dependency"));
            found.insert(file.name().to_owned(), (file.name().to_owned(), json));
        }
    }
    Ok(found)
}

fn roots(file: &FileDescriptor) -> Vec<Kind> {
    let mut roots: Vec<_> = contract::messages(file).into_iter().map(Kind::Message).collect();
    roots.extend(contract::extensions(file).iter().map(|extension| extension.kind()));
    for service in file.services() {
        roots.extend(service.methods().flat_map(|it| [it.input(), it.output()]).map(Kind::Message));
    }
    roots
}

/// Moves the members of `parent`, and theirs, into `found` if they are wanted.
fn take_members(
    found: &mut Declarations,
    parent: &mut Value,
    file: &str,
    scope: &str,
    is_wanted: &dyn Fn(&str) -> bool,
) {
    for key in MEMBERS {
        let members = parent.as_object_mut().and_then(|parent| parent.remove(key));
        let Some(Value::Array(members)) = members else { continue };
        for mut member in members {
            let name = format!("{scope}.{}", member["name"].as_str().unwrap_or_default());
            let name = name.trim_start_matches('.');
            take_members(found, &mut member, file, name, is_wanted);
            // A field or a value is used if its type is. A nested type is used only by name.
            if is_wanted(if matches!(key, "field" | "value") { scope } else { name }) {
                found.insert(name.to_owned(), (file.to_owned(), member));
            }
        }
    }
}

/// Where `name` is declared, or else what held it.
fn place(pool: &DescriptorPool, name: &str) -> Option<Place> {
    let whole = |name| {
        let message = pool.get_message_by_name(name).map(|it| it.place());
        let choices = || pool.get_enum_by_name(name).map(|it| it.place());
        message.or_else(choices).or_else(|| Some(pool.get_service_by_name(name)?.place()))
    };
    let (parent, member) = name.rsplit_once('.')?;
    whole(name)
        .or_else(|| Some(pool.get_message_by_name(parent)?.get_field_by_name(member)?.place()))
        .or_else(|| Some(pool.get_enum_by_name(parent)?.get_value_by_name(member)?.place()))
        .or_else(|| {
            Some(
                pool.get_service_by_name(parent)?.methods().find(|it| it.name() == member)?.place(),
            )
        })
        .or_else(|| whole(parent))
}
