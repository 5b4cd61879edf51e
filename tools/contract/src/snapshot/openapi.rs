//! A version's OpenAPI snapshot.

use anyhow::{Context, Result};
use serde_json::Value;

use super::layout::one_line;
use crate::contract::Contract;
use crate::part::Part;
use crate::registry::Registry;

const TITLE: &str = "Driftstack API";
/// The key under which a document names the version that it inherits from.
pub const INHERITS: &str = "x-inherits";

/// It holds the routes that the version inherits, beside its own.
pub fn of(version: &Part, registry: &Registry, source: &Contract) -> Result<Value> {
    let name = version.to_string();
    let operations = registry.operations(source.services()).into_iter();
    let routes: Vec<_> =
        operations.filter(|it| it.version == name).flat_map(|it| it.routes).collect();
    let mut document = driftstack_openapi::describe(TITLE, &name, &routes, &Default::default())
        .with_context(|| format!("cannot describe {version} in OpenAPI"))?;
    if let Some(parent) = registry.get(&name).and_then(|it| it.inherits.as_deref()) {
        document[INHERITS] = parent.into();
    }
    Ok(document)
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
