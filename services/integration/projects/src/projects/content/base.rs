//! What a workspace last agreed with its repository on.

use serde::{Deserialize, Serialize};

use super::{Digest, FileName, Index, Location, Manifest};

/// It keeps the files' digests, and so still serves after a force-push has removed the commit.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Base {
    pub commit: String,
    pub location: Location,
    pub files: Manifest,
    /// The branch has more bound files, which the workspace never held. Publishing leaves them be.
    pub partial: bool,
    /// Another branch and its files, if the workspace was filled from one.
    pub imported: Option<(String, Manifest)>,
}

impl Base {
    pub fn new(commit: &str, location: &Location, files: Manifest) -> Self {
        let (commit, location) = (commit.to_owned(), location.clone());
        Self { commit, location, files, partial: false, imported: None }
    }

    /// Having no base is like having an empty one.
    pub fn is_dirty(base: Option<&Self>, held: &Index) -> bool {
        held.len() != base.map_or(0, |base| base.files.len())
            || held.iter().any(|(name, digest)| Self::digest(base, name) != Some(digest))
    }

    /// The files whose edits, deletions included, would be lost if `coming` replaced `held`.
    pub fn lost_edits<'i>(
        base: Option<&Self>,
        held: &'i Index,
        coming: &'i Index,
    ) -> Vec<&'i FileName> {
        let names = held.keys().chain(coming.keys().filter(|name| !held.contains_key(name)));
        let lost = |name: &&FileName| {
            held.get(name) != Self::digest(base, name) && held.get(name) != coming.get(name)
        };
        names.filter(lost).collect()
    }

    fn digest<'b>(base: Option<&'b Self>, name: &FileName) -> Option<&'b Digest> {
        base.and_then(|base| base.files.get(&base.location.layout.path_of(name)))
    }
}
