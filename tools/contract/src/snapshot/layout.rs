//! JSON laid out for review and for merging: keys in a fixed order, and a line for each field.

use serde_json::{Map, Value};

/// A line for each field, enum value and option.
pub fn descriptors(set: &Value) -> String {
    let is_one_line = |key: &str, value: &Value| {
        value.get("number").is_some() || key.starts_with('[') || key == "oneofDecl"
    };
    lines("", set, 0, &is_one_line) + "\n"
}

/// A line for whatever holds no object.
pub fn document(document: &Value) -> String {
    fn holds_object(value: &Value) -> bool {
        value.is_object() || value.as_array().is_some_and(|items| items.iter().any(holds_object))
    }
    let is_one_line = |_: &str, value: &Value| {
        value.as_object().is_some_and(|object| !object.values().any(holds_object))
    };
    lines("", document, 0, &is_one_line) + "\n"
}

pub fn one_line(value: &Value) -> String {
    match value {
        Value::Array(items) => format!("[{}]", join(items.iter().map(one_line), ", ")),
        Value::Object(object) => {
            let members = members(object).map(|(key, value)| member(key, one_line(value)));
            format!("{{{}}}", join(members, ", "))
        }
        scalar => scalar.to_string(),
    }
}

fn lines(
    key: &str,
    value: &Value,
    depth: usize,
    is_one_line: &dyn Fn(&str, &Value) -> bool,
) -> String {
    let inner = |key, value| lines(key, value, depth + 1, is_one_line);
    let (open, items, close): (_, Vec<_>, _) = match value {
        _ if is_one_line(key, value) => return one_line(value),
        Value::Array(items) if items.iter().any(Value::is_object) => {
            ('[', items.iter().map(|item| inner(key, item)).collect(), ']')
        }
        Value::Object(object) if !object.is_empty() => {
            ('{', members(object).map(|(key, value)| member(key, inner(key, value))).collect(), '}')
        }
        _ => return one_line(value),
    };
    let indent = "  ".repeat(depth);
    format!("{open}\n{indent}  {}\n{indent}{close}", items.join(&format!(",\n{indent}  ")))
}

/// What names a thing comes first. The order never rests on a feature of serde_json.
fn members(object: &Map<String, Value>) -> impl Iterator<Item = (&str, &Value)> {
    const FIRST: [&str; 6] = ["openapi", "info", "name", "number", "package", "syntax"];
    let mut members: Vec<_> = object.iter().map(|(key, value)| (key.as_str(), value)).collect();
    members.sort_by_key(|(key, _)| {
        (FIRST.iter().position(|it| it == key).unwrap_or(FIRST.len()), *key)
    });
    members.into_iter()
}

fn member(key: &str, value: String) -> String {
    format!("{}: {value}", Value::from(key))
}

fn join(items: impl Iterator<Item = String>, separator: &str) -> String {
    items.collect::<Vec<_>>().join(separator)
}
