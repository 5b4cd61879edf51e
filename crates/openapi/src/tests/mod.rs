mod mounted;
mod ours;

use std::collections::HashSet;
use std::path::Path;
use std::sync::LazyLock;

use driftstack_proto::{compile, descriptors};
use prost_reflect::ServiceDescriptor;
use serde_json::Value;

use crate::document;

static DOCUMENT: LazyLock<Value> = LazyLock::new(|| document("API", "1", &services()).unwrap());

/// Ours, and a mounted one from another pool.
fn services() -> Vec<ServiceDescriptor> {
    let shop = compile::folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/tests")).unwrap();
    descriptors().services().chain(shop.pool.services()).collect()
}

fn operation(verb: &str, path: &str) -> &'static Value {
    DOCUMENT["paths"][path].get(verb).unwrap_or_else(|| panic!("no {verb} {path}"))
}

fn resolved(value: &'static Value) -> &'static Value {
    let Some(reference) = value["$ref"].as_str() else { return value };
    DOCUMENT.pointer(&reference[1..]).unwrap_or_else(|| panic!("{reference} leads nowhere"))
}

fn request(operation: &'static Value) -> &'static Value {
    resolved(&operation["requestBody"]["content"]["application/json"]["schema"])
}

fn response(operation: &'static Value, status: &str) -> &'static Value {
    resolved(&operation["responses"][status]["content"]["application/json"]["schema"])
}

fn parameters(operation: &'static Value, place: &str) -> Vec<&'static str> {
    let all = operation["parameters"].as_array().unwrap().iter().map(resolved);
    all.filter(|it| it["in"] == place).map(|it| it["name"].as_str().unwrap()).collect()
}

fn keys(object: &Value) -> Vec<&str> {
    object.as_object().unwrap().keys().map(String::as_str).collect()
}

fn walk(value: &'static Value, visit: &mut impl FnMut(&'static Value)) {
    visit(value);
    match value {
        Value::Array(items) => items.iter().for_each(|item| walk(item, visit)),
        Value::Object(members) => members.values().for_each(|member| walk(member, visit)),
        _ => {}
    }
}

#[test]
fn the_order_of_the_services_changes_nothing() {
    let reversed: Vec<_> = services().into_iter().rev().collect();
    assert!(document("API", "1", &reversed).unwrap() == *DOCUMENT);
}

#[test]
fn references_resolve_and_operation_ids_are_unique() {
    let mut ids = HashSet::new();
    walk(&DOCUMENT, &mut |value| {
        if let Some(id) = resolved(value)["operationId"].as_str() {
            assert!(ids.insert(id), "{id}");
        }
    });
    assert!(ids.contains("driftstack.v1.UsageService.GetUsage"));
}

#[test]
fn internal_services_and_methods_with_no_route_are_left_out() {
    let text = DOCUMENT.to_string();
    assert!(!text.contains("driftstack.internal") && !text.contains("Unrouted"));
}

#[test]
fn two_methods_with_one_route_are_refused() {
    let usage = descriptors().get_service_by_name("driftstack.v1.UsageService").unwrap();
    let error = document("API", "1", &[usage.clone(), usage]).unwrap_err();
    assert!(error.to_string().ends_with("both have the route GET /v1/usage"), "{error}");
}
