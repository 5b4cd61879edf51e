//! Holds the protos to the versioning policy of `docs/versioning.md`, with no buf or `protoc`.
//!
//! [`diff`] compares two folders. [`check`] compares one folder with the snapshots that
//! [`snapshot`] wrote, in the work tree and in git.

mod check;
mod command;
mod compare;
mod contract;
mod edit;
mod faults;
mod finding;
mod part;
mod registry;
mod report;
mod rule;
mod snapshot;

use std::path::Path;

pub use check::{Verdict, check};
pub use command::Command;
pub use finding::Finding;
pub use rule::{Class, Rule};
pub use snapshot::{Snapshotted, snapshot};

use crate::contract::Contract;
use crate::finding::Findings;

/// Every change from the protos in the folder `old` to those in `new`.
pub fn diff(old: &Path, new: &Path) -> anyhow::Result<Vec<Finding>> {
    let (old, new) = (Contract::compile(old)?.public(), Contract::compile(new)?);
    let new = new.public().with_files_of(&old, &new);
    let mut found = Findings::default();
    found.extend(compare::compare(&old, &new));
    found.extend(faults::since(&old, &new));
    Ok(found.sorted())
}
