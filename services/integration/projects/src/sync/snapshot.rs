//! What one commit holds.

use std::collections::BTreeMap;

use driftstack_api::Result;
use driftstack_proto::v1 as pb;
use driftstack_providers::git::{Entry, EntryKind, Repository};
use driftstack_providers::providers::unprocessable;
use driftstack_wazuh as wazuh;

use crate::projects::content;
use crate::projects::content::{
    Digest, FileName, Files, Kind, Layout, MAX_FILE_BYTES, Manifest, Text, paths,
};

/// What is looked at to find the files that count, other XML included.
const MAX_SCANNED_FILES: usize = 20_000;
const MAX_SCANNED_BYTES: usize = 256 << 20;

#[derive(Default)]
pub struct Snapshot {
    pub commit: String,
    /// Everything in the commit, whether it was looked at or not.
    pub(super) entries: BTreeMap<String, EntryKind>,
    /// The files of rules and decoders, by their paths from the root.
    pub found: BTreeMap<String, (Kind, Text)>,
    pub(super) skipped: BTreeMap<String, Skip>,
}

pub(super) struct Skip {
    pub code: &'static str,
    pub reason: String,
    /// Known if the file is text, so that one which we published ourselves is recognised.
    pub digest: Option<Digest>,
    /// The text of a file with no element, whose kind only a layout can tell.
    blank: Option<Text>,
}

impl Snapshot {
    /// The files under a layout's folders.
    pub async fn bound(repository: &Repository<'_>, commit: &str, layout: &Layout) -> Result<Self> {
        Ok(Self::scan(repository, commit, |path| layout.covers(path)).await?.confined_to(layout))
    }

    /// Reads the XML files that `wanted` picks, and tells each one's kind by its content.
    pub async fn scan(
        repository: &Repository<'_>,
        commit: &str,
        wanted: impl Fn(&str) -> bool,
    ) -> Result<Self> {
        let tree = repository.tree(commit).await?;
        let mut snapshot = Self { commit: commit.to_owned(), ..Self::default() };
        let mut to_read = Vec::new();
        for entry in &tree {
            // A link or submodule may stand where a wanted folder should be.
            let is_special = matches!(entry.kind, EntryKind::Link | EntryKind::Submodule);
            let counts = match is_special {
                true => wanted(&entry.path) || wanted(&format!("{}/", entry.path)),
                false => wanted(&entry.path) && entry.path.to_ascii_lowercase().ends_with(".xml"),
            };
            match counts.then(|| unreadable(entry)) {
                Some(Some(skip)) => drop(snapshot.skipped.insert(entry.path.clone(), skip)),
                Some(None) => to_read.push(entry),
                None => {}
            }
        }
        if to_read.len() + snapshot.skipped.len() > MAX_SCANNED_FILES
            || to_read.iter().map(|entry| entry.size).sum::<usize>() > MAX_SCANNED_BYTES
        {
            return Err(unprocessable(format!(
                "There are over {MAX_SCANNED_FILES} XML files, or {} MiB of them, to look through.",
                MAX_SCANNED_BYTES >> 20
            )));
        }

        let mut bytes = 0;
        let take = |entry: &Entry, content: Vec<u8>| {
            match identify(content) {
                Ok(file) => {
                    bytes += entry.size;
                    snapshot.found.insert(entry.path.clone(), file);
                }
                Err(skip) => {
                    bytes += skip.blank.as_ref().map_or(0, |_| entry.size);
                    snapshot.skipped.insert(entry.path.clone(), skip);
                }
            }
            content::check_totals(snapshot.found.len(), bytes)
        };
        repository.read_files(&to_read, take).await?;
        snapshot.entries = tree.into_iter().map(|entry| (entry.path, entry.kind)).collect();
        Ok(snapshot)
    }

    /// Skips each file that is not in the folder of its own kind. A file with no element takes the
    /// kind of the nearest folder, so that one whose rules are all commented out stays bound.
    pub fn confined_to(mut self, layout: &Layout) -> Self {
        self.skipped.retain(|path, skip| {
            let kinds = [Kind::Rules, Kind::Decoders].into_iter();
            let depths = kinds.filter_map(|kind| Some((kind, layout.under(kind, path)?.len())));
            let nearest = depths.min_by_key(|(_, depth)| *depth).map(|(kind, _)| kind);
            let Some(file) = nearest.zip(skip.blank.clone()) else { return true };
            self.found.insert(path.clone(), file);
            false
        });
        let strays =
            self.found.extract_if(.., |path, (kind, _)| layout.under(*kind, path).is_none());
        for (path, (kind, text)) in strays {
            let reason = format!("It holds {0}, but is not in the folder of {0}.", kind.name());
            let skip = Skip { digest: Some(text.digest), ..Skip::new("outside_folder", reason) };
            self.skipped.insert(path, skip);
        }
        self
    }

