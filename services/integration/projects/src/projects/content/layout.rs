//! Where in a repository a project's files go.

use serde::{Deserialize, Serialize};

use super::{FileName, Index, Kind, Manifest};

/// Each path ends in a slash, or is empty for the root.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, sqlx::FromRow)]
pub struct Layout {
    pub rules_path: String,
    pub decoders_path: String,
    pub recursive: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, sqlx::FromRow)]
pub struct Location {
    pub repository: String,
    pub branch: String,
    #[sqlx(flatten)]
    pub layout: Layout,
}

impl Layout {
    pub fn folder(&self, kind: Kind) -> &str {
        match kind {
            Kind::Rules => &self.rules_path,
            Kind::Decoders => &self.decoders_path,
        }
    }

    /// The file's path from the repository's root.
    pub fn path_of(&self, name: &FileName) -> String {
        format!("{}{}", self.folder(name.kind), name.path)
    }

    /// The part of a repository's path that is under the folder of `kind`, if that folder holds it.
    pub fn under<'p>(&self, kind: Kind, path: &'p str) -> Option<&'p str> {
        path.strip_prefix(self.folder(kind)).filter(|rest| self.recursive || !rest.contains('/'))
    }

    /// Whether either folder holds the path.
    pub fn covers(&self, path: &str) -> bool {
        Kind::ALL.into_iter().any(|kind| self.under(kind, path).is_some())
    }

    /// Whether some file could be in a folder of both.
    pub fn overlaps(&self, other: &Self) -> bool {
        let reaches = |outer: &Self, inner: &Self| {
            Kind::ALL.into_iter().any(|kind| outer.covers(inner.folder(kind)))
        };
        reaches(self, other) || reaches(other, self)
    }

    pub fn manifest(&self, index: &Index) -> Manifest {
        index.iter().map(|(name, digest)| (self.path_of(name), digest.clone())).collect()
    }
}
