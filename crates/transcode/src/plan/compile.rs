//! Builds plans from descriptors.

use std::collections::HashMap;
use std::sync::OnceLock;

use driftstack_proto::options::v1::FieldRules;
use driftstack_proto::rules;
use prost_reflect::{
    DescriptorPool, EnumDescriptor, EnumValueDescriptor, ExtensionDescriptor, FieldDescriptor,
    MessageDescriptor,
};

use super::kind::wire_type;
use super::{
    Cardinality, EnumPlan, FieldPlan, Integer, Kind, MessagePlan, Names, PerDialect, Plans, Shape,
};
use crate::codec::Dialect;
use crate::wire::{Tag, WireType};

/// Field numbers up to this are found by index, and the rest by a search.
const MAX_DENSE_NUMBER: u32 = 255;

/// Compiles `roots`, in order, and then all that they reach.
pub fn plans(pool: &DescriptorPool, roots: impl IntoIterator<Item = MessageDescriptor>) -> Plans {
    let mut compiler = Compiler::default();
    for root in roots {
        compiler.message_index(root);
    }
    let mut messages = Vec::new();
    while let Some(message) = compiler.messages.get(messages.len()).cloned() {
        messages.push(compiler.message(&message));
    }
    Plans {
        messages,
        enums: compiler.enums,
        by_name: compiler.message_indexes,
        pool: pool.clone(),
        whole_pool: OnceLock::new(),
    }
}

#[derive(Default)]
struct Compiler {
    messages: Vec<MessageDescriptor>,
    message_indexes: HashMap<String, usize>,
    enums: Vec<EnumPlan>,
    enum_indexes: HashMap<String, usize>,
}

impl Compiler {
    fn message_index(&mut self, message: MessageDescriptor) -> usize {
        *self.message_indexes.entry(message.full_name().to_owned()).or_insert_with(|| {
            self.messages.push(message);
            self.messages.len() - 1
        })
    }

    fn enum_index(&mut self, descriptor: &EnumDescriptor) -> usize {
        *self.enum_indexes.entry(descriptor.full_name().to_owned()).or_insert_with(|| {
            self.enums.push(enum_plan(descriptor));
            self.enums.len() - 1
        })
    }

    fn message(&mut self, message: &MessageDescriptor) -> MessagePlan {
        let mut declared: Vec<_> = message.fields().map(Declared::field).collect();
        declared.extend(message.extensions().map(Declared::extension));
        declared.sort_by_key(|field| field.number);

        let largest = declared.last().map_or(0, |field| field.number).min(MAX_DENSE_NUMBER);
        let mut dense = vec![u16::MAX; largest as usize + 1];
        for (index, field) in declared.iter().enumerate() {
            if let Some(slot) = dense.get_mut(field.number as usize) {
                *slot = index as u16;
            }
        }
        let names = PerDialect::new(|dialect| {
            let fields = || declared.iter().enumerate();
            let own = fields().map(|(index, field)| (field.key(dialect).to_owned(), index));
            let other = fields().flat_map(|(index, field)| {
                field.other_keys(dialect).iter().map(move |key| (key.clone(), index))
            });
            Names::new(own.chain(other).collect())
        });
        MessagePlan {
            name: message.full_name().to_owned(),
            shape: Shape::of(message.full_name(), declared.len()),
            fields: declared.iter().enumerate().map(|(at, field)| self.field(at, field)).collect(),
            oneofs: message.oneofs().len(),
            dense,
            names,
        }
    }

    fn field(&mut self, index: usize, field: &Declared) -> FieldPlan {
        let kind = self.kind(&field.kind);
        let wire = if field.is_group { WireType::StartGroup } else { wire_type(&field.kind) };
        let shape = field.kind.as_message().map(|it| Shape::of(it.full_name(), it.fields().len()));
        let is_null = matches!(kind, Kind::Enum(index) if self.enums[index].is_null);
        let is_single = matches!(field.cardinality, Cardinality::Implicit | Cardinality::Optional);

        let key = PerDialect::new(|dialect| [&quoted(field.key(dialect)), &b":"[..]].concat());
        let unset = PerDialect::new(|dialect| self.unset(field.cardinality, kind, dialect));
        let unset_member = if field.oneof.is_some() || field.is_extension {
            Box::default()
        } else {
            [&key[Dialect::Rest][..], &unset[Dialect::Rest], b","].concat().into()
        };
        FieldPlan {
            name: field.name.clone(),
            index,
            tag: Tag { number: field.number, wire },
            kind,
            cardinality: field.cardinality,
            oneof: field.oneof,
            holds_null: is_single && (is_null || shape == Some(Shape::Value)),
            flatten: field.rules.flatten && is_single && shape.is_some_and(Shape::is_object),
            key: PerDialect(key.0.map(super::Snippet::new)),
            unset,
            unset_member,
        }
    }