    /// The files as a workspace names them.
    pub fn files(&self, layout: &Layout) -> Files {
        let file = |(path, (kind, text)): (&String, &(Kind, Text))| {
            let path = layout.under(*kind, path)?.to_owned();
            Some((FileName { kind: *kind, path }, text.clone()))
        };
        self.found.iter().filter_map(file).collect()
    }

    pub fn manifest(&self) -> Manifest {
        self.found.iter().map(|(path, (_, text))| (path.clone(), text.digest.clone())).collect()
    }

    pub fn holds(&self, wanted: Kind) -> bool {
        self.found.values().any(|(kind, _)| *kind == wanted)
    }

    pub fn skipped(&self) -> Vec<pb::SkippedFile> {
        let record = |(path, skip): (&String, &Skip)| pb::SkippedFile {
            path: path.clone(),
            reason: skip.reason.clone(),
            code: skip.code.to_owned(),
        };
        self.skipped.iter().map(record).collect()
    }

    /// Whether a new file here would replace a folder, or need one where something else is.
    pub(super) fn is_blocked(&self, path: &str) -> bool {
        let as_folder = format!("{path}/");
        let next = self.entries.range(as_folder.clone()..).next();
        next.is_some_and(|(other, _)| other.starts_with(&as_folder))
            || paths::folders_of(path).any(|up| self.entries.contains_key(up.trim_end_matches('/')))
    }
}

impl Skip {
    fn new(code: &'static str, reason: impl Into<String>) -> Self {
        Self { code, reason: reason.into(), digest: None, blank: None }
    }
}

/// Why an entry is passed over with no look at its content.
fn unreadable(entry: &Entry) -> Option<Skip> {
    Some(match (entry.kind, paths::check_file(&entry.path)) {
        (EntryKind::Link, _) => Skip::new("link", "It is a symbolic link."),
        (EntryKind::Submodule, _) => Skip::new("submodule", "It is a submodule."),
        (_, Err(reason)) => Skip::new("bad_name", format!("Its path {reason}.")),
        _ if entry.size > MAX_FILE_BYTES => {
            Skip::new("too_large", format!("It is over {} MiB.", MAX_FILE_BYTES >> 20))
        }
        _ => return None,
    })
}

fn identify(bytes: Vec<u8>) -> Result<(Kind, Text), Skip> {
    let text = Text::new(decode(bytes)?);
    if let Some(kind) = wazuh::classify(&text.content) {
        return Ok((kind.into(), text));
    }
    let skip = if text.content.starts_with("version https://git-lfs") {
        Skip::new("other_xml", "It is a Git LFS pointer, and those are not followed.")
    } else if wazuh::is_blank(&text.content) {
        let reason = "It has no element outside its comments, or a comment in it is not closed.";
        Skip { blank: Some(text.clone()), ..Skip::new("empty", reason) }
    } else {
        Skip::new("other_xml", "Its first element is neither `<group>` nor `<decoder>`.")
    };
    Err(Skip { digest: Some(text.digest), ..skip })
}

/// Nothing is converted: a file could then not be published back byte for byte.
fn decode(bytes: Vec<u8>) -> Result<String, Skip> {
    let refuse = |cause: &str| Skip::new("not_utf8", format!("{cause}. Save it as UTF-8."));
    match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err(refuse("Its encoding is UTF-32")),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [1..=0xff, 0, _, 0, ..] | [0, 1..=0xff, 0, ..] => {
            Err(refuse("Its encoding is UTF-16"))
        }
        bytes if bytes.contains(&0) => Err(refuse("It has NUL bytes, so its encoding is not text")),
        _ => String::from_utf8(bytes).map_err(|error| {
            let valid = error.as_bytes().iter().take(error.utf8_error().valid_up_to());
            let line = valid.filter(|byte| **byte == b'\n').count() + 1;
            refuse(&format!("Line {line} is not UTF-8, but in an encoding such as Windows-1252"))
        }),
    }
}
