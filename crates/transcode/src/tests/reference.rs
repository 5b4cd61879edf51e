//! Both dialects, written the plain way over `DynamicMessage`, with none of this crate's code.

use chrono::{DateTime, SecondsFormat};
use prost_reflect::{DynamicMessage, Kind, MapKey, ReflectMessage, Value as Proto};
use serde_json::{Map, Value, json};

use super::POOL;

pub fn canonical(message: &DynamicMessage) -> Value {
    // By way of text, so that an `f32` is not widened.
    serde_json::from_str(&serde_json::to_string(message).unwrap()).unwrap()
}

pub fn rest(message: &DynamicMessage) -> Value {
    let descriptor = message.descriptor();
    let get = |number| message.get_field_by_number(number).unwrap().into_owned();
    match descriptor.full_name().strip_prefix("google.protobuf.") {
        None | Some("Empty") => object(message).into(),
        Some("Duration" | "Struct" | "Value" | "ListValue") => canonical(message),
        Some("Timestamp") => {
            let (seconds, nanos) = (get(1).as_i64().unwrap(), get(2).as_i32().unwrap());
            let time = DateTime::from_timestamp(seconds, nanos as u32).unwrap();
            time.to_rfc3339_opts(SecondsFormat::Millis, true).into()
        }
        Some("FieldMask") => {
            let paths = get(1);
            let paths = paths.as_list().unwrap().iter().map(|path| path.as_str().unwrap());
            paths.collect::<Vec<_>>().join(",").into()
        }
        Some("Any") => any(get(1).as_str().unwrap(), get(2).as_bytes().unwrap()),
        Some(_wrapper) => value(&descriptor.get_field(1).unwrap().kind(), &get(1)),
    }
}

fn object(message: &DynamicMessage) -> Map<String, Value> {
    let mut object = Map::new();
    for field in message.descriptor().fields() {
        let name = field.name().to_owned();
        if message.has_field(&field) || !field.supports_presence() {
            object.insert(name, value(&field.kind(), &message.get_field(&field)));
        } else if field.containing_oneof().is_none_or(|oneof| oneof.name().starts_with('_')) {
            object.insert(name, Value::Null);
        }
    }
    for (extension, set) in message.extensions() {
        object.insert(extension.json_name().to_owned(), value(&extension.kind(), set));
    }
    object
}

fn any(type_url: &str, bytes: &[u8]) -> Value {
    if type_url.is_empty() {
        return json!({});
    }
    let name = type_url.rsplit('/').next().unwrap();
    let payload =
        rest(&DynamicMessage::decode(POOL.get_message_by_name(name).unwrap(), bytes).unwrap());
    let mut object = if name.starts_with("google.") { json!({"value": payload}) } else { payload };
    object["@type"] = type_url.into();
    object
}

fn value(kind: &Kind, proto: &Proto) -> Value {
    match proto {
        Proto::Bool(it) => json!(it),
        Proto::I32(it) => json!(it),
        Proto::I64(it) => json!(it),
        Proto::U32(it) => json!(it),
        Proto::U64(it) => json!(it),
        Proto::F32(it) => float(it.to_string().parse().unwrap()),
        Proto::F64(it) => float(*it),
        Proto::String(it) => json!(it),
        Proto::Bytes(it) => base64::Engine::encode(&base64::prelude::BASE64_STANDARD, it).into(),
        Proto::EnumNumber(number) => match kind.as_enum().unwrap().get_value(*number) {
            None => json!(number),
            Some(it) if matches!(it.name(), "COLOR_UNSPECIFIED" | "NULL_VALUE") => Value::Null,
            Some(it) => it.name().trim_start_matches("COLOR_").to_lowercase().into(),
        },
        Proto::Message(it) => rest(it),
        Proto::List(items) => items.iter().map(|item| value(kind, item)).collect(),
        Proto::Map(entries) => {
            let kind = kind.as_message().unwrap().map_entry_value_field().kind();
            let key = |key: &MapKey| match value(&kind, &key.clone().into()) {
                Value::String(text) => text,
                other => other.to_string(),
            };
            entries.iter().map(|(name, item)| (key(name), value(&kind, item))).collect()
        }
    }
}

fn float(value: f64) -> Value {
    match value {
        f64::INFINITY => json!("Infinity"),
        f64::NEG_INFINITY => json!("-Infinity"),
        _ if value.is_nan() => json!("NaN"),
        _ => json!(value),
    }
}

/// Makes `5.0` equal `5`, and leaves large integers exact.
pub fn comparable(json: Value) -> Value {
    match json {
        Value::Array(items) => items.into_iter().map(comparable).collect(),
        Value::Object(members) => {
            members.into_iter().map(|(key, it)| (key, comparable(it))).collect()
        }
        _ => match json.as_f64() {
            Some(number) if number.fract() == 0.0 && number.abs() < 1e15 => json!(number as i64),
            _ => json,
        },
    }
}
