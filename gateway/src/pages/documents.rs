//! The OpenAPI documents: one of everything that is served, and one for each version.
//! They are made again after each announcement and each sunset.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Context;
use driftstack_api::Result;
use driftstack_openapi as openapi;
use driftstack_proto::versions::{self, Registry};
use prost_reflect::ServiceDescriptor;

use super::page::Page;
use crate::catalog::Catalog;
use crate::versions::Versions;

const TITLE: &str = "Driftstack API";
const NAME: &str = "/openapi.json";

/// The revision of the deprecations, and how many of their sunsets have passed.
type Stage = (Option<i64>, usize);
/// The latest document of each version, and that of them all.
type Made = HashMap<Option<String>, (Stage, Arc<Page>)>;

pub struct Documents {
    /// Each path, and the version that its document is of.
    paths: HashMap<String, Option<String>>,
    mounted: Vec<ServiceDescriptor>,
    made: Mutex<Made>,
}

impl Documents {
    /// Fails if a mounted service cannot be described.
    pub fn new(catalog: &Catalog, registry: &Registry) -> anyhow::Result<Self> {
        openapi::document(TITLE, "", &catalog.mounted)
            .context("cannot describe the mounted services in OpenAPI")?;
        let names = registry.versions.iter().map(|version| &version.name);
        let paths = names.map(|name| (format!("/{name}{NAME}"), Some(name.clone())));
        Ok(Self {
            paths: paths.chain([(NAME.to_owned(), None)]).collect(),
            mounted: catalog.mounted.clone(),
            made: Mutex::default(),
        })
    }

    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.paths.keys().map(String::as_str)
    }

    /// `None` if the path is no document's. That of a version is served for as long as it is.
    pub fn get(&self, path: &str, versions: &Versions) -> Result<Option<Arc<Page>>> {
        let Some(version) = path.ends_with(NAME).then(|| self.paths.get(path)).flatten() else {
            return Ok(None);
        };
        let (view, now) = (versions.view(), versions.clock().now());
        version.as_ref().map_or(Ok(()), |version| view.check_version(version, now))?;

        let stage = view.stage(now);
        let mut made = self.made.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, page)) = made.get(version).filter(|(made_at, _)| *made_at == stage) {
            return Ok(Some(page.clone()));
        }
        let (only, mounted) = (version.clone(), self.mounted.clone());
        let page = Arc::new(Page::made("application/json", move || {
            let mut others = mounted.clone();
            if only.is_none() {
                let ours = driftstack_proto::descriptors().services();
                others.extend(ours.filter(|it| versions::declaring(it.full_name()).is_none()));
            }
            let mut routes = openapi::declared_routes(&others);
            routes.extend(view.routes(now).cloned());
            routes.retain(|route| only.as_ref().is_none_or(|version| route.prefix() == version));
            let label = only.as_deref().unwrap_or(env!("CARGO_PKG_VERSION"));
            Ok(openapi::describe(TITLE, label, &routes, &view.for_openapi())?.to_string().into())
        }));
        made.insert(version.clone(), (stage, page.clone()));
        Ok(Some(page))
    }
}
