//! Decides what a publish changes, and where it would overwrite someone else's work.

use std::collections::{BTreeMap, BTreeSet};

use driftstack_api::clock::Time;
use driftstack_api::{Error, ErrorType, Result};
use driftstack_providers::git::{Edit, EntryKind, Repository};
use driftstack_providers::providers::unprocessable;

use super::{DiffSummary, Snapshot};
use crate::projects::content::{Digest, Files, Layout, Manifest, Text, paths};

/// Texts by their paths from a repository's root.
pub type Tree = BTreeMap<String, Text>;

/// What the publisher has seen of the branch, and so may replace.
#[derive(Clone, Copy)]
pub struct Seen<'m> {
    pub files: &'m Manifest,
    /// The branch may have other bound files, which are left as they are.
    pub partial: bool,
    /// Later versions of the files, which were seen too.
    pub also: Option<&'m Manifest>,
}

#[derive(Default)]
pub struct Plan {
    /// The publisher's own changes, conflicting or not. `None` deletes.
    changes: BTreeMap<String, Option<Text>>,
    pub conflicts: Vec<String>,
    /// The bound files that a partial view leaves as they are.
    pub unseen: Tree,
    pub summary: DiffSummary,
}

/// Places a workspace's files in the repository, if each has a place of its own among the bound.
pub fn place(files: &Files, layout: &Layout) -> Result<Tree> {
    let mut tree = Tree::new();
    for (name, text) in files {
        let path = layout.path_of(name);
        let refuse = |cause: &str| unprocessable(format!("`{path}` cannot be published: {cause}."));
        paths::check_file(&path).map_err(|reason| refuse(&format!("its path {reason}")))?;
        if layout.under(name.kind, &path).is_none() {
            return Err(refuse("it is in a subfolder, and the binding is not `recursive`"));
        }
        if tree.insert(path.clone(), text.clone()).is_some() {
            return Err(refuse("a file of rules and a file of decoders would both go there"));
        }
    }
    check_nesting(&tree)?;
    Ok(tree)
}

pub(super) fn check_nesting(tree: &Tree) -> Result<()> {
    let mut folders = tree.keys().flat_map(|path| paths::folders_of(path));
    match folders.find_map(|folder| tree.get_key_value(folder.trim_end_matches('/'))) {
        Some((path, _)) => Err(unprocessable(format!("`{path}` cannot be a file and a folder."))),
        None => Ok(()),
    }
}

pub fn manifest_of(tree: &Tree) -> Manifest {
    tree.iter().map(|(path, text)| (path.clone(), text.digest.clone())).collect()
}

impl Plan {
    /// Takes `head` to `wanted`. A path conflicts if the head has neither what was seen there nor
    /// what is wanted.
    pub fn new(head: &Snapshot, seen: Seen, wanted: &Tree) -> Self {
        let mut plan = Self::default();
        let paths: BTreeSet<_> =
            head.found.keys().chain(seen.files.keys()).chain(wanted.keys()).collect();
        for path in paths {
            let (was, text) = (seen.files.get(path), wanted.get(path));
            let will_be = text.map(|text| &text.digest);
            let Some(is) = state(head, path) else {
                if was.is_some() || text.is_some() {
                    plan.conflicts.push(path.clone());
                }
                continue;
            };
            if is == will_be {
                continue;
            }
            if seen.partial && was.is_none() && text.is_none() {
                plan.unseen
                    .extend(head.found.get(path).map(|(_, text)| (path.clone(), text.clone())));
                continue;
            }
            let was_seen = is == was || seen.also.is_some_and(|also| also.get(path) == is);
            if !was_seen {
                plan.conflicts.push(path.clone());
            }
            if was_seen || was != will_be {
                plan.record(path, is.is_some(), text);
            }
        }
        plan
    }

    fn record(&mut self, path: &str, exists: bool, text: Option<&Text>) {
        let list = match (exists, text) {
            (_, None) => &mut self.summary.deleted,
            (true, _) => &mut self.summary.modified,
            (false, _) => &mut self.summary.added,
        };
        list.push(path.to_owned());
        self.changes.insert(path.to_owned(), text.cloned());
    }

    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    pub fn require_no_conflict(&self, head: &Snapshot, branch: &str) -> Result<()> {
        let Some(first) = self.conflicts.first() else { return Ok(()) };
        let detail = match head.obstacle(first) {
            Some(reason) => format!(
                "`{first}` on `{branch}` is not ours to replace; mend or remove it in Git. {reason}"
            ),
            None => format!("Someone else changed bound files on `{branch}`, such as `{first}`."),
        };
        Err(Error::new(ErrorType::RemoteChanged, detail)
            .with_fact("paths", self.conflicts.clone())
            .with_fact("head_sha", head.commit.clone()))
    }

    /// Makes the commit in the clone. A file that it replaces keeps its mode.
    pub async fn commit(
        &self,
        repository: &Repository<'_>,
        head: &Snapshot,
        message: &str,
        time: Time,
    ) -> Result<String> {
        let edits = self.changes.iter().map(|(path, text)| Edit {
            path,
            executable: head.entries.get(path) == Some(&EntryKind::Executable),
            content: text.as_ref().map(|text| &*text.content),
        });
        let edits: Vec<_> = edits.collect();
        repository.commit(&head.commit, &edits, message, time).await
    }
}

/// The digest of the text at `path`, or that the place is free. `None` if it has something else.
fn state<'s>(head: &'s Snapshot, path: &str) -> Option<Option<&'s Digest>> {
    match (head.found.get(path), head.skipped.get(path)) {
        (Some((_, text)), _) => Some(Some(&text.digest)),
        (None, Some(skip)) => skip.digest.as_ref().map(Some),
        (None, None) => {
            (!head.entries.contains_key(path) && !head.is_blocked(path)).then_some(None)
        }
    }
}

impl Snapshot {
    /// What is at `path`, in a sentence, if it is neither free nor a file of rules or decoders.
    pub(super) fn obstacle(&self, path: &str) -> Option<&str> {
        let blocked = "It is a folder, or one of its folders is a file, a link or a submodule.";
        let skipped = self.skipped.get(path).map(|skip| skip.reason.as_str());
        skipped.or(self.is_blocked(path).then_some(blocked))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::projects::content::Kind;

    /// One file is in each of three states in the base, the head and the workspace.
    #[test]
    fn no_combination_loses_a_change_that_was_not_seen() {
        let states = [None, Some("one"), Some("two")];
        let tree = |state: Option<&str>| -> Tree {
            state.map(|text| ("a.xml".to_owned(), Text::new(text))).into_iter().collect()
        };
        for case in 0..54 {
            let [base, remote, wanted] = [1, 3, 9].map(|step| states[case / step % 3]);
            let partial = case >= 27;
            let found = tree(remote).into_iter().map(|(path, text)| (path, (Kind::Rules, text)));
            let head = Snapshot { found: found.collect(), ..Snapshot::default() };
            let seen = Seen { files: &manifest_of(&tree(base)), partial, also: None };
            let plan = Plan::new(&head, seen, &tree(wanted));

            let ignored = partial && base.is_none() && wanted.is_none();
            let conflicts = remote != base && remote != wanted && !ignored;
            assert_eq!(!plan.conflicts.is_empty(), conflicts, "{base:?} {remote:?} {wanted:?}");
            if !conflicts {
                assert_eq!(!plan.is_empty(), remote == base && wanted != base);
            }
        }
    }
}
