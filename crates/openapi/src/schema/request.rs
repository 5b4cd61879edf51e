//! Messages as requests spell them: closed, with limits, and null for anything left out.
//!
//! `taken` lists, by dotted name, the fields that a route fills from elsewhere, such as its path.

use driftstack_proto::rules;
use prost_reflect::{FieldDescriptor, Kind, MessageDescriptor};
use serde_json::{Value, json};

use super::{
    annotated, at_most_one, collection, is_wrapper, item_kind, limits, named, nullable, oneof_of,
    plain, push, well_known,
};
use crate::Error;
use crate::components::Components;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Json,
    Form,
}

pub fn message(
    components: &mut Components,
    message: &MessageDescriptor,
    taken: &[&str],
) -> Result<Value, Error> {
    if let Some(schema) = well_known(message) {
        return Ok(schema);
    }
    if !taken.is_empty() {
        return object(components, message, taken, Encoding::Json);
    }
    let suffix = if message.name().ends_with("Request") { "" } else { "-input" };
    named(components, message, suffix, |it| object(it, message, &[], Encoding::Json))
}

/// A message as `multipart/form-data`, which has files and no null.
pub fn form(
    components: &mut Components,
    message: &MessageDescriptor,
    taken: &[&str],
) -> Result<Value, Error> {
    object(components, message, taken, Encoding::Form)
}

/// A field's value, with its limits. `taken` is of the fields inside it.
pub fn field(
    components: &mut Components,
    field: &FieldDescriptor,
    taken: &[&str],
) -> Result<Value, Error> {
    let (kind, rules) = (item_kind(field), rules::field(field));
    let mut item = match &kind {
        Kind::Message(inner) => message(components, inner, taken)?,
        kind => plain(components, kind),
    };
    limits::on_item(&mut item, &kind, &rules);
    let mut schema = collection(field, item);
    limits::on_field(&mut schema, field, &rules)?;
    Ok(schema)
}

/// The fields that a caller may still set: neither taken nor in a oneof with one that is.
pub fn free_fields(message: &MessageDescriptor, taken: &[&str]) -> Vec<FieldDescriptor> {
    let is_free = |field: &FieldDescriptor| {
        let rivals = |it: FieldDescriptor| it != *field && is_touched(&it, taken);
        !taken.contains(&field.name()) && !oneof_of(field).is_some_and(|it| it.fields().any(rivals))
    };
    message.fields().filter(is_free).collect()
}

pub fn is_required(field: &FieldDescriptor, taken: &[&str]) -> bool {
    let rules = rules::field(field);
    rules.required && rules.default_value.is_empty() && !is_touched(field, taken)
}

/// What is taken within a field.
pub fn inside<'a>(taken: &[&'a str], field: &FieldDescriptor) -> Vec<&'a str> {
    taken.iter().filter_map(|name| name.strip_prefix(field.name())?.strip_prefix('.')).collect()
}

fn is_touched(field: &FieldDescriptor, taken: &[&str]) -> bool {
    taken.iter().any(|name| name.split('.').next() == Some(field.name()))
}

fn object(
    components: &mut Components,
    message: &MessageDescriptor,
    taken: &[&str],
    encoding: Encoding,
) -> Result<Value, Error> {
    let mut object = json!({"type": "object", "properties": {}, "additionalProperties": false});
    let fields = free_fields(message, taken);
    for member in &fields {
        let required = is_required(member, taken);
        let mut schema = match encoding {
            Encoding::Form if is_file(member) => {
                collection(member, json!({"type": "string", "format": "binary"}))
            }
            _ => field(components, member, &inside(taken, member))?,
        };
        if !required && encoding == Encoding::Json {
            schema = nullable(schema);
        }
        add_member(components, &mut object, member, schema, required);
    }
    for oneof in message.oneofs() {
        // A null leaves the oneof free.
        let members = fields.iter().filter(|it| oneof_of(it).as_ref() == Some(&oneof));
        let is_set = |name: &str| json!({"required": [name], "properties": {name: {"not": {"type": "null"}}}});
        let cases: Vec<_> = members.map(|member| is_set(member.name())).collect();
        if cases.len() > 1 {
            push(&mut object, "allOf", at_most_one(cases));
        }
    }
    for extension in message.extensions() {
        object["properties"][extension.json_name()] = json!({});
    }
    Ok(object)
}

/// A field may come under its own name or an alias, but only once.
fn add_member(
    components: &Components,
    object: &mut Value,
    field: &FieldDescriptor,
    schema: Value,
    required: bool,
) {
    let (name, aliases) = (field.name(), rules::field(field).aliases);
    for alias in &aliases {
        object["properties"][alias] = schema.clone();
        object["properties"][alias]["description"] = format!("Another name for `{name}`.").into();
    }
    object["properties"][name] = annotated(components, schema, field);

    let names = [name].into_iter().chain(aliases.iter().map(String::as_str));
    let cases: Vec<_> = names.map(|name| json!({"required": [name]})).collect();
    match (required, aliases.is_empty()) {
        (true, true) => push(object, "required", name.into()),
        (true, false) => push(object, "allOf", json!({"oneOf": cases})),
        (false, false) => push(object, "allOf", at_most_one(cases)),
        (false, true) => {}
    }
}

/// Whether a form's part for the field is taken as it is.
fn is_file(field: &FieldDescriptor) -> bool {
    match field.kind() {
        Kind::Message(it) if is_wrapper(&it) => it.name() == "BytesValue",
        Kind::Message(it) => it.full_name() == "google.api.HttpBody",
        kind => kind == Kind::Bytes,
    }
}
