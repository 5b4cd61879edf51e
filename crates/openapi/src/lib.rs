//! Describes the REST routes of gRPC services in OpenAPI 3.1, as the gateway serves them.
//! It does no I/O.
//!
//! A document holds only what its routes use, so it stays the same when a shared file grows.

mod comments;
mod components;
mod deprecation;
mod headers;
mod operation;
mod parameters;
mod problems;
mod responses;
mod routes;
mod schema;
#[cfg(test)]
mod tests;

use driftstack_proto::{rules, versions};
use driftstack_transcode::BindingError;
use prost_reflect::ServiceDescriptor;
use serde_json::{Value, json};

use crate::components::Components;
pub use crate::deprecation::{Deprecation, Deprecations};

const INTRODUCTION: &str = "\
Bodies are JSON in UTF-8, and times are RFC 3339. A request may hold only the fields that are \
listed. A response may gain fields, so ignore those that you do not know. In a PATCH, a field that \
is left out is kept, and null clears it. Errors are `application/problem+json` (RFC 9457). \
Any request may send `X-Request-Id`, `Traceparent`, and `X-Locale` or `Accept-Language`.";

/// Why the services cannot be described.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Binding(#[from] BindingError),
    #[error("{first} and {second} both have the route {route}")]
    SameRoute { first: String, second: String, route: String },
    #[error("{method} lists `{code}` in its `errors`, but errors.proto has no such type")]
    UnknownErrorCode { method: String, code: String },
    #[error("the default_value `{value}` of {field} is not of the field's type")]
    BadDefault { field: String, value: String },
    #[error("{field} is flattened into itself")]
    EndlessFlatten { field: String },
}

/// The document of every REST route that `services` declare.
pub fn document(
    title: &str,
    version: &str,
    services: &[ServiceDescriptor],
) -> Result<Value, Error> {
    describe(title, version, &declared_routes(services), &Deprecations::default())
}

/// The services may come from several pools. Those of `driftstack.internal` are passed over.
pub fn declared_routes(services: &[ServiceDescriptor]) -> Vec<versions::Route> {
    let public = services.iter().filter(|service| !rules::is_internal(service));
    let methods = public.flat_map(ServiceDescriptor::methods);
    methods.flat_map(|method| versions::Route::declared_by(&method)).collect()
}

/// The document of these routes, declared or inherited, in any order.
pub fn describe(
    title: &str,
    version: &str,
    routes: &[versions::Route],
    deprecations: &Deprecations,
) -> Result<Value, Error> {
    let routes = routes::of(routes, deprecations)?;
    let mut components = Components::new(deprecations.fields.clone());
    let mut paths = json!({});
    for route in &routes {
        let item = &mut paths[&route.path];
        let slot = match route.verb.as_str() {
            "GET" | "PUT" | "POST" | "DELETE" | "OPTIONS" | "HEAD" | "PATCH" | "TRACE" => {
                &mut item[route.verb.to_ascii_lowercase()]
            }
            other => &mut item["x-oai-additionalOperations"][other],
        };
        *slot = operation::describe(&mut components, route)?;
    }

    let mut services: Vec<_> = routes.iter().map(|route| route.method.parent_service()).collect();
    // Most readers are customers, so staff services come last.
    services.sort_by_key(|&it| (it.full_name().starts_with("driftstack.admin."), it.full_name()));
    services.dedup_by_key(|it| it.full_name().to_owned());
    let tag = |service: &&ServiceDescriptor| {
        let comment = comments::of(&service.parent_file(), service.path());
        comments::described(json!({"name": service.full_name()}), &comment)
    };
    let mut document = json!({
        "openapi": "3.1.0",
        "info": {"title": title, "version": version, "description": INTRODUCTION},
        "tags": services.iter().map(tag).collect::<Value>(),
    });
    document["paths"] = paths;
    document["components"] = components.into_json();
    // The text must not depend on whether serde_json was built to keep the order of insertion.
    document.sort_all_objects();
    Ok(document)
}

/// Whether a name is in Driftstack's own contract, which promises more than a mounted service does.
fn is_ours(full_name: &str) -> bool {
    full_name.starts_with("driftstack.")
}
