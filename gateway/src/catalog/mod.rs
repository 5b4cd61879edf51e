//! Every method that the gateway serves, compiled from descriptors at start-up.

mod audit_target;
mod backend;
mod details;
mod method;
mod mounts;

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};
use backend::Backend;
pub use backend::{Peers, RESPONSE_HEADERS};
use driftstack_proto::versions::{self, Operation, Registry};
use driftstack_proto::{descriptors, rules};
use driftstack_settings::{Service, Settings};
use driftstack_transcode::{Binding, Router};
pub use method::{Method, Rule};
use prost_reflect::{FileDescriptor, ServiceDescriptor};

pub struct Catalog {
    by_rpc_path: HashMap<String, Arc<Method>>,
    pub routes: Router<Arc<Route>>,
    /// What each version serves, of its own and by inheritance.
    pub operations: Arc<[Operation]>,
    /// The full name of each service, for reflection.
    pub services: Vec<String>,
    /// Their files and imports by name, with nothing of `driftstack.internal`.
    pub files: HashMap<String, FileDescriptor>,
    /// The services of all mounts.
    pub mounted: Vec<ServiceDescriptor>,
}

/// One REST route to a method.
pub struct Route {
    pub binding: Binding,
    pub method: Arc<Method>,
    /// An index into the catalog's operations. Staff and mounted routes have none.
    pub operation: Option<usize>,
}

impl Catalog {
    pub fn new(settings: &Settings, peers: &Peers, registry: &Registry) -> Result<Self> {
        let mut catalog = Self {
            by_rpc_path: HashMap::new(),
            routes: Router::default(),
            operations: registry.operations(descriptors().services()).into(),
            services: Vec::new(),
            mounted: Vec::new(),
            files: HashMap::new(),
        };
        for service in descriptors().services().filter(|service| !rules::is_internal(service)) {
            let upstream = rules::service(&service).upstream;
            let owner = Service::ALL.into_iter().find(|owner| owner.name() == upstream);
            let owner =
                owner.with_context(|| format!("{} names no upstream", service.full_name()))?;
            catalog.add(settings, &service, &Arc::new(Backend::own(settings, owner, peers)?))?;
        }
        // A reflection client needs this file to read an error's details.
        if let Some(errors) = descriptors().get_file_by_name("driftstack/errors/v1/errors.proto") {
            catalog.add_file(errors)?;
        }
        for (name, mount) in &settings.mounts {
            let added = Backend::mounted(name, mount).map(Arc::new).and_then(|backend| {
                mounts::services(mount)?
                    .iter()
                    .try_for_each(|service| catalog.add(settings, service, &backend))
            });
            added.with_context(|| format!("cannot mount `{name}`"))?;
        }
        Ok(catalog)
    }

    /// Finds a method by `/package.Service/Method`.
    pub fn rpc(&self, path: &str) -> Option<&Arc<Method>> {
        self.by_rpc_path.get(path)
    }

    fn add(
        &mut self,
        settings: &Settings,
        service: &ServiceDescriptor,
        backend: &Arc<Backend>,
    ) -> Result<()> {
        for descriptor in service.methods() {
            let name = descriptor.full_name();
            let bindings = Binding::of_method(&descriptor).with_context(|| name.to_owned())?;
            let method = Method::new(settings, &descriptor, &bindings, backend.clone());
            let mut method = method.with_context(|| name.to_owned())?;
            let operations = self.operations.iter().enumerate();
            method
                .operations
                .extend(operations.filter(|(_, it)| it.name() == name).map(|(at, _)| at));
            let method = Arc::new(method);
            if let Some(other) =
                self.by_rpc_path.insert(rules::rpc_path(&descriptor), method.clone())
            {
                bail!("{other} and {method} have the same name");
            }
            for route in self.routes_to(&method, bindings).into_iter().map(Arc::new) {
                let (verb, template) = (route.binding.verb(), route.binding.template());
                if let Some(alias) = resolve_alias(&template.to_string()) {
                    bail!(
                        "{method} has the route {template}, which is an alias of {alias}; declare that"
                    );
                }
                self.routes.insert(verb, template, route.clone()).map_err(|other| {
                    anyhow!("{} and {method} both have the route {verb} {template}", other.method)
                })?;
            }
        }
        if backend.mount.is_some() {
            self.mounted.push(service.clone());
        }
        self.services.push(service.full_name().to_owned());
        self.add_file(service.parent_file())
    }

    /// The routes that a method declares, and those that later versions inherit.
    fn routes_to(&self, method: &Arc<Method>, declared: Vec<Binding>) -> Vec<Route> {
        let route = |binding, operation| Route { binding, method: method.clone(), operation };
        let mut routes = Vec::new();
        for &at in &method.operations {
            let Operation { version, routes: served, .. } = &self.operations[at];
            let inherited = served.iter().filter(|it| it.inherited_by.is_some());
            let bindings = inherited.filter_map(|it| declared.get(it.index));
            routes.extend(bindings.map(|binding| route(binding.under(version), Some(at))));
        }
        let own = method.operations.first().copied();
        routes.extend(declared.into_iter().map(|binding| route(binding, own)));
        routes
    }

    /// Adds a file after its imports. Copies of the standard files and ours give way to the first.
    fn add_file(&mut self, file: FileDescriptor) -> Result<()> {
        if let Some(first) = self.files.get(file.name()) {
            let standard =
                ["google/", "driftstack/"].iter().any(|folder| file.name().starts_with(folder));
            if !standard && first.file_descriptor_proto() != file.file_descriptor_proto() {
                bail!(
                    "another mount has a different {}; move one into its package's folder",
                    file.name()
                );
            }
            return Ok(());
        }
        file.dependencies().try_for_each(|import| self.add_file(import))?;
        self.files.insert(file.name().to_owned(), file);
        Ok(())
    }
}

/// The path that an alias stands for: `/api/v1/usage` is `/v1/usage`, and `/platform/projects` is
/// `/v1/platform/projects`.
pub fn resolve_alias(path: &str) -> Option<Cow<'_, str>> {
    let mut segments = path.split('/').skip(1);
    match (segments.next()?, segments.next()) {
        ("api", Some(version)) if versions::number(version).is_some() => {
            path.strip_prefix("/api").map(Cow::Borrowed)
        }
        ("platform" | "notifications", _) => Some(format!("/v1{path}").into()),
        _ => None,
    }
}
