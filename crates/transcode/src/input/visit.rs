//! The reader's side of serde.
//!
//! `Expect` answers every JSON type itself, because serde's "invalid type" error quotes the value.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::text::{self, Syntax};
use super::{Reader, Target};
use crate::codec::Dialect;
use crate::error::InputError;
use crate::field_set::FieldSet;
use crate::plan::{FieldPlan, Kind, MessagePlan, Plans};
use crate::wire::Encode;

// The fields of `google.protobuf.Value`, by index.
const NULL: usize = 0;
const NUMBER: usize = 1;
const STRING: usize = 2;
const BOOL: usize = 3;
const STRUCT: usize = 4;
const LIST: usize = 5;

/// Reads the next value as a target.
pub struct Seed<'r, 'a, 'o>(pub &'r mut Reader<'a, 'o>, pub Target<'a>);

impl<'de> DeserializeSeed<'de> for Seed<'_, '_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        let Seed(reader, target) = self;
        match target {
            Target::Message(plan, reserved) => reader.message(plan, reserved, json),
            Target::Field(field, reserved) if field.holds_null => {
                reader.item(field, reserved, json)
            }
            Target::Field(field, reserved) => {
                json.deserialize_option(Nullable(reader, field, reserved))
            }
            Target::Item(field) => reader.item(field, FieldSet::EMPTY, json),
            Target::Packed(field) => reader.scalar(field, json),
        }
    }
}

struct Nullable<'r, 'a, 'o>(&'r mut Reader<'a, 'o>, &'a FieldPlan, &'a FieldSet);

impl<'de> Visitor<'de> for Nullable<'_, '_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value or null")
    }

    fn visit_none<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_some<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        self.0.field(self.1, self.2, json)
    }
}

#[derive(Clone, Copy)]
pub enum Expected<'a> {
    Object(&'a MessagePlan, &'a FieldSet),
    /// An object that has `@type` beside the message's fields.
    TypedObject(&'a MessagePlan),
    List(&'a FieldPlan),
    Map(&'a FieldPlan),
    Scalar(&'a FieldPlan),
    /// A message that is spelled as a string.
    Text(&'a MessagePlan),
    /// A `google.protobuf.Value`.
    Anything(&'a MessagePlan),
}

impl Expected<'_> {
    /// The error for a value of another JSON type.
    pub fn refusal(self, plans: &Plans, dialect: Dialect) -> InputError {
        match self {
            Self::List(_) => InputError::invalid("must be a list"),
            Self::Scalar(field) => text::scalar_refusal(plans, field.kind, dialect),
            Self::Text(plan) => text::message_refusal(plan.shape),
            _ => InputError::invalid("must be an object"),
        }
    }
}

/// Reads the next value, which must be of the expected type.
pub struct Expect<'r, 'a, 'o>(pub &'r mut Reader<'a, 'o>, pub Expected<'a>);

impl<'a, 'o> Expect<'_, 'a, 'o> {
    fn refuse<E: de::Error>(self) -> Result<(), E> {
        Err(self.0.fail(self.1.refusal(self.0.plans, self.0.dialect)))
    }

    fn put<E>(self, field: &FieldPlan, bits: u64) -> Result<(), E> {
        if let Expected::Anything(_) = self.1 {
            self.0.out.put_tag(field.tag);
        }
        self.0.out.put_bits(field.tag.wire, bits);
        Ok(())
    }

    /// Reads into the only field of a `Value`'s `Struct` or `ListValue`.
    fn collection<E: de::Error>(
        self,
        field: &FieldPlan,
        read: impl FnOnce(&mut Reader<'a, 'o>, &'a FieldPlan) -> Result<(), E>,
    ) -> Result<(), E> {
        let inner = self.0.plans.message_of(field).and_then(|plan| plan.fields.first());
        let Some(inner) = inner else { return self.refuse() };
        let open = self.0.out.open(field.tag);
        self.0.nested(|reader| read(reader, inner))?;
        self.0.out.close(open);
        Ok(())
    }
}

impl<'de> Visitor<'de> for Expect<'_, '_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        let is_null = |kind| matches!(kind, Kind::Enum(index) if self.0.plans.enums[index].is_null);
        match self.1 {
            Expected::Anything(plan) => self.put(&plan.fields[NULL], 0),
            Expected::Scalar(field) if is_null(field.kind) => self.put(field, 0),
            _ => self.refuse(),
        }
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<(), E> {
        match self.1 {
            Expected::Anything(plan) => self.put(&plan.fields[BOOL], value.into()),
            Expected::Scalar(field) if field.kind == Kind::Bool => self.put(field, value.into()),
            _ => self.refuse(),
        }
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<(), E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<(), E> {
        self.visit_f64(value as f64)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        match self.1 {
            Expected::Anything(plan) => self.put(&plan.fields[NUMBER], value.to_bits()),
            Expected::Scalar(field @ FieldPlan { kind: Kind::Enum(_), .. })
                if self.0.dialect == Dialect::Canonical && f64::from(value as i32) == value =>
            {
                self.put(field, value as i64 as u64)
            }
            _ => self.refuse(),
        }
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<(), E> {
        match self.1 {
            Expected::Scalar(field) if field.kind != Kind::Bool => self.0.scalar_text(field, value),
            Expected::Text(plan) => {
                text::message(plan, value, Syntax::Json(self.0.dialect), self.0.out)
                    .map_err(|error| self.0.fail(error))
            }
            Expected::Anything(plan) => {
                self.0.out.put_bytes_field(plan.fields[STRING].tag.number, value.as_bytes());
                Ok(())
            }
            _ => self.refuse(),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<(), A::Error> {
        match self.1 {
            Expected::List(field) => self.0.nested(|reader| reader.list(field, items)),
            Expected::Anything(plan) => {
                self.collection(&plan.fields[LIST], |reader, values| reader.list(values, items))
            }
            _ => self.refuse(),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, members: A) -> Result<(), A::Error> {
        match self.1 {
            Expected::Object(plan, reserved) => {
                self.0.nested(|reader| reader.object(plan, reserved, None, members))
            }
            Expected::TypedObject(plan) => {
                self.0.nested(|reader| reader.object(plan, FieldSet::EMPTY, Some("@type"), members))
            }
            Expected::Map(field) => self.0.nested(|reader| reader.map(field, members)),
            Expected::Anything(plan) => {
                self.collection(&plan.fields[STRUCT], |reader, fields| reader.map(fields, members))
            }
            _ => self.refuse(),
        }
    }
}

/// A string that is copied only if it has escapes.
pub struct Key<'de>(pub Cow<'de, str>);

impl<'de> Deserialize<'de> for Key<'de> {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        struct KeyVisitor;

        impl<'de> Visitor<'de> for KeyVisitor {
            type Value = Key<'de>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a string")
            }

            fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Key<'de>, E> {
                Ok(Key(Cow::Borrowed(text)))
            }

            fn visit_str<E>(self, text: &str) -> Result<Key<'de>, E> {
                Ok(Key(Cow::Owned(text.to_owned())))
            }
        }

        json.deserialize_str(KeyVisitor)
    }
}
