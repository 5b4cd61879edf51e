//! Descriptors, compiled into the tables that conversion reads.

mod compile;
mod kind;

use std::collections::HashMap;
use std::ops::Index;
use std::sync::OnceLock;

pub use kind::{Integer, Kind, Shape};
use prost_reflect::{DescriptorPool, MessageDescriptor};

use crate::codec::Dialect;
use crate::wire::{Tag, WireType};

/// The plans of one message type and all that it reaches. They name each other by index, since
/// messages may be recursive.
pub struct Plans {
    pub messages: Vec<MessagePlan>,
    pub enums: Vec<EnumPlan>,
    by_name: HashMap<String, usize>,
    pool: DescriptorPool,
    /// An `Any` can hold every type of the pool. Few codecs meet one, so these wait for the first.
    whole_pool: OnceLock<Box<Plans>>,
}

impl Plans {
    pub fn of(root: &MessageDescriptor) -> Plans {
        compile::plans(root.parent_pool(), [root.clone()])
    }

    pub fn root(&self) -> &MessagePlan {
        &self.messages[0]
    }

    /// The plan of a field's type, if that is a message.
    pub fn message_of(&self, field: &FieldPlan) -> Option<&MessagePlan> {
        match field.kind {
            Kind::Message(index) => Some(&self.messages[index]),
            _ => None,
        }
    }

    /// The plan of a field that JSON shows as one object with named fields.
    pub fn object_of(&self, field: &FieldPlan) -> Option<&MessagePlan> {
        self.message_of(field).filter(|plan| field.is_single() && plan.shape.is_object())
    }

    /// The key and the value of a map field.
    pub fn entry_of(&self, field: &FieldPlan) -> Option<&[FieldPlan; 2]> {
        self.message_of(field)?.fields.as_array()
    }

    /// The type that an `Any` names, with the plans that its indexes point into.
    pub fn payload(&self, type_url: &str) -> Option<(&Plans, &MessagePlan)> {
        let (_, name) = type_url.rsplit_once('/')?;
        if let Some(index) = self.by_name.get(name) {
            return Some((self, &self.messages[*index]));
        }
        self.pool.get_message_by_name(name)?;
        let compile = || Box::new(compile::plans(&self.pool, self.pool.all_messages()));
        let plans = self.whole_pool.get_or_init(compile);
        Some((plans, &plans.messages[*plans.by_name.get(name)?]))
    }
}

pub struct MessagePlan {
    pub name: String,
    pub shape: Shape,
    /// In the order of their numbers.
    pub fields: Vec<FieldPlan>,
    pub oneofs: usize,
    /// The index in `fields` of each small field number; out of range where there is no field.
    dense: Vec<u16>,
    names: PerDialect<Names<usize>>,
}

impl MessagePlan {
    #[inline]
    pub fn by_number(&self, number: u32) -> Option<&FieldPlan> {
        let index = match self.dense.get(number as usize) {
            Some(index) => usize::from(*index),
            None => self.fields.binary_search_by_key(&number, |field| field.tag.number).ok()?,
        };
        self.fields.get(index)
    }

    /// The field that a key of JSON input stands for.
    pub fn by_key(&self, dialect: Dialect, key: &str) -> Option<&FieldPlan> {
        self.fields.get(self.names[dialect].get(key)?)
    }

    /// The field with this name in the proto file.
    pub fn by_name(&self, name: &str) -> Option<&FieldPlan> {
        self.fields.iter().find(|field| field.name == name)
    }
}

pub struct FieldPlan {
    pub name: String,
    /// The field's place in its message's `fields`.
    pub index: usize,
    /// The tag of one value that is not packed.
    pub tag: Tag,
    pub kind: Kind,
    pub cardinality: Cardinality,
    /// The oneof that it is in, not counting the one that `optional` makes up.
    pub oneof: Option<usize>,
    /// Whether JSON `null` is a value of the field, rather than the lack of one.
    pub holds_null: bool,
    /// Whether REST output shows the fields of this message in its place.
    pub flatten: bool,
    /// `"name":`
    pub key: PerDialect<Snippet>,
    /// The JSON value of the field when the message lacks it.
    pub unset: PerDialect<Box<[u8]>>,
    /// `"name":0,` or nothing: what REST output shows when the message lacks the field.
    pub unset_member: Box<[u8]>,
}

impl FieldPlan {
    pub fn is_single(&self) -> bool {
        matches!(self.cardinality, Cardinality::Implicit | Cardinality::Optional)
    }

    /// Whether a record of this wire type is a packed run of the field's values.
    #[inline]
    pub fn is_packed_as(&self, wire: WireType) -> bool {
        wire == WireType::Delimited
            && matches!(self.tag.wire, WireType::Varint | WireType::Fixed32 | WireType::Fixed64)
            && !self.is_single()
    }
}

/// Text that is written often. It is padded, since a copy of a fixed size needs no call to `memcpy`.
pub struct Snippet {
    padded: Box<[[u8; 16]]>,
    len: usize,
}

impl Snippet {
    fn new(mut text: Vec<u8>) -> Self {
        let len = text.len();
        text.resize(len.next_multiple_of(16), 0);
        Self { padded: text.as_chunks().0.into(), len }
    }

    #[inline(always)]
    pub fn write(&self, out: &mut Vec<u8>) {
        let end = out.len() + self.len;
        for chunk in &self.padded {
            out.extend_from_slice(chunk);
        }
        out.truncate(end);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cardinality {
    /// One value, where zero is the same as none.
    Implicit,
    /// One value or none.
    Optional,
    List {
        packed: bool,
    },
    Map,
}

pub struct EnumPlan {
    /// Whether this is `google.protobuf.NullValue`.
    pub is_null: bool,
    /// Each number with its JSON, in order.
    values: Vec<(i32, PerDialect<Box<[u8]>>)>,
    pub numbers: PerDialect<Names<i32>>,
    /// Why a name is refused: "must be one of …".
    pub refusal: PerDialect<String>,
}

impl EnumPlan {
    #[inline]
    pub fn json(&self, dialect: Dialect, number: i32) -> Option<&[u8]> {
        // Most enums count up from zero with no gap.
        let (_, json) = match self.values.get(number as usize) {
            Some(value) if value.0 == number => value,
            _ => &self.values[self.values.binary_search_by_key(&number, |it| it.0).ok()?],
        };
        Some(&json[dialect])
    }
}

pub struct PerDialect<T>([T; 2]);

impl<T> PerDialect<T> {
    fn new(make: impl FnMut(Dialect) -> T) -> Self {
        Self([Dialect::Rest, Dialect::Canonical].map(make))
    }
}

impl<T> Index<Dialect> for PerDialect<T> {
    type Output = T;

    #[inline]
    fn index(&self, dialect: Dialect) -> &T {
        &self.0[dialect as usize]
    }
}

/// A table of names, sorted by length first so that most steps of a search compare no text.
pub struct Names<T>(Vec<(String, T)>);

impl<T: Copy> Names<T> {
    /// Where a name is listed twice, the first wins.
    fn new(mut names: Vec<(String, T)>) -> Self {
        names.sort_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));
        names.dedup_by(|(a, _), (b, _)| a == b);
        Self(names)
    }

    pub fn get(&self, name: &str) -> Option<T> {
        let found = self.0.binary_search_by_key(&(name.len(), name), |(it, _)| (it.len(), it));
        Some(self.0[found.ok()?].1)
    }
}
