//! Chooses the commits to compare with, and reads their registry and snapshots.
//!
//! Where a base is due and cannot be found, that is an error: falling back would pass a break.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::git::Git;
use crate::contract::Contract;
use crate::part::Part;
use crate::registry::{self, Registry, State};
use crate::snapshot::descriptors;

/// The names of the main branch. The first that exists counts.
const MAIN: [&str; 2] = ["main", "master"];

const UNSHALLOW: &str = "run `git fetch --unshallow`, or check out with `fetch-depth: 0`";

pub struct Base {
    /// Such as `the release 1a2b3c4d5e6f`.
    pub label: String,
    pub registry: Registry,
    pub snapshots: Vec<(Part, State, Contract)>,
}

/// The most recent base first. With none, the snapshots in the work tree are the base.
pub fn choose(folder: &Path, registry: &Registry, base_ref: Option<&str>) -> Result<Vec<Base>> {
    let Some(git) = Git::open(folder)? else {
        ensure!(
            base_ref.is_none() && registry.release.is_none(),
            "{} is not in a git repository with commits, so the base cannot be read",
            folder.display()
        );
        return Ok(Vec::new());
    };
    if let Some(reference) = base_ref {
        let commit = git.commit(reference)?;
        let commit = commit.with_context(|| format!("`{reference}` names no commit; fetch it"))?;
        let shared = git.merge_base(&[commit])?.with_context(|| {
            format!("HEAD shares no commit with `{reference}`; in a shallow clone, {UNSHALLOW}")
        })?;
        return Ok(Base::read(&git, "the base", &shared)?.into_iter().collect());
    }

    let releases = releases(&git, registry)?;
    let is_released = !releases.is_empty();
    ensure!(
        !((is_released || registry.has_frozen()) && git.is_shallow()?),
        "this clone is shallow, so earlier releases cannot be seen; {UNSHALLOW}"
    );
    let mut bases = Vec::new();
    if let Some(commit) = merge_base(&git, is_released)? {
        // Until something is released or frozen, a branch may correct the contract, as main may.
        let had = match git.read(&commit, registry::FILE)? {
            Some(text) => Registry::parse(&text).ok(),
            None => moved(&git, &commit)?.map(|(_, registry)| registry),
        };
        if is_released || had.is_some_and(|it| it.has_frozen() || it.release.is_some()) {
            bases.extend(Base::read(&git, "the merge base", &commit)?);
        }
    }
    for commit in &releases {
        let base = Base::read(&git, "the release", commit)?;
        ensure!(
            base.is_some() || Some(commit) != registry.release.as_ref(),
            "the release {commit} has no {}; record a commit that has the snapshots",
            registry::FILE
        );
        bases.extend(base);
    }
    Ok(bases)
}

/// Every release that was ever recorded, newest first: to move or remove the record hides nothing.
fn releases(git: &Git, registry: &Registry) -> Result<Vec<String>> {
    let mut releases = Vec::new();
    if let Some(commit) = &registry.release {
        if !git.is_behind_head(commit)? {
            ensure!(
                !git.is_shallow()?,
                "this shallow clone lacks the release {commit}; {UNSHALLOW}"
            );
            bail!("the release {commit} is not in the history of HEAD; record a commit that is");
        }
        releases.push(commit.clone());
    }
    for commit in git.history("HEAD", registry::FILE)? {
        let recorded = git.read(&commit, registry::FILE)?.and_then(|it| Registry::release_in(&it));
        // An id that was mistyped, or rebased away, and has since been mended names no release.
        if let Some(release) = recorded.filter(|release| !releases.contains(release))
            && (git.is_behind_head(&release)? || git.is_shallow()?)
        {
            releases.push(release);
        }
    }
    Ok(releases)
}

/// Where HEAD left main. `None` on main itself.
fn merge_base(git: &Git, is_needed: bool) -> Result<Option<String>> {
    let branch = git.branch()?;
    for main in MAIN {
        if branch.as_deref() == Some(main) {
            return Ok(None);
        }
        // Either copy may be behind the other.
        let copies = [format!("refs/heads/{main}"), format!("refs/remotes/origin/{main}")];
        let tips: Vec<_> = copies.iter().map(|it| git.commit(it)).collect::<Result<_>>()?;
        let tips: Vec<_> = tips.into_iter().flatten().collect();
        if !tips.is_empty() {
            let shared = git.merge_base(&tips)?;
            ensure!(shared.is_some() || !is_needed, "HEAD shares no commit with {main}");
            return Ok(shared);
        }
    }
    // A commit that is checked out alone, such as a tag, is held to the releases.
    ensure!(
        branch.is_none() || !is_needed,
        "there is no main branch to compare with; fetch it, or name a base with --base-ref"
    );
    Ok(None)
}

/// A registry in another folder of a commit that has none in this one, and its path.
fn moved(git: &Git, commit: &str) -> Result<Option<(String, Registry)>> {
    let mut files = git.find(commit, registry::FILE)?.into_iter();
    Ok(files.find_map(|(path, text)| Some((path, Registry::parse(&text).ok()?))))
}

impl Base {
    /// `None` if the commit is older than the registry, and so promised nothing.
    fn read(git: &Git, role: &str, commit: &str) -> Result<Option<Self>> {
        let label = format!("{role} {commit:.12}");
        let unreadable = |file: &str| format!("cannot read {file} of {label}");
        let Some(text) = git.read(commit, registry::FILE)? else {
            if let Some((path, _)) = moved(git, commit)? {
                bail!(
                    "{label} has its registry at {path}, not in this folder; move the folder back, \
                     or name a base from after the move with --base-ref"
                );
            }
            ensure!(
                git.history(commit, registry::FILE)?.is_empty(),
                "{label} has lost its {}; name an earlier base with --base-ref",
                registry::FILE
            );
            return Ok(None);
        };
        let registry = Registry::parse(&text).with_context(|| unreadable(registry::FILE))?;
        let mut snapshots = Vec::new();
        for (part, state) in registry::parts(&registry) {
            let file = part.descriptors_file();
            let text = git.read(commit, &file)?.context("it is missing");
            let snapshot = text.and_then(|text| descriptors::parse(&text));
            snapshots.push((part, state, snapshot.with_context(|| unreadable(&file))?));
        }
        Ok(Some(Self { label, registry, snapshots }))
    }
}
