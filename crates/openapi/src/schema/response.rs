//! Messages as responses spell them: open to new fields, with every field written.

use driftstack_proto::rules;
use prost_reflect::{FieldDescriptor, Kind, MessageDescriptor};
use serde_json::{Value, json};

use super::{
    annotated, at_most_one, collection, is_unspecified, is_wrapper, item_kind, named, nullable,
    object_of, oneof_of, plain, push, well_known,
};
use crate::components::Components;
use crate::{Error, is_ours};

/// What may become of a message whose fields are written into an object.
#[derive(Clone, Copy, Default)]
struct Presence {
    /// It may not be set, and its fields are then written as unset.
    may_be_unset: bool,
    /// It is in a oneof, so its fields may not be written at all.
    may_be_absent: bool,
}

pub fn message(components: &mut Components, message: &MessageDescriptor) -> Result<Value, Error> {
    if let Some(schema) = well_known(message) {
        return Ok(schema);
    }
    let suffix = if message.name().ends_with("Request") { "-output" } else { "" };
    named(components, message, suffix, |components| {
        let mut object = json!({"type": "object", "properties": {}});
        add_members(components, &mut object, message, Presence::default(), &[])?;
        Ok(object)
    })
}

/// The field that a route's `response_body` names.
pub fn whole_body(components: &mut Components, field: &FieldDescriptor) -> Result<Value, Error> {
    value(components, field, oneof_of(field).is_some() || may_be_unset(field))
}

/// `flattening` lists the fields whose messages are being written in their place.
fn add_members(
    components: &mut Components,
    object: &mut Value,
    message: &MessageDescriptor,
    presence: Presence,
    flattening: &[FieldDescriptor],
) -> Result<(), Error> {
    for field in message.fields() {
        let in_oneof = oneof_of(&field).is_some();
        let presence = Presence {
            may_be_unset: !in_oneof && (presence.may_be_unset || may_be_unset(&field)),
            may_be_absent: in_oneof || presence.may_be_absent,
        };
        if let Some(inner) = flattened(&field) {
            if flattening.contains(&field) {
                return Err(Error::EndlessFlatten { field: field.full_name().to_owned() });
            }
            add_members(components, object, &inner, presence, &[flattening, &[field]].concat())?;
            continue;
        }
        let is_new = object["properties"].get(field.name()).is_none();
        if is_new && !presence.may_be_absent {
            push(object, "required", field.name().into());
        }
        let schema = value(components, &field, presence.may_be_unset)?;
        object["properties"][field.name()] = annotated(components, schema, &field);
    }
    for oneof in message.oneofs() {
        let members = oneof.fields().filter(|member| flattened(member).is_none());
        let cases: Vec<_> = members.map(|member| json!({"required": [member.name()]})).collect();
        if cases.len() > 1 {
            push(object, "allOf", at_most_one(cases));
        }
    }
    Ok(())
}

fn flattened(field: &FieldDescriptor) -> Option<MessageDescriptor> {
    object_of(field).filter(|_| rules::field(field).flatten)
}

/// Our services always set a field that is not `optional`. A mounted one promises that only with
/// `required`.
fn may_be_unset(field: &FieldDescriptor) -> bool {
    let is_optional = field.field_descriptor_proto().proto3_optional()
        || field.kind().as_message().is_some_and(is_wrapper);
    let is_promised =
        is_ours(field.full_name()) || field.is_required() || rules::field(field).required;
    is_optional || !is_promised
}

fn value(
    components: &mut Components,
    field: &FieldDescriptor,
    may_be_unset: bool,
) -> Result<Value, Error> {
    let kind = item_kind(field);
    let item = match &kind {
        Kind::Message(inner) => message(components, inner)?,
        kind => plain(components, kind),
    };
    let zero_is_null = kind.as_enum().is_some_and(|it| is_unspecified(&it.default_value()));
    let is_nullable = may_be_unset && (field.supports_presence() || zero_is_null);
    Ok(collection(field, if is_nullable { nullable(item) } else { item }))
}
