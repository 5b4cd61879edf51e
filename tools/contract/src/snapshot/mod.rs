//! The committed record of each part of the contract.

pub mod canonical;
pub mod descriptors;
mod layout;
pub mod openapi;

use std::path::Path;
use std::{fs, io};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::check::{changes, inherited};
use crate::contract::Contract;
use crate::finding::{Finding, Findings};
use crate::registry::{self, State};
use crate::rule::Class;

/// What [`snapshot`] did.
#[derive(Debug, Default)]
pub struct Snapshotted {
    /// The files that changed, relative to the proto folder.
    pub written: Vec<String>,
    /// The frozen versions that differ from their snapshots, which were left alone.
    pub refused: Vec<String>,
    /// The snapshots that could not be read, so that `breaks` lacks theirs.
    pub unread: Vec<String>,
    /// The breaking changes that the new snapshots took in.
    pub breaks: Vec<Finding>,
}

/// Brings the snapshots in `folder` up to date. A frozen version's descriptors are never replaced.
pub fn snapshot(folder: &Path) -> Result<Snapshotted> {
    let registry = registry::read(folder)?;
    let source = Contract::compile(folder)?;
    let mut done = Snapshotted::default();
    let mut breaks = Findings::default();
    breaks.extend(inherited::since_snapshots(folder, &registry, &source)?);
    let mut files = Vec::new();
    for (part, state) in registry::parts(&registry) {
        let file = part.descriptors_file();
        let old = read(folder, &file)?.map(|text| descriptors::parse(&text));
        match (state, old) {
            (State::Frozen, Some(old)) => {
                let old = old.with_context(|| format!("restore the frozen {file} from git"))?;
                if !changes(&part, state, &old, &source)?.is_empty() {
                    done.refused.push(part.to_string());
                    continue;
                }
            }
            // One that cannot be read, as after a merge conflict, is simply replaced.
            (_, old) => {
                if let Some(Ok(old)) = old {
                    let changes = changes(&part, state, &old, &source)?.into_iter();
                    breaks.extend(changes.filter(|finding| finding.class == Class::Breaking));
                } else if old.is_some() {
                    done.unread.push(file.clone());
                }
                files.push((file, layout::descriptors(&descriptors::of(&part.select(&source))?)));
            }
        }
        if let Some(file) = part.openapi_file() {
            files.push((file, layout::document(&openapi::of(&part, &registry, &source)?)));
        }
    }
    // Nothing is written until all of it is known.
    for (file, text) in files {
        if read(folder, &file)?.as_ref() != Some(&text) {
            let path = folder.join(&file);
            fs::create_dir_all(folder.join("snapshots"))
                .and_then(|()| fs::write(&path, text))
                .with_context(|| format!("cannot write {}", path.display()))?;
            done.written.push(file);
        }
    }
    done.breaks = breaks.sorted();
    Ok(done)
}

/// `None` if there is no such file.
pub fn read(folder: &Path, file: &str) -> Result<Option<String>> {
    let path = folder.join(file);
    match fs::read(&path) {
        Ok(bytes) => Ok(Some(String::from_utf8_lossy(&bytes).replace("\r\n", "\n"))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error).with_context(|| format!("cannot read {}", path.display())),
    }
}

pub fn parse_json(text: &str) -> serde_json::Result<Value> {
    serde_json::from_str(text.trim_start_matches('\u{feff}'))
}
