//! What the gateway serves from its own binary, to anyone: the console, the OpenAPI documents,
//! `/docs` and the probes.

mod console;
mod docs;
mod documents;
mod page;

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Result, bail};
use documents::Documents;
use driftstack_proto::versions::Registry;
use driftstack_transcode::{Lookup, Segment};
use page::Page;

use crate::catalog::Catalog;
use crate::versions::Versions;

pub const LIVENESS: &str = "/healthz";
pub const READINESS: &str = "/readyz";

const HTML: &str = "text/html; charset=utf-8";

pub struct Pages {
    fixed: HashMap<&'static str, Arc<Page>>,
    documents: Documents,
}

impl Pages {
    /// Fails if a mounted service cannot be described, or has a route on a page's path.
    pub fn new(catalog: &Catalog, registry: &Registry) -> Result<Self> {
        let mut pages =
            Self { fixed: HashMap::new(), documents: Documents::new(catalog, registry)? };
        // They say nothing of the services, or one outage would take every gateway out of use.
        pages.add(&[LIVENESS], Page::fixed("text/plain; charset=utf-8", "ok\n"));
        pages.add(&[READINESS], Page::fixed("text/plain; charset=utf-8", "ready\n"));
        docs::add_to(&mut pages, registry);
        console::add_to(&mut pages, catalog)?;
        pages
            .fixed
            .keys()
            .copied()
            .chain(pages.documents.paths())
            .try_for_each(|path| check_free(catalog, path))?;
        Ok(pages)
    }

    pub fn get(
        &self,
        path: &str,
        versions: &Versions,
    ) -> driftstack_api::Result<Option<Arc<Page>>> {
        match self.fixed.get(path) {
            Some(page) => Ok(Some(page.clone())),
            None => self.documents.get(path, versions),
        }
    }

    fn add(&mut self, paths: &[&'static str], page: Page) {
        let page = Arc::new(page);
        self.fixed.extend(paths.iter().map(|path| (*path, page.clone())));
    }
}

/// A route with a wildcard gives way to a page, as it does to any literal route.
fn check_free(catalog: &Catalog, path: &str) -> Result<()> {
    // No route has the empty verb, so this finds every verb that the path has.
    let verbs = match catalog.routes.find("", path) {
        Lookup::WrongVerb(verbs) => verbs,
        _ => vec![""],
    };
    for verb in verbs {
        let Lookup::Found(route, _) = catalog.routes.find(verb, path) else { continue };
        let template = route.binding.template();
        if template.segments().iter().all(|segment| matches!(segment, Segment::Literal(_))) {
            bail!("{} has the route {template}, which is a page of the gateway", route.method);
        }
    }
    Ok(())
}
