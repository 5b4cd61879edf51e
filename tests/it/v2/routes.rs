//! The routes under `/v2`, worked out from the descriptors.

use driftstack_proto::{descriptors, rules, versions};
use driftstack_transcode::Binding;
use prost_reflect::{FieldDescriptor, MethodDescriptor};

/// Reads whose answer holds an array, and yet is one whole thing.
const NOT_LISTS: [&str; 4] = ["GetRateLimits", "GetSessionState", "GetUsageSeries", "WhoAmI"];

#[derive(Clone)]
pub struct Route {
    pub verb: String,
    /// What follows the version, with each variable as `{}`.
    pub path: String,
    pub method: MethodDescriptor,
    pub response_body: Option<String>,
}

/// A version's own routes, and those that it inherits.
pub fn served(version: &str) -> Vec<Route> {
    let operations = versions::registry().operations(descriptors().services());
    let operations = operations.into_iter().filter(|operation| operation.version == version);
    let route = |route: versions::Route| {
        let binding = Binding::of_method(&route.method).unwrap().remove(route.index);
        let path = route.path.strip_prefix(&format!("/{version}")).unwrap().split('/');
        let path: Vec<_> =
            path.map(|part| if part.starts_with('{') { "{}" } else { part }).collect();
        let response_body = binding.response_body().map(str::to_owned);
        Route { path: path.join("/"), verb: route.verb, method: route.method, response_body }
    };
    operations.flat_map(|operation| operation.routes).map(route).collect()
}

pub fn lists() -> Vec<Route> {
    served("v2").into_iter().filter(Route::is_list).collect()
}

impl Route {
    pub fn name(&self) -> &str {
        self.method.name()
    }

    pub fn among<'r>(&self, routes: &'r [Route]) -> Option<&'r Route> {
        routes.iter().find(|other| other.verb == self.verb && other.path == self.path)
    }

    pub fn is_inherited(&self) -> bool {
        self.method.parent_service().package_name() == "driftstack.v1"
    }

    pub fn is_list(&self) -> bool {
        let reads_an_array = rules::is_read(&self.method) && self.items().is_some();
        self.name().starts_with("List") || reads_an_array && !NOT_LISTS.contains(&self.name())
    }

    /// The response's array.
    pub fn items(&self) -> Option<FieldDescriptor> {
        self.method.output().fields().find(FieldDescriptor::is_list)
    }

    pub fn takes(&self, parameter: &str) -> bool {
        self.method.input().get_field_by_name(parameter).is_some()
    }
}
