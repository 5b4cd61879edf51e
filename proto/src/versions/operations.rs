//! The rule of inheritance. A version serves its own methods, and under its own prefix every route
//! of the version that it inherits from, unless one of its own has the same verb and path.

use std::fmt;

use prost_reflect::{MethodDescriptor, ServiceDescriptor};

use super::{Registry, Version, declaring};
use crate::google::api::http_rule::Pattern;
use crate::rules;

/// One method, as one version serves it.
#[derive(Clone, Debug)]
pub struct Operation {
    pub version: String,
    pub method: MethodDescriptor,
    pub routes: Vec<Route>,
    pub is_never_sunset: bool,
}

/// One REST route, where it is served.
#[derive(Clone, Debug)]
pub struct Route {
    pub method: MethodDescriptor,
    /// Its place among the method's bindings, of which the main one is 0.
    pub index: usize,
    pub verb: String,
    pub path: String,
    /// The version whose prefix has taken the place of the one that the method declares.
    pub inherited_by: Option<String>,
}

impl Registry {
    /// What every version serves, the oldest version first. Services that are in no version, such
    /// as staff and mounted ones, are passed over.
    pub fn operations(&self, services: impl Iterator<Item = ServiceDescriptor>) -> Vec<Operation> {
        let methods: Vec<_> = services.flat_map(|it| it.methods().collect::<Vec<_>>()).collect();
        let mut all = Vec::<Operation>::new();
        for version in &self.versions {
            let own = methods.iter().filter(|it| declaring(it.full_name()) == Some(&version.name));
            let own = own.map(|method| Operation {
                version: version.name.clone(),
                method: method.clone(),
                routes: Route::declared_by(method),
                is_never_sunset: self.never_sunset.iter().any(|name| name == method.full_name()),
            });
            let own: Vec<_> = own.collect();
            let taken: Vec<_> = own.iter().flat_map(|it| &it.routes).map(Route::shape).collect();
            let offered = all.iter().filter(|it| Some(&it.version) == version.inherits.as_ref());
            let inherited: Vec<_> = offered.filter_map(|it| it.pass_to(version, &taken)).collect();
            all.extend(own.into_iter().chain(inherited));
        }
        all
    }
}

impl Operation {
    /// The method's full name.
    pub fn name(&self) -> &str {
        self.method.full_name()
    }

    pub fn is_inherited(&self) -> bool {
        declaring(self.name()) != Some(&self.version)
    }

    /// `None` if the heir replaces every route, and does not ask to keep the method.
    fn pass_to(&self, heir: &Version, taken: &[String]) -> Option<Self> {
        let routes =
            self.routes.iter().filter_map(|route| route.pass_to(&self.version, &heir.name));
        let routes: Vec<_> = routes.filter(|route| !taken.contains(&route.shape())).collect();
        let is_replaced = routes.is_empty() && !self.routes.is_empty();
        let is_kept = heir.keeps.iter().any(|name| name == self.name());
        (!is_replaced || is_kept).then(|| Self {
            version: heir.name.clone(),
            routes,
            ..self.clone()
        })
    }
}

impl Route {
    /// The routes in a method's `google.api.http`, the main one first.
    pub fn declared_by(method: &MethodDescriptor) -> Vec<Self> {
        let Some(main) = rules::http(method) else { return Vec::new() };
        let rules = [&main].into_iter().chain(&main.additional_bindings).enumerate();
        let route = |index, pattern: &Option<Pattern>| {
            let (verb, path) = match pattern {
                Some(Pattern::Get(path)) => ("GET", path.as_str()),
                Some(Pattern::Put(path)) => ("PUT", path.as_str()),
                Some(Pattern::Post(path)) => ("POST", path.as_str()),
                Some(Pattern::Delete(path)) => ("DELETE", path.as_str()),
                Some(Pattern::Patch(path)) => ("PATCH", path.as_str()),
                Some(Pattern::Custom(custom)) => (custom.kind.as_str(), custom.path.as_str()),
                // Whoever compiles the binding refuses it, and says why.
                None => ("", ""),
            };
            let (verb, path) = (verb.to_owned(), path.to_owned());
            Self { method: method.clone(), index, verb, path, inherited_by: None }
        };
        rules.map(|(index, rule)| route(index, &rule.pattern)).collect()
    }

    /// The verb and the path, with the variables' names left out: `GET /v1/sessions/*`.
    pub fn shape(&self) -> String {
        Self::shape_of(&self.to_string())
    }

    /// [`Self::shape`] for a route that is written as `GET /v1/sessions/{id}`.
    pub fn shape_of(route: &str) -> String {
        let mut pieces = route.split('{');
        let mut shape = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (variable, rest) = piece.split_once('}').unwrap_or((piece, ""));
            shape.extend([variable.split_once('=').map_or("*", |(_, pattern)| pattern), rest]);
        }
        shape
    }

    /// The first segment of the path.
    pub fn prefix(&self) -> &str {
        self.path.split(['/', ':']).nth(1).unwrap_or_default()
    }

    fn pass_to(&self, parent: &str, heir: &str) -> Option<Self> {
        let rest = self.path.get(1 + parent.len()..).filter(|_| self.prefix() == parent)?;
        let (path, inherited_by) = (format!("/{heir}{rest}"), Some(heir.to_owned()));
        Some(Self { path, inherited_by, ..self.clone() })
    }
}

impl fmt::Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.verb, self.path)
    }
}
