//! Holds the protos to their snapshots: those in git, and those in the work tree.

mod base;
mod frozen;
pub mod git;
pub mod inherited;

use std::path::Path;

use anyhow::{Context, Result, bail};
use serde_json::Value;

use self::base::Base;
use crate::compare::compare;
use crate::compare::routes::Route;
use crate::contract::Contract;
use crate::faults;
use crate::finding::{Finding, Findings, Place};
use crate::part::Part;
use crate::registry::{self, Registry, State};
use crate::rule::{Class, Rule};
use crate::snapshot::{self, descriptors, openapi};

pub struct Verdict {
    pub findings: Vec<Finding>,
    /// The commits that were compared with. With none, the work tree's snapshots were the base.
    pub bases: Vec<String>,
    /// The missing snapshots that should have been the base. A break of theirs went unseen.
    pub missing: Vec<String>,
    /// What makes the check weaker than it may seem.
    pub notices: Vec<String>,
    /// The first base as a binary `FileDescriptorSet`, for `buf breaking`.
    pub base_descriptors: Vec<u8>,
}

impl Verdict {
    pub fn passes(&self) -> bool {
        !self.findings.iter().any(|finding| finding.rule.fails())
    }
}

/// Checks the protos in `folder`. `base_ref` replaces the bases that would be chosen.
pub fn check(folder: &Path, base_ref: Option<&str>) -> Result<Verdict> {
    let registry = registry::read(folder)?;
    let source = Contract::compile(folder)?;
    let bases = base::choose(folder, &registry, base_ref)?;
    let mut found = Findings::default();

    check_packages(&mut found, &registry, &source);
    found.extend(faults::all(&source.public()));
    for base in &bases {
        check_base(&mut found, base, &registry, &source)?;
    }
    if bases.is_empty() {
        found.extend(inherited::since_snapshots(folder, &registry, &source)?);
    }
    let mut work_tree = Vec::new();
    let mut missing = Vec::new();
    for (part, state) in registry::parts(&registry) {
        // Made first, so that what `snapshot` would refuse is refused here too.
        let document = match part.openapi_file() {
            Some(file) => Some((file, openapi::of(&part, &registry, &source)?)),
            None => None,
        };
        let Some(old) = read_snapshot(&mut found, folder, &part, state, bases.is_empty())? else {
            missing.extend(bases.is_empty().then(|| part.descriptors_file()));
            continue;
        };
        // What a branch has added, it may still change: only a base in git binds it.
        let changes = match state {
            State::Active if !bases.is_empty() => Vec::new(),
            _ => changes(&part, state, &old, &source)?,
        };
        let is_current = match state {
            State::Frozen => changes.is_empty(),
            State::Active => descriptors::of(&old)? == descriptors::of(&part.select(&source))?,
        };
        if is_current {
            if let Some((file, document)) = &document {
                check_openapi(&mut found, folder, file, document)?;
            }
        } else if state == State::Active {
            out_of_date(&mut found, &part.descriptors_file(), "does not match the protos");
        }
        found.extend(changes);
        work_tree.push(old);
    }

    let base_descriptors = match bases.first() {
        Some(base) => descriptors::for_buf(base.snapshots.iter().map(|(.., it)| it), &source),
        None => descriptors::for_buf(work_tree.iter(), &source),
    };
    let notices = notices(&registry, base_ref, &bases);
    let bases = bases.into_iter().map(|base| base.label).collect();
    Ok(Verdict { findings: most_severe(found.sorted()), bases, missing, notices, base_descriptors })
}

fn notices(registry: &Registry, base_ref: Option<&str>, bases: &[Base]) -> Vec<String> {
    let mut notices = Vec::new();
    if let (Some(reference), []) = (base_ref, bases) {
        notices.push(format!(
            "The merge base with `{reference}` has no {}, so it binds nothing.",
            registry::FILE
        ));
    }
    if registry.has_frozen() && registry.release.is_none() {
        notices.push(format!(
            "A version is frozen, but {} records no `release`. Record one with `driftstack contract \
             release`: only a release keeps a new snapshot on main from hiding a break.",
            registry::FILE
        ));
    }
    notices
}

/// A change to an imported type may break one part and merely add to another. It is a break.
fn most_severe(findings: Vec<Finding>) -> Vec<Finding> {
    let is_outranked = |finding: &Finding| {
        let is_here = |other: &&Finding| (&other.file, other.line) == (&finding.file, finding.line);
        !finding.rule.fails() && findings.iter().filter(is_here).any(|other| other.rule.fails())
    };
    findings.iter().filter(|finding| !is_outranked(finding)).cloned().collect()
}

