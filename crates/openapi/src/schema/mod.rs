//! Protobuf types as JSON Schema. A message reads differently in a `request` and in a `response`;
//! this module has what the two share.

mod limits;
pub mod request;
pub mod response;

use driftstack_proto::rules;
use prost_reflect::{
    DynamicMessage, EnumDescriptor, EnumValueDescriptor, FieldDescriptor, Kind, MessageDescriptor,
    OneofDescriptor,
};
use serde_json::{Value, json};

use crate::Error;
use crate::comments::{self, described};
use crate::components::{Components, reference};

/// One value of any type but a message that is an object with a key for each field.
fn plain(components: &mut Components, kind: &Kind) -> Value {
    match kind {
        Kind::Enum(choices) => enumeration(components, choices),
        Kind::Message(message) => well_known(message).unwrap_or_else(|| json!({"type": "object"})),
        _ => scalar(kind),
    }
}

fn scalar(kind: &Kind) -> Value {
    match kind {
        Kind::Int32 | Kind::Sint32 | Kind::Sfixed32 => {
            json!({"type": "integer", "format": "int32"})
        }
        Kind::Int64 | Kind::Sint64 | Kind::Sfixed64 => {
            json!({"type": "integer", "format": "int64"})
        }
        Kind::Uint32 | Kind::Fixed32 => {
            json!({"type": "integer", "format": "int64", "minimum": 0, "maximum": u32::MAX})
        }
        Kind::Uint64 | Kind::Fixed64 => {
            json!({"type": "integer", "format": "uint64", "minimum": 0})
        }
        Kind::Float => json!({"type": "number", "format": "float"}),
        Kind::Double => json!({"type": "number", "format": "double"}),
        Kind::Bool => json!({"type": "boolean"}),
        Kind::Bytes => json!({"type": "string", "contentEncoding": "base64"}),
        _ => json!({"type": "string"}),
    }
}

/// The schema of a message that has a JSON form of its own.
fn well_known(message: &MessageDescriptor) -> Option<Value> {
    Some(match message.full_name().strip_prefix("google.protobuf.")? {
        "Timestamp" => json!({"type": "string", "format": "date-time"}),
        "Duration" => json!({"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]{1,9})?s$"}),
        "FieldMask" => json!({"type": "string", "format": "field-mask"}),
        "Struct" => json!({"type": "object", "additionalProperties": true}),
        "ListValue" => json!({"type": "array", "items": {}}),
        "Value" => json!({}),
        "Any" => json!({
            "type": "object",
            "properties": {"@type": {"type": "string"}},
            "additionalProperties": true,
        }),
        _ if is_wrapper(message) => scalar(&message.get_field(1)?.kind()),
        _ => return None,
    })
}

fn is_wrapper(message: &MessageDescriptor) -> bool {
    message.parent_file().name() == "google/protobuf/wrappers.proto"
}

fn enumeration(components: &mut Components, choices: &EnumDescriptor) -> Value {
    if choices.full_name() == "google.protobuf.NullValue" {
        return json!({"type": "null"});
    }
    let (name, is_new) =
        components.claim(choices.full_name().to_owned(), Kind::Enum(choices.clone()));
    if !is_new {
        return reference("schemas", &name);
    }
    let file = choices.parent_file();
    let (mut names, mut meanings) = (Vec::new(), Vec::new());
    for value in choices.values().filter(|value| !is_unspecified(value)) {
        let (name, comment) = (rules::rest_name(&value), comments::of(&file, value.path()));
        let warning = if says_deprecated(&value.options()) { " (deprecated)" } else { "" };
        if !comment.is_empty() || !warning.is_empty() {
            meanings.push(format!("- `{name}`{warning}: {}", comment.replace('\n', " ")));
        }
        names.push(name);
    }
    let schema = json!({"type": "string", "enum": names});
    let schema = described(schema, &comments::of(&file, choices.path()));
    components.add("schemas", &name, described(schema, &meanings.join("\n")))
}

