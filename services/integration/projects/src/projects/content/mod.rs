//! Sets of rule and decoder files, as workspaces, versions and repositories hold them.

mod base;
pub mod gate;
mod layout;
pub mod paths;
pub mod store;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use base::Base;
use data_encoding::HEXLOWER;
use driftstack_api::{Error, Result, token};
use driftstack_proto::v1 as pb;
use driftstack_providers::providers::unprocessable;
use driftstack_store::stored_enum;
pub use layout::{Layout, Location};
use serde::{Deserialize, Serialize};

pub const MAX_FILE_BYTES: usize = 2 << 20;
const MAX_FILES: usize = 5000;
const MAX_TOTAL_BYTES: usize = 32 << 20;

stored_enum!(
    #[derive(PartialOrd, Ord)]
    Kind,
    pb::RuleFileKind,
    [Rules, Decoders]
);

/// A file's path is under the folder of its kind.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileName {
    pub kind: Kind,
    pub path: String,
}

/// A SHA-256, in hex.
pub type Digest = String;

#[derive(Clone, Debug)]
pub struct Text {
    pub content: Arc<str>,
    pub digest: Digest,
}

pub type Files = BTreeMap<FileName, Text>;
/// [`Files`] without their content.
pub type Index = BTreeMap<FileName, Digest>;
/// The digests of files by their paths from a repository's root.
pub type Manifest = BTreeMap<String, Digest>;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Counts {
    rule_files: i32,
    decoder_files: i32,
    rules: i32,
    decoders: i32,
}

impl Kind {
    pub const ALL: [Self; 2] = [Self::Rules, Self::Decoders];
}

impl Text {
    pub fn new(content: impl Into<Arc<str>>) -> Self {
        let content = content.into();
        Self { digest: HEXLOWER.encode(&token::hash(&*content)), content }
    }

    /// Takes a caller's text for the file at `path`.
    pub fn within_limit(path: &str, content: &str) -> Result<Self> {
        if content.len() > MAX_FILE_BYTES {
            let limit = MAX_FILE_BYTES >> 20;
            return Err(unprocessable(format!(
                "`{path}` is over the limit of {limit} MiB a file."
            )));
        }
        Ok(Self::new(content))
    }
}

impl FileName {
    /// Reads one item of a request's list.
    pub fn read(kind: pb::RuleFileKind, path: String) -> Result<Self> {
        paths::check_file(&path).map_err(|reason| Error::invalid("path", reason))?;
        let kind = Kind::from_proto(kind).ok_or_else(|| Error::invalid("kind", "is required"))?;
        Ok(Self { kind, path })
    }
}

/// Reads the request's list `field`.
pub fn read_files(field: &str, given: Vec<pb::RuleFile>) -> Result<Files> {
    check_totals(given.len(), 0)?;
    let mut files = Files::new();
    for (at, file) in given.into_iter().enumerate() {
        let name =
            FileName::read(file.kind(), file.path).map_err(|error| error.within(field, at))?;
        let text = Text::within_limit(&name.path, &file.content.unwrap_or_default())?;
        if files.insert(name, text).is_some() {
            return Err(Error::invalid("path", "must not name a file twice").within(field, at));
        }
    }
    Ok(files)
}

pub fn check_totals(files: usize, bytes: usize) -> Result<()> {
    if files > MAX_FILES {
        return Err(unprocessable(format!("The files are over the limit of {MAX_FILES} in all.")));
    }
    if bytes > MAX_TOTAL_BYTES {
        let limit = MAX_TOTAL_BYTES >> 20;
        return Err(unprocessable(format!("The files are over the limit of {limit} MiB in all.")));
    }
    Ok(())
}

pub fn index_of(files: &Files) -> Index {
    files.iter().map(|(name, text)| (name.clone(), text.digest.clone())).collect()
}

pub fn records(files: &Files) -> Vec<pb::RuleFile> {
    let record = |(name, text): (&FileName, &Text)| pb::RuleFile {
        kind: name.kind.into(),
        path: name.path.clone(),
        content: Some(text.content.to_string()),
    };
    files.iter().map(record).collect()
}

/// The limits keep every count and line number far below where this would saturate.
pub fn int(number: impl TryInto<i32>) -> i32 {
    number.try_into().unwrap_or(i32::MAX)
}

impl From<driftstack_wazuh::Counts> for Counts {
    fn from(counts: driftstack_wazuh::Counts) -> Self {
        Self {
            rule_files: int(counts.rule_files),
            decoder_files: int(counts.decoder_files),
            rules: int(counts.rules),
            decoders: int(counts.decoders),
        }
    }
}

impl From<Counts> for pb::RuleCounts {
    fn from(Counts { rule_files, decoder_files, rules, decoders }: Counts) -> Self {
        Self { rule_files, decoder_files, rules, decoders }
    }
}