/// How `part` of `source` differs from its snapshot. Of a frozen part, only what may not differ.
pub fn changes(
    part: &Part,
    state: State,
    old: &Contract,
    source: &Contract,
) -> Result<Vec<Finding>> {
    let new = part.select(source).with_files_of(old, source);
    let mut changes = compare(old, &new);
    // A file of another part is not new for having been imported, and that part speaks for it.
    changes.retain(|finding| {
        let holder = source.file(&finding.file).and_then(Part::of);
        old.file(&finding.file).is_some() || holder.is_none_or(|holder| holder == *part)
    });
    if state == State::Frozen {
        changes.retain(|finding| finding.class == Class::Breaking);
        changes.extend(frozen::changes(part, old, source)?);
    }
    Ok(changes)
}

/// Nothing may be served as a version from outside that version's snapshot.
fn check_packages(found: &mut Findings, registry: &Registry, source: &Contract) {
    let kept = registry.versions.iter().flat_map(|version| &version.keeps);
    for name in registry.never_sunset.iter().chain(kept) {
        if !source.services().any(|it| it.methods().any(|method| method.full_name() == name)) {
            let what = format!("`{name}` is not the full name of an RPC");
            found.add(Rule::LISTED_RPC_EXISTS, &Place::top_of(registry::FILE), what);
        }
    }
    for file in source.files() {
        let Some(part) = Part::of(file) else { continue };
        if registry::state(registry, &part).is_none() {
            let what = format!("`{}` is in {part}, which is not a listed version", file.name());
            found.add(Rule::VERSION_NOT_LISTED, &Place::top_of(file.name()), what);
        }
        // Staff routes are under `/v1` for good, whatever becomes of v1.
        if part == Part::Admin {
            continue;
        }
        for method in file.services().flat_map(|it| it.methods().collect::<Vec<_>>()) {
            for route in Route::all_of(&method) {
                let prefix = route.path.split(['/', ':']).nth(1).unwrap_or_default();
                let version = Part::Version(prefix.to_owned());
                if version != part && registry::state(registry, &version) == Some(State::Frozen) {
                    let what = format!("`{route}` adds a route to {version}, which is frozen");
                    found.add(Rule::FROZEN_NO_CHANGE, &method, what);
                } else if version != part && part != Part::Shared {
                    let what =
                        format!("`{route}` of `{}` is not under `/{part}`", method.full_name());
                    found.add(Rule::ROUTE_IN_OWN_VERSION, &method, what);
                }
            }
        }
    }
}

/// The base's own registry says what is frozen, so no edit to today's can lift that.
fn check_base(
    found: &mut Findings,
    base: &Base,
    registry: &Registry,
    source: &Contract,
) -> Result<()> {
    let at = Place::top_of(registry::FILE);
    for (part, state, old) in &base.snapshots {
        match (state, registry::state(registry, part)) {
            (_, None) => {
                found.add(Rule::VERSION_NO_DELETE, &at, format!("{part} is no longer listed"));
            }
            (State::Frozen, Some(State::Active)) => {
                found.add(
                    Rule::FROZEN_NO_THAW,
                    &at,
                    format!("{part} was frozen and is now active"),
                );
            }
            _ => {}
        }
        found.extend(changes(part, *state, old, source)?);
    }
    let snapshots = base.snapshots.iter().map(|(part, _, old)| (part, old));
    found.extend(inherited::changes(&base.registry, snapshots, registry, source));
    Ok(())
}

fn read_snapshot(
    found: &mut Findings,
    folder: &Path,
    part: &Part,
    state: State,
    is_base: bool,
) -> Result<Option<Contract>> {
    let file = part.descriptors_file();
    match snapshot::read(folder, &file)?.map(|text| descriptors::parse(&text)) {
        Some(old) if state == State::Frozen => {
            return old.map(Some).with_context(|| format!("restore the frozen {file} from git"));
        }
        Some(Ok(old)) => return Ok(Some(old)),
        Some(Err(error)) if is_base => {
            let path = folder.join(&file);
            let path = path.display();
            bail!(
                "{path} is the base, and cannot be read ({error}). Take one side from git first, \
                 as with `git checkout HEAD -- {path}`, and check again"
            );
        }
        Some(Err(error)) => out_of_date(found, &file, &format!("cannot be read ({error})")),
        None => out_of_date(found, &file, "is missing"),
    }
    Ok(None)
}

fn check_openapi(found: &mut Findings, folder: &Path, file: &str, document: &Value) -> Result<()> {
    match snapshot::read(folder, file)?.map(|text| snapshot::parse_json(&text)) {
        Some(Ok(old)) if openapi::is_same(&old, document) => {}
        Some(_) => out_of_date(found, file, "does not match the protos"),
        None => out_of_date(found, file, "is missing"),
    }
    Ok(())
}

fn out_of_date(found: &mut Findings, file: &str, how: &str) {
    found.add(Rule::SNAPSHOT_OUT_OF_DATE, &Place::top_of(file), format!("`{file}` {how}"));
}