/// REST has no name for an `…_UNSPECIFIED` zero, and writes it as null.
fn is_unspecified(value: &EnumValueDescriptor) -> bool {
    value.number() == 0 && value.name().rsplit('_').next() == Some("UNSPECIFIED")
}

/// Refers to a message's schema, which `build` makes the first time.
fn named(
    components: &mut Components,
    message: &MessageDescriptor,
    suffix: &str,
    build: impl FnOnce(&mut Components) -> Result<Value, Error>,
) -> Result<Value, Error> {
    let name = format!("{}{suffix}", message.full_name());
    let (name, is_new) = components.claim(name, Kind::Message(message.clone()));
    if !is_new {
        return Ok(reference("schemas", &name));
    }
    let comment = comments::of(&message.parent_file(), message.path());
    let mut schema = described(build(components)?, &comment);
    if says_deprecated(&message.options()) {
        schema["deprecated"] = true.into();
    }
    Ok(components.add("schemas", &name, schema))
}

/// The type of a field's values: of its items if it is a list or a map.
fn item_kind(field: &FieldDescriptor) -> Kind {
    match field.kind() {
        Kind::Message(entry) if field.is_map() => entry.map_entry_value_field().kind(),
        kind => kind,
    }
}

/// A field's schema, from that of one of its values.
fn collection(field: &FieldDescriptor, item: Value) -> Value {
    match field.kind() {
        Kind::Message(entry) if field.is_map() => {
            let mut map = json!({"type": "object", "additionalProperties": item});
            match entry.map_entry_key_field().kind() {
                Kind::String => {}
                Kind::Bool => map["propertyNames"] = json!({"enum": ["true", "false"]}),
                _ => map["propertyNames"] = json!({"pattern": "^-?[0-9]+$"}),
            }
            map
        }
        _ if field.is_list() => json!({"type": "array", "items": item}),
        _ => item,
    }
}

fn nullable(mut schema: Value) -> Value {
    if let Some(reference) = schema.as_object_mut().and_then(|it| it.remove("$ref")) {
        schema["anyOf"] = json!([{"$ref": reference}, {"type": "null"}]);
    } else if let Some(name) = schema["type"].as_str().filter(|name| *name != "null") {
        schema["type"] = json!([name, "null"]);
    }
    schema
}

/// Adds to an array of an object, which need not have it yet.
fn push(object: &mut Value, key: &str, item: Value) {
    match &mut object[key] {
        Value::Array(items) => items.push(item),
        missing => *missing = json!([item]),
    }
}

/// Matches an object that matches one of the cases, or none.
fn at_most_one(mut cases: Vec<Value>) -> Value {
    cases.push(json!({"not": {"anyOf": cases}}));
    json!({"oneOf": cases})
}

/// The oneof that a field is in, unless it is the one that `optional` stands for.
fn oneof_of(field: &FieldDescriptor) -> Option<OneofDescriptor> {
    field.containing_oneof().filter(|_| !field.field_descriptor_proto().proto3_optional())
}

/// Adds a field's comment and deprecation to its schema or parameter.
pub fn annotated(components: &Components, object: Value, field: &FieldDescriptor) -> Value {
    let mut object = described(object, &comments::of_field(field));
    if says_deprecated(&field.options()) {
        object["deprecated"] = true.into();
    }
    match components.deprecated_fields.get(field.full_name()) {
        Some(announced) => announced.mark_field(object),
        None => object,
    }
}

pub fn says_deprecated(options: &DynamicMessage) -> bool {
    options.get_field_by_name("deprecated").and_then(|value| value.as_bool()) == Some(true)
}

/// The message of a field that is one object with a key for each field.
pub fn object_of(field: &FieldDescriptor) -> Option<MessageDescriptor> {
    let message = field.kind().as_message().cloned()?;
    (!field.is_list() && !field.is_map() && well_known(&message).is_none()).then_some(message)
}

/// Whether a query can spell the field's values.
pub fn is_text(field: &FieldDescriptor) -> bool {
    field.kind().as_message().is_none_or(|message| {
        is_wrapper(message) || well_known(message).is_some_and(|it| it["type"] == "string")
    })
}
