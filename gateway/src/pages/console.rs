//! The web console: one shell at each of its paths, and its files under `/console/`.

use std::collections::HashMap;

use anyhow::{Context, Result};

use super::{HTML, Page, Pages, check_free};
use crate::catalog::Catalog;

const SHELL: &str = include_str!("../../console/index.html");
/// The console's router reads the same file.
const PATHS: &str = include_str!("../../console/paths.json");
/// Each file's path, content type and text.
const FILES: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/console.rs"));

/// Mails and single sign-on lead to the `linked` paths, so those are always the console's. Any
/// other is left to a mounted service that has a route on it.
pub fn add_to(pages: &mut Pages, catalog: &Catalog) -> Result<()> {
    let groups: HashMap<&str, HashMap<&str, &str>> =
        serde_json::from_str(PATHS).context("cannot read the console's paths")?;
    let mut paths = Vec::new();
    for (group, named) in groups {
        for path in named.into_values() {
            if group == "linked" || check_free(catalog, path).is_ok() {
                paths.push(path);
            } else {
                tracing::info!("a mounted service has {path}, so the console is not served there");
            }
        }
    }
    pages.add(&paths, Page::fixed(HTML, SHELL));
    for (path, content_type, text) in FILES {
        pages.add(&[path], Page::fixed(content_type, text));
    }
    Ok(())
}
