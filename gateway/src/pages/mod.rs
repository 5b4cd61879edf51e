//! What the gateway serves from its own binary, to anyone: the console, the OpenAPI document,
//! `/docs` and the probes.

mod console;
mod docs;
mod page;

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use driftstack_transcode::{Lookup, Segment};
use page::Page;
use prost_reflect::ServiceDescriptor;

use crate::catalog::Catalog;

pub const LIVENESS: &str = "/healthz";
pub const READINESS: &str = "/readyz";

const TITLE: &str = "Driftstack API";
const HTML: &str = "text/html; charset=utf-8";

pub struct Pages(HashMap<&'static str, Arc<Page>>);

impl Pages {
    /// Fails if a mounted service cannot be described, or has a route on a page's path.
    pub fn new(catalog: &Catalog) -> Result<Self> {
        document(&catalog.mounted).context("cannot describe the mounted services in OpenAPI")?;
        let own = driftstack_proto::descriptors().services();
        let services: Vec<_> = own.chain(catalog.mounted.iter().cloned()).collect();

        let mut pages = Self(HashMap::new());
        pages.add(
            &["/openapi.json", "/v1/openapi.json"],
            Page::made("application/json", move || Ok(document(&services)?.to_string().into())),
        );
        // They say nothing of the services, or one outage would take every gateway out of use.
        pages.add(&[LIVENESS], Page::fixed("text/plain; charset=utf-8", "ok\n"));
        pages.add(&[READINESS], Page::fixed("text/plain; charset=utf-8", "ready\n"));
        docs::add_to(&mut pages);
        console::add_to(&mut pages, catalog)?;
        pages.0.keys().try_for_each(|path| check_free(catalog, path))?;
        Ok(pages)
    }

    pub fn get(&self, path: &str) -> Option<&Arc<Page>> {
        self.0.get(path)
    }

    fn add(&mut self, paths: &[&'static str], page: Page) {
        let page = Arc::new(page);
        self.0.extend(paths.iter().map(|path| (*path, page.clone())));
    }
}

fn document(services: &[ServiceDescriptor]) -> Result<serde_json::Value> {
    Ok(driftstack_openapi::document(TITLE, env!("CARGO_PKG_VERSION"), services)?)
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