    fn kind(&mut self, kind: &prost_reflect::Kind) -> Kind {
        use prost_reflect::Kind as K;
        match kind {
            K::Int32 | K::Sfixed32 => Kind::Integer(Integer::I32),
            K::Int64 | K::Sfixed64 => Kind::Integer(Integer::I64),
            K::Uint32 | K::Fixed32 => Kind::Integer(Integer::U32),
            K::Uint64 | K::Fixed64 => Kind::Integer(Integer::U64),
            K::Sint32 => Kind::Integer(Integer::Zigzag32),
            K::Sint64 => Kind::Integer(Integer::Zigzag64),
            K::Float => Kind::Float,
            K::Double => Kind::Double,
            K::Bool => Kind::Bool,
            K::String => Kind::String,
            K::Bytes => Kind::Bytes,
            K::Enum(descriptor) => Kind::Enum(self.enum_index(descriptor)),
            K::Message(message) => Kind::Message(self.message_index(message.clone())),
        }
    }

    fn unset(&self, cardinality: Cardinality, kind: Kind, dialect: Dialect) -> Box<[u8]> {
        let json: &[u8] = match (cardinality, kind) {
            (Cardinality::List { .. }, _) => b"[]",
            (Cardinality::Map, _) => b"{}",
            (Cardinality::Optional, _) | (_, Kind::Message(_)) => b"null",
            (_, Kind::Integer(it)) if it.is_64_bit() && dialect == Dialect::Canonical => b"\"0\"",
            (_, Kind::Integer(_)) => b"0",
            (_, Kind::Float | Kind::Double) => b"0.0",
            (_, Kind::Bool) => b"false",
            (_, Kind::String | Kind::Bytes) => b"\"\"",
            (_, Kind::Enum(index)) => self.enums[index].json(dialect, 0).unwrap_or(b"0"),
        };
        json.into()
    }
}

/// What a field and an extension have in common.
struct Declared {
    name: String,
    json_name: String,
    number: u32,
    kind: prost_reflect::Kind,
    cardinality: Cardinality,
    oneof: Option<usize>,
    is_group: bool,
    is_extension: bool,
    rules: FieldRules,
}

impl Declared {
    fn field(field: FieldDescriptor) -> Self {
        let cardinality = if field.is_map() {
            Cardinality::Map
        } else if field.is_list() {
            Cardinality::List { packed: field.is_packed() }
        } else if field.supports_presence() {
            Cardinality::Optional
        } else {
            Cardinality::Implicit
        };
        let proto = field.field_descriptor_proto();
        Self {
            name: field.name().to_owned(),
            json_name: field.json_name().to_owned(),
            number: field.number(),
            kind: field.kind(),
            cardinality,
            oneof: proto.oneof_index.filter(|_| !proto.proto3_optional()).map(|it| it as usize),
            is_group: field.is_group(),
            is_extension: false,
            rules: rules::field(&field),
        }
    }

    fn extension(extension: ExtensionDescriptor) -> Self {
        let list = Cardinality::List { packed: extension.is_packed() };
        Self {
            name: extension.json_name().to_owned(),
            json_name: extension.json_name().to_owned(),
            number: extension.number(),
            kind: extension.kind(),
            cardinality: if extension.is_list() { list } else { Cardinality::Optional },
            oneof: None,
            is_group: extension.is_group(),
            is_extension: true,
            rules: FieldRules::default(),
        }
    }

    fn key(&self, dialect: Dialect) -> &str {
        match dialect {
            Dialect::Rest => &self.name,
            Dialect::Canonical => &self.json_name,
        }
    }

    /// The keys that are read but never written.
    fn other_keys(&self, dialect: Dialect) -> &[String] {
        match dialect {
            Dialect::Rest => &self.rules.aliases,
            Dialect::Canonical => std::slice::from_ref(&self.name),
        }
    }
}

fn enum_plan(descriptor: &EnumDescriptor) -> EnumPlan {
    let is_null = descriptor.full_name() == "google.protobuf.NullValue";
    let mut values: Vec<_> = descriptor
        .values()
        .map(|value| {
            let json = PerDialect::new(|dialect| match enum_name(&value, dialect) {
                Some(name) if !is_null => quoted(&name).into(),
                _ => b"null".as_slice().into(),
            });
            (value.number(), json)
        })
        .collect();
    values.sort_by_key(|(number, _)| *number);
    values.dedup_by_key(|(number, _)| *number);

    let named = |dialect| {
        descriptor.values().filter_map(move |it| Some((enum_name(&it, dialect)?, it.number())))
    };
    EnumPlan {
        is_null,
        values,
        numbers: PerDialect::new(|dialect| Names::new(named(dialect).collect())),
        refusal: PerDialect::new(|dialect| {
            let names: Vec<_> = named(dialect).map(|(name, _)| name).collect();
            format!("must be one of: {}", names.join(", "))
        }),
    }
}

/// REST has no name for an `…_UNSPECIFIED` zero.
fn enum_name(value: &EnumValueDescriptor, dialect: Dialect) -> Option<String> {
    let is_unspecified = value.name().rsplit('_').next() == Some("UNSPECIFIED");
    match dialect {
        Dialect::Canonical => Some(value.name().to_owned()),
        Dialect::Rest if value.number() == 0 && is_unspecified => None,
        Dialect::Rest => Some(rules::rest_name(value)),
    }
}

fn quoted(text: &str) -> Vec<u8> {
    serde_json::Value::from(text).to_string().into_bytes()
}
