//! What protobuf itself says of a field or an extension: its name, type and cardinality.

use prost_reflect::{
    Cardinality, ExtensionDescriptor, FieldDescriptor, FileDescriptor, Kind, Value,
};
use prost_types::FieldDescriptorProto;
use prost_types::field_descriptor_proto::Type;
use prost_types::field_options::CType;

use super::files::is_proto3;
use super::{Pair, deprecation, is_set};
use crate::finding::{Findings, Named};
use crate::rule::Rule;

/// What a field and an extension have in common.
struct Shape<'a> {
    proto: &'a FieldDescriptorProto,
    file: FileDescriptor,
    kind: Kind,
    cardinality: &'static str,
    default: Value,
}

macro_rules! shape {
    ($field:expr) => {
        Shape {
            proto: $field.field_descriptor_proto(),
            file: $field.parent_file(),
            kind: $field.kind(),
            cardinality: match $field.cardinality() {
                Cardinality::Repeated if $field.is_map() => "map",
                Cardinality::Repeated => "repeated",
                Cardinality::Required => "required",
                Cardinality::Optional if $field.supports_presence() => "optional",
                Cardinality::Optional => "singular",
            },
            default: $field.default_value(),
        }
    };
}

pub fn compare(found: &mut Findings, pair: Pair<FieldDescriptor>) {
    let [_, new] = pair;
    found.same(Rule::FIELD_SAME_NAME, new, "name", pair.map(FieldDescriptor::name));
    found.same(Rule::FIELD_SAME_JSON_NAME, new, "JSON name", pair.map(FieldDescriptor::json_name));
    let oneofs = pair.map(|field| {
        let oneof = field.containing_oneof().filter(|oneof| !oneof.is_synthetic());
        oneof.map(|oneof| oneof.name().to_owned()).unwrap_or_default()
    });
    found.same(Rule::FIELD_SAME_ONEOF, new, "oneof", oneofs);
    let [before, after] = pair.map(|field| shape!(field));
    // An entry's key and value are always there, whatever their type says about presence.
    if !pair.iter().all(|field| field.parent_message().is_map_entry()) {
        let cardinalities = [before.cardinality, after.cardinality];
        found.same(Rule::FIELD_SAME_CARDINALITY, new, "cardinality", cardinalities);
    }
    compare_shapes(found, new, [&before, &after]);
    deprecation(found, new, pair.map(FieldDescriptor::options));
}

pub fn compare_extensions(found: &mut Findings, pair: Pair<ExtensionDescriptor>) {
    let [_, new] = pair;
    found.same(Rule::FIELD_SAME_NAME, new, "name", pair.map(ExtensionDescriptor::full_name));
    let [before, after] = pair.map(|extension| shape!(extension));
    let cardinalities = [before.cardinality, after.cardinality];
    found.same(Rule::FIELD_SAME_CARDINALITY, new, "cardinality", cardinalities);
    compare_shapes(found, new, [&before, &after]);
}

fn compare_shapes(found: &mut Findings, at: &impl Named, pair: Pair<Shape>) {
    found.same(Rule::FIELD_SAME_TYPE, at, "type", pair.map(Shape::type_name));
    if let [Some(old), Some(new)] = pair.map(Shape::default) {
        found.same(Rule::FIELD_SAME_DEFAULT, at, "default", [old, new]);
    }

    let both = |test: fn(&Kind) -> bool| pair.iter().all(|shape| test(&shape.kind));
    let options = pair.map(|shape| shape.proto.options.clone().unwrap_or_default());
    if both(is_64_bit_integer) {
        let types = options.each_ref().map(|options| options.jstype().as_str_name());
        found.same(Rule::FIELD_SAME_JSTYPE, at, "`jstype` option", types);
    }
    let types = options.each_ref().map(|options| options.ctype());
    // Open-source C++ generates a `STRING_PIECE` as a `STRING`.
    if both(|kind| matches!(kind, Kind::String | Kind::Bytes))
        && types != [CType::StringPiece, CType::String]
    {
        let types = types.map(|it| it.as_str_name());
        found.same(Rule::FIELD_SAME_CPP_STRING_TYPE, at, "`ctype` option", types);
    }
    if both(|kind| *kind == Kind::String) {
        let checked = pair.map(|shape| is_proto3(&shape.file));
        found.same(Rule::FIELD_SAME_UTF8_VALIDATION, at, "UTF-8 check", checked);
        let checked = pair.map(|Shape { file, .. }| {
            is_proto3(file) || is_set(&file.options(), "java_string_check_utf8")
        });
        found.same(Rule::FIELD_SAME_JAVA_UTF8_VALIDATION, at, "UTF-8 check in Java", checked);
    }
}

impl Shape<'_> {
    fn type_name(&self) -> String {
        match &self.kind {
            Kind::Message(group) if self.proto.r#type() == Type::Group => {
                format!("group {}", group.full_name())
            }
            Kind::Message(message) => format!("message {}", message.full_name()),
            Kind::Enum(choices) => format!("enum {}", choices.full_name()),
            _ => self.proto.r#type().as_str_name().trim_start_matches("TYPE_").to_lowercase(),
        }
    }

    /// Empty for a zero of any type, and `None` for what cannot have a default.
    fn default(&self) -> Option<String> {
        let number = match &self.default {
            Value::String(text) => return Some(text.clone()),
            Value::Bytes(bytes) => return Some(String::from_utf8_lossy(bytes).into_owned()),
            Value::Message(_) | Value::List(_) | Value::Map(_) => return None,
            Value::Bool(flag) => u8::from(*flag).to_string(),
            Value::I32(number) | Value::EnumNumber(number) => number.to_string(),
            Value::I64(number) => number.to_string(),
            Value::U32(number) => number.to_string(),
            Value::U64(number) => number.to_string(),
            Value::F32(number) => number.to_string(),
            Value::F64(number) => number.to_string(),
        };
        Some(if number == "0" { String::new() } else { number })
    }
}

fn is_64_bit_integer(kind: &Kind) -> bool {
    matches!(kind, Kind::Int64 | Kind::Uint64 | Kind::Sint64 | Kind::Fixed64 | Kind::Sfixed64)
}
