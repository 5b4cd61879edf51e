//! A version's OpenAPI snapshot.

use anyhow::{Context, Result};
use serde_json::Value;

use super::layout::one_line;
use crate::contract::Contract;
use crate::part::Part;

const TITLE: &str = "Driftstack API";

pub fn of(version: &Part, source: &Contract) -> Result<Value> {
    let services: Vec<_> =
        source.services().filter(|service| version.holds(&service.parent_file())).collect();
    driftstack_openapi::document(TITLE, &version.to_string(), &services)
        .with_context(|| format!("cannot describe {version} in OpenAPI"))
}

/// Whether two documents differ in nothing but what comments and order decide.
pub fn is_same(one: &Value, other: &Value) -> bool {
    without_prose(one) == without_prose(other)
}

fn without_prose(value: &Value) -> Value {
    match value {
        Value::Array(items) => {
            let mut items: Vec<_> = items.iter().map(without_prose).collect();
            items.sort_by_cached_key(one_line);
            items.into()
        }
        Value::Object(object) => {
            // A property that is called `description` has a schema, which is not a string.
            let is_prose = |key: &str, value: &Value| {
                matches!(key, "description" | "summary") && value.is_string()
            };
            let kept = object.iter().filter(|(key, value)| !is_prose(key, value));
            kept.map(|(key, value)| (key.clone(), without_prose(value))).collect()
        }
        scalar => scalar.clone(),
    }
}
