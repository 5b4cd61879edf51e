//! The types that a field can have, and the ways that JSON shows a message.

use std::ops::RangeInclusive;

use crate::wire::WireType;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Integer(Integer),
    Float,
    Double,
    Bool,
    String,
    Bytes,
    /// An index into `Plans::enums`.
    Enum(usize),
    /// An index into `Plans::messages`.
    Message(usize),
}

/// An integer type, apart from its wire type: `fixed32` is `U32`, and `sfixed64` is `I64`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Integer {
    I32,
    I64,
    U32,
    U64,
    Zigzag32,
    Zigzag64,
}

impl Integer {
    pub fn is_64_bit(self) -> bool {
        matches!(self, Self::I64 | Self::U64 | Self::Zigzag64)
    }

    pub fn range(self) -> RangeInclusive<i128> {
        match self {
            Self::I32 | Self::Zigzag32 => i32::MIN.into()..=i32::MAX.into(),
            Self::I64 | Self::Zigzag64 => i64::MIN.into()..=i64::MAX.into(),
            Self::U32 => 0..=u32::MAX.into(),
            Self::U64 => 0..=u64::MAX.into(),
        }
    }

    /// A 32-bit type drops the high bits, as every protobuf decoder does.
    #[inline]
    pub fn decode(self, bits: u64) -> i128 {
        let unzigzag = |bits: u64| (bits >> 1) as i64 ^ -((bits & 1) as i64);
        match self {
            Self::I32 => (bits as i32).into(),
            Self::I64 => (bits as i64).into(),
            Self::U32 => (bits as u32).into(),
            Self::U64 => bits.into(),
            Self::Zigzag32 => unzigzag((bits as u32).into()).into(),
            Self::Zigzag64 => unzigzag(bits).into(),
        }
    }

    /// The bits of a value within `range`.
    pub fn encode(self, value: i128) -> u64 {
        match self {
            Self::Zigzag32 | Self::Zigzag64 => (value << 1 ^ value >> 127) as u64,
            _ => value as u64,
        }
    }
}

pub fn wire_type(kind: &prost_reflect::Kind) -> WireType {
    use prost_reflect::Kind as K;
    match kind {
        K::Double | K::Fixed64 | K::Sfixed64 => WireType::Fixed64,
        K::Float | K::Fixed32 | K::Sfixed32 => WireType::Fixed32,
        K::String | K::Bytes | K::Message(_) => WireType::Delimited,
        _ => WireType::Varint,
    }
}

/// How JSON shows a message.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// An object with a key for each field.
    Object,
    /// An object too, except as a whole HTTP body or a part of a form.
    HttpBody,
    /// An object too, except that an `Any` holds it under `value`.
    Empty,
    /// Its only field: a wrapper such as `Int32Value`, a `Struct` or a `ListValue`.
    Transparent,
    /// Whichever field is set.
    Value,
    Any,
    Timestamp,
    Duration,
    FieldMask,
}

impl Shape {
    /// The seconds of a `Timestamp`: the years 1 to 9999.
    pub const TIMESTAMP_SECONDS: RangeInclusive<i64> = -62_135_596_800..=253_402_300_799;
    /// The seconds of a `Duration`, either way: ten thousand years.
    pub const MAX_DURATION_SECONDS: u64 = 315_576_000_000;

    /// A type that has a well-known name but not its number of fields is an ordinary object, so
    /// code that matches on a shape may index those fields.
    pub fn of(name: &str, fields: usize) -> Shape {
        match (name.strip_prefix("google.protobuf."), fields) {
            (Some("Empty"), 0) => Self::Empty,
            (Some("Value"), 6) => Self::Value,
            (Some("Any"), 2) => Self::Any,
            (Some("Timestamp"), 2) => Self::Timestamp,
            (Some("Duration"), 2) => Self::Duration,
            (Some("FieldMask"), 1) => Self::FieldMask,
            (
                Some(
                    "Struct" | "ListValue" | "BoolValue" | "StringValue" | "BytesValue"
                    | "FloatValue" | "DoubleValue" | "Int32Value" | "Int64Value" | "UInt32Value"
                    | "UInt64Value",
                ),
                1,
            ) => Self::Transparent,
            _ if name == "google.api.HttpBody" => Self::HttpBody,
            _ => Self::Object,
        }
    }

    pub fn is_object(self) -> bool {
        matches!(self, Self::Object | Self::HttpBody | Self::Empty)
    }

    /// Whether an `Any` shows this message's fields beside `@type`, rather than under `value`.
    pub fn is_inline_in_any(self) -> bool {
        matches!(self, Self::Object | Self::HttpBody)
    }
}
