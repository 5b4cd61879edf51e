//! A field's rules as JSON Schema keywords. They bind requests only.

use driftstack_proto::options::v1::{FieldRules, Format};
use driftstack_proto::rules;
use prost_reflect::{FieldDescriptor, Kind};
use serde_json::{Number, Value, json};

use super::{is_unspecified, push};
use crate::Error;

const ONE_LINE: &str = r"^[^\x00-\x1F\x7F-\x9F]*$";

/// Adds the rules that hold for a single value, and for each one of a list or map.
pub fn on_item(schema: &mut Value, kind: &Kind, rules: &FieldRules) {
    match kind {
        Kind::String => {
            if !rules.pattern.is_empty() {
                schema["pattern"] = rules.pattern.as_str().into();
            }
            match rules.format() {
                Format::Unspecified => {}
                Format::Email => schema["format"] = "email".into(),
                Format::Line if rules.pattern.is_empty() => schema["pattern"] = ONE_LINE.into(),
                Format::Line => push(schema, "allOf", json!({"pattern": ONE_LINE})),
            }
        }
        Kind::Bool | Kind::Bytes | Kind::Enum(_) | Kind::Message(_) => {}
        _ => set(schema, [("minimum", rules.min), ("maximum", rules.max)]),
    }
}

/// Adds the rules that hold for the field as a whole.
pub fn on_field(
    schema: &mut Value,
    field: &FieldDescriptor,
    rules: &FieldRules,
) -> Result<(), Error> {
    // With no presence, a zero or an empty value is the same as none.
    let refuses_zero =
        rules.required && rules.default_value.is_empty() && !field.supports_presence();
    let (min, max) = (rules.min_len.max(refuses_zero.then_some(1)), rules.max_len);
    match field.kind() {
        _ if field.is_map() => set(schema, [("minProperties", min), ("maxProperties", max)]),
        _ if field.is_list() => set(schema, [("minItems", min), ("maxItems", max)]),
        Kind::String => set(schema, [("minLength", min), ("maxLength", max)]),
        Kind::Bytes => {
            let unpadded = min.map(|bytes| bytes.saturating_mul(4).div_ceil(3));
            let padded = max.map(|bytes| bytes.div_ceil(3).saturating_mul(4));
            set(schema, [("minLength", unpadded), ("maxLength", padded)]);
        }
        _ if !refuses_zero => {}
        Kind::Bool => schema["const"] = true.into(),
        Kind::Enum(choices) if is_unspecified(&choices.default_value()) => {}
        Kind::Enum(choices) => {
            schema["not"] = json!({"const": rules::rest_name(&choices.default_value())});
        }
        _ if rules.min > Some(0) => {}
        _ => schema["not"] = json!({"const": 0}),
    }
    if !rules.default_value.is_empty() {
        let value = &rules.default_value;
        schema["default"] = default(field, value).ok_or_else(|| Error::BadDefault {
            field: field.full_name().to_owned(),
            value: value.clone(),
        })?;
    }
    Ok(())
}

fn set<N: Into<Value>>(schema: &mut Value, keywords: [(&str, Option<N>); 2]) {
    for (keyword, limit) in keywords {
        if let Some(limit) = limit {
            schema[keyword] = limit.into();
        }
    }
}

fn default(field: &FieldDescriptor, text: &str) -> Option<Value> {
    match field.kind() {
        _ if field.is_list() => None,
        Kind::Message(_) | Kind::Bytes => None,
        Kind::String => Some(text.into()),
        Kind::Bool => text.parse::<bool>().ok().map(Value::from),
        Kind::Float | Kind::Double => text.parse::<f64>().ok().map(Value::from),
        Kind::Enum(choices) => {
            let value =
                choices.values().find(|it| rules::rest_name(it) == text || it.name() == text);
            value.map(|value| rules::rest_name(&value).into())
        }
        _ => Number::from_i128(text.parse().ok()?).map(Value::Number),
    }
}
