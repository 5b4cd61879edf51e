//! The two edits of `versions.toml`: a new version, and a release. Each ends with the check, and
//! leaves the folder as it was unless that passes.

use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, ensure};
use driftstack_proto::versions;
use toml_edit::{DocumentMut, Item, Table, value};

use crate::check::git::Git;
use crate::check::{Verdict, check};
use crate::part::Part;
use crate::registry::{self, State};
use crate::snapshot::snapshot;

pub struct NewVersion {
    pub name: String,
    pub frozen: String,
    /// The version that must pass its sunset before the new one is served, if there are three.
    pub waits_for: Option<String>,
    /// If it has a failure, nothing was changed.
    pub verdict: Verdict,
}

/// Freezes the active version as the protos have it, and starts one that inherits all of it.
pub fn new_version(folder: &Path) -> Result<NewVersion> {
    let registry = registry::read(folder)?;
    let names: Vec<_> = registry.versions.iter().map(|it| it.name.as_str()).collect();
    let newest = registry.versions.last().filter(|newest| newest.state == State::Active);
    let frozen = newest.context("the active version is not the newest")?.name.clone();
    let next = versions::number(&frozen).and_then(|number| number.checked_add(1));
    let name = format!("v{}", next.context("there is no next version")?);

    let package = folder.join("driftstack").join(&name);
    let parts = registry::parts(&registry).into_iter().map(|(part, _)| part);
    let snapshots = parts.chain([Part::Version(name.clone())]);
    let files = snapshots.flat_map(|part| [Some(part.descriptors_file()), part.openapi_file()]);
    let files = files.flatten().chain([registry::FILE.to_owned()]).map(|file| folder.join(file));
    let undo = Undo::of(files.chain([package.join("README.md")]))?;

    let caught_up = snapshot(folder)?;
    ensure!(
        caught_up.breaks.is_empty() && caught_up.unread.is_empty(),
        "the snapshots are unreadable or the protos break them, and a freeze is for good; settle \
         what `driftstack contract check` reports first"
    );
    edit(folder, |file| {
        let versions = file["versions"].as_table_like_mut();
        let versions = versions.context("`versions` is not a table")?;
        let old = versions.get_mut(&frozen).context("the active version is not listed")?;
        set(&mut old["state"], "frozen");
        let entries = [("state", "active"), ("inherits", frozen.as_str())];
        versions.insert(&name, Item::Table(Table::from_iter(entries)));
        Ok(())
    })?;
    if !package.exists() {
        let readme = format!(
            "# driftstack.{name}\n\nOnly the methods that are new in {name}, or whose shape differs \
             from {frozen}'s, are declared here. Every\nother route is \
             [inherited](../../../docs/versioning.md#inheritance).\n"
        );
        fs::create_dir_all(&package)
            .and_then(|()| fs::write(package.join("README.md"), readme))
            .with_context(|| format!("cannot write to {}", package.display()))?;
    }
    snapshot(folder)?;
    let waits_for = names.iter().rev().nth(1).map(|name| (*name).to_owned());
    Ok(NewVersion { name, frozen, waits_for, verdict: undo.unless_checked(folder)? })
}

/// Records the commit that `revision` names as the release, and gives its id.
pub fn release(folder: &Path, revision: &str) -> Result<(String, Verdict)> {
    let git = Git::open(folder)?.context("a release is a commit, and there is none here")?;
    let commit = git.commit(revision)?.with_context(|| format!("`{revision}` names no commit"))?;
    let released = git.read(&commit, registry::FILE)?.unwrap_or_default();
    let listed = |it: &registry::Registry| -> Vec<_> {
        it.versions.iter().map(|it| (it.name.clone(), it.state)).collect()
    };
    let current = listed(&registry::read(folder)?);
    ensure!(
        registry::Registry::parse(&released).is_ok_and(|it| listed(&it) == current),
        "`{revision}` does not list the versions that {} lists now; commit them first",
        registry::FILE
    );
    let undo = Undo::of([folder.join(registry::FILE)].into_iter())?;
    edit(folder, |file| {
        set(&mut file["release"], &commit);
        if let Some(mut key) = file.key_mut("release")
            && key.leaf_decor().prefix().is_none()
        {
            key.leaf_decor_mut().set_prefix("\n");
        }
        Ok(())
    })?;
    Ok((commit, undo.unless_checked(folder)?))
}

/// Comments and layout stay as they are.
fn edit(folder: &Path, change: impl FnOnce(&mut DocumentMut) -> Result<()>) -> Result<()> {
    let path = folder.join(registry::FILE);
    let mut file: DocumentMut = fs::read_to_string(&path)?.parse()?;
    change(&mut file)?;
    fs::write(&path, file.to_string()).with_context(|| format!("cannot write {}", path.display()))
}

/// Keeps the comment at the end of the line.
fn set(item: &mut Item, text: &str) {
    let decor = item.as_value().map(|old| old.decor().clone());
    *item = value(text);
    if let (Some(new), Some(decor)) = (item.as_value_mut(), decor) {
        *new.decor_mut() = decor;
    }
}

/// Files as they were, which it puts back when it is dropped.
struct Undo(Vec<(PathBuf, Option<Vec<u8>>)>);

impl Undo {
    fn of(paths: impl Iterator<Item = PathBuf>) -> Result<Self> {
        let saved = paths.map(|path| match fs::read(&path) {
            Ok(bytes) => Ok((path, Some(bytes))),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok((path, None)),
            Err(error) => Err(error).with_context(|| format!("cannot read {}", path.display())),
        });
        saved.collect::<Result<_>>().map(Self)
    }

    /// Runs the check, and lets the changes stand if it passes.
    fn unless_checked(mut self, folder: &Path) -> Result<Verdict> {
        let verdict = check(folder, None)?;
        if verdict.passes() {
            self.0.clear();
        }
        Ok(verdict)
    }
}

impl Drop for Undo {
    fn drop(&mut self) {
        for (path, bytes) in &self.0 {
            let restored = match bytes {
                Some(bytes) => fs::write(path, bytes),
                None if path.exists() => fs::remove_file(path).inspect(|()| {
                    // This fails unless the folder held nothing else.
                    let _ = path.parent().map(fs::remove_dir);
                }),
                None => Ok(()),
            };
            if let Err(error) = restored {
                eprintln!("error: cannot put {} back as it was: {error}", path.display());
            }
        }
    }
}
