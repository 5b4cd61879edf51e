//! Between JSON objects and `google.protobuf.Struct`.

use prost_types::value::Kind;
use prost_types::{ListValue, Struct};
use serde_json::{Map, Value};

use crate::{Error, Result};

pub(crate) const MAX_STORED_BYTES: usize = 16 << 10;
const MAX_STORED_DEPTH: usize = 20;
/// The largest whole number that a `Struct`, which holds doubles, keeps exactly.
const MAX_EXACT: f64 = (1u64 << 53) as f64;

pub fn to_struct(object: Map<String, Value>) -> Struct {
    Struct { fields: object.into_iter().map(|(key, value)| (key, to_value(value))).collect() }
}

/// Whole numbers come back as JSON integers.
pub fn from_struct(object: Struct) -> Map<String, Value> {
    object.fields.into_iter().map(|(key, value)| (key, from_value(value))).collect()
}

/// A caller's free-form object. It names `field` if the object is too deep, or has a number that
/// may have been rounded on its way here.
pub fn exact(field: &str, object: Struct) -> Result<Map<String, Value>> {
    let object = from_struct(object);
    let checked = object.values().try_for_each(|value| check_value(value, 2));
    checked.map(|()| object).map_err(|reason| Error::invalid(field, reason))
}

/// The JSON text of an [`exact`] object that is to be stored, unless it is too large.
pub fn text_to_store(field: &str, object: Struct) -> Result<String> {
    let object = Value::Object(exact(field, object)?);
    let text = object.to_string();
    if text.len() > MAX_STORED_BYTES {
        let reason = format!("must be at most {MAX_STORED_BYTES} bytes of JSON");
        return Err(Error::invalid(field, reason));
    }
    Ok(text)
}

fn check_value(value: &Value, depth: usize) -> Result<(), String> {
    let check_inner = |inner| check_value(inner, depth + 1);
    match value {
        Value::Array(_) | Value::Object(_) if depth > MAX_STORED_DEPTH => {
            Err(format!("must be at most {MAX_STORED_DEPTH} levels deep"))
        }
        Value::Array(items) => items.iter().try_for_each(check_inner),
        Value::Object(fields) => fields.values().try_for_each(check_inner),
        Value::Number(number) if number.as_f64().is_none_or(|n| n.abs() >= MAX_EXACT) => {
            Err("has a number too large to keep exactly; send it as a string".to_owned())
        }
        _ => Ok(()),
    }
}

fn to_value(value: Value) -> prost_types::Value {
    let kind = match value {
        Value::Null => Kind::NullValue(0),
        Value::Bool(value) => Kind::BoolValue(value),
        Value::Number(number) => Kind::NumberValue(number.as_f64().unwrap_or_default()),
        Value::String(text) => Kind::StringValue(text),
        Value::Array(items) => {
            Kind::ListValue(ListValue { values: items.into_iter().map(to_value).collect() })
        }
        Value::Object(object) => Kind::StructValue(to_struct(object)),
    };
    prost_types::Value { kind: Some(kind) }
}

fn from_value(value: prost_types::Value) -> Value {
    match value.kind {
        None | Some(Kind::NullValue(_)) => Value::Null,
        Some(Kind::BoolValue(value)) => value.into(),
        Some(Kind::NumberValue(n)) if n.fract() == 0.0 && n.abs() <= MAX_EXACT => (n as i64).into(),
        Some(Kind::NumberValue(number)) => number.into(),
        Some(Kind::StringValue(text)) => text.into(),
        Some(Kind::ListValue(list)) => list.values.into_iter().map(from_value).collect(),
        Some(Kind::StructValue(object)) => from_struct(object).into(),
    }
}
