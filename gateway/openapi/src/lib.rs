//! Describes the REST routes of gRPC services in OpenAPI 3.1, as the gateway serves them.
//! It does no I/O.
//!
//! A document holds only what its routes use, so it stays the same when a shared file grows.

mod comments;
mod components;
mod headers;
mod operation;
mod parameters;
mod problems;
mod responses;
mod routes;
mod schema;
#[cfg(test)]
mod tests;

use driftstack_proto::rules;
use driftstack_transcode::BindingError;
use prost_reflect::ServiceDescriptor;
use serde_json::{Value, json};

use crate::components::Components;

const INTRODUCTION: &str = "\
Bodies are JSON in UTF-8, and times are RFC 3339. A request may hold only the fields that are \
listed. A response may gain fields, so ignore those that you do not know. In a PATCH, a field that \
is left out is kept, and null clears it. Errors are `application/problem+json` (RFC 9457).";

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

/// The document of every REST route of `services`, which may come from several pools and in any
/// order. Those of `driftstack.internal` are passed over.
pub fn document(
    title: &str,
    version: &str,
    services: &[ServiceDescriptor],
) -> Result<Value, Error> {
    let mut services: Vec<_> = services.iter().filter(|it| !rules::is_internal(it)).collect();
    services.sort_by(|a, b| a.full_name().cmp(b.full_name()));
    let routes = routes::of(&services)?;

    let mut components = Components::default();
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

    services.retain(|it| routes.iter().any(|route| route.method.parent_service() == *it));
    // Most readers are customers, so staff services come last.
    services.sort_by_key(|it| it.full_name().starts_with("driftstack.admin."));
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
