//! JSON to protobuf.
//!
//! serde_json parses, and the reader writes protobuf as each value goes by. serde's errors carry
//! only text, so the reader keeps the real one, and each level adds its key to it on the way out.

mod any;
mod document;
mod number;
pub mod text;
mod time;
mod visit;

use std::borrow::Cow;
use std::collections::HashSet;

use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess};
use serde_json::value::RawValue;

use self::text::Syntax;
use self::visit::{Expect, Expected, Key, Seed};
use crate::MAX_DEPTH;
use crate::codec::Dialect;
use crate::error::InputError;
use crate::field_set::FieldSet;
use crate::plan::{Cardinality, FieldPlan, Kind, MessagePlan, Plans, Shape};
use crate::wire::{Encode, Tag, WireType};

/// What a JSON value is read as. A `FieldSet` holds the fields inside it that it may not set.
#[derive(Clone, Copy)]
pub enum Target<'a> {
    /// The fields of a message, with no tag around them.
    Message(&'a MessagePlan, &'a FieldSet),
    /// A whole field, which `null` leaves unset.
    Field(&'a FieldPlan, &'a FieldSet),
    /// One value of a field, with its tag.
    Item(&'a FieldPlan),
    /// One value of a packed list.
    Packed(&'a FieldPlan),
}

pub struct Reader<'a, 'o> {
    plans: &'a Plans,
    dialect: Dialect,
    out: &'o mut Vec<u8>,
    depth: usize,
    /// A stack with a slot for each field and each oneof of every open object.
    seen: Vec<Option<&'a FieldPlan>>,
    /// Where wanted, the fields that the outermost object named.
    keys: Option<&'o mut Vec<&'a FieldPlan>>,
    error: Option<InputError>,
}

impl<'a, 'o> Reader<'a, 'o> {
    pub fn new(plans: &'a Plans, dialect: Dialect, out: &'o mut Vec<u8>) -> Self {
        Self { plans, dialect, out, depth: 0, seen: Vec::new(), keys: None, error: None }
    }

    /// Notes each field that the outermost object names, even with `null`.
    pub fn noting_keys(self, keys: &'o mut Vec<&'a FieldPlan>) -> Self {
        Self { keys: Some(keys), ..self }
    }

    /// Counts levels that lie around the document towards the limit on nesting.
    pub fn at_depth(self, depth: usize) -> Self {
        Self { depth, ..self }
    }

    fn message<'de, D: Deserializer<'de>>(
        &mut self,
        plan: &'a MessagePlan,
        reserved: &'a FieldSet,
        json: D,
    ) -> Result<(), D::Error> {
        let expected = match plan.shape {
            Shape::Object | Shape::HttpBody | Shape::Empty => Expected::Object(plan, reserved),
            Shape::Timestamp | Shape::Duration | Shape::FieldMask => Expected::Text(plan),
            Shape::Value => Expected::Anything(plan),
            Shape::Transparent => return self.field(&plan.fields[0], FieldSet::EMPTY, json),
            Shape::Any => return self.any(plan, json),
        };
        json.deserialize_any(Expect(self, expected))
    }

    fn field<'de, D: Deserializer<'de>>(
        &mut self,
        field: &'a FieldPlan,
        reserved: &'a FieldSet,
        json: D,
    ) -> Result<(), D::Error> {
        match field.cardinality {
            Cardinality::List { .. } => json.deserialize_any(Expect(self, Expected::List(field))),
            Cardinality::Map => json.deserialize_any(Expect(self, Expected::Map(field))),
            Cardinality::Implicit | Cardinality::Optional => self.item(field, reserved, json),
        }
    }

    fn item<'de, D: Deserializer<'de>>(
        &mut self,
        field: &'a FieldPlan,
        reserved: &'a FieldSet,
        json: D,
    ) -> Result<(), D::Error> {
        let Some(plan) = self.plans.message_of(field) else {
            self.out.put_tag(field.tag);
            return self.scalar(field, json);
        };
        let open = self.out.open(field.tag);
        self.message(plan, reserved, json)?;
        self.out.close(open);
        Ok(())
    }

    fn scalar<'de, D: Deserializer<'de>>(
        &mut self,
        field: &'a FieldPlan,
        json: D,
    ) -> Result<(), D::Error> {
        if !matches!(field.kind, Kind::Integer(_) | Kind::Float | Kind::Double) {
            return json.deserialize_any(Expect(self, Expected::Scalar(field)));
        }
        // A number is read from its own text: by way of an `f64`, a long one would be rounded.
        let raw = <&RawValue>::deserialize(json)?.get();
        let is_number = raw.starts_with(|first: char| first == '-' || first.is_ascii_digit());
        if is_number {
            return self.scalar_text(field, raw);
        }
        match serde_json::from_str::<Key<'_>>(raw) {
            Ok(Key(text)) if self.dialect == Dialect::Canonical => self.scalar_text(field, &text),
            _ => Err(self.fail(Expected::Scalar(field).refusal(self.plans, self.dialect))),
        }
    }

    fn scalar_text<E: de::Error>(&mut self, field: &FieldPlan, text: &str) -> Result<(), E> {
        text::scalar(self.plans, field, text, Syntax::Json(self.dialect), self.out)
            .map_err(|error| self.fail(error))
    }

    /// Reads an object's members as fields. `skipped` is a key that is not one.
    fn object<'de, A: MapAccess<'de>>(
        &mut self,
        plan: &'a MessagePlan,
        reserved: &'a FieldSet,
        skipped: Option<&str>,
        mut members: A,
    ) -> Result<(), A::Error> {
        let base = self.seen.len();
        self.seen.resize(base + plan.fields.len() + plan.oneofs, None);
        while let Some(Key(key)) = members.next_key()? {
            if skipped == Some(&key) {
                members.next_value::<IgnoredAny>()?;
                continue;
            }
            self.member(plan, reserved, base, &key, &mut members)
                .inspect_err(|_| self.locate(|error| error.within(&key)))?;
        }
        self.seen.truncate(base);
        Ok(())
    }

    fn member<'de, A: MapAccess<'de>>(
        &mut self,
        plan: &'a MessagePlan,
        reserved: &'a FieldSet,
        base: usize,
        key: &str,
        members: &mut A,
    ) -> Result<(), A::Error> {
        let found =
            plan.by_key(self.dialect, key).and_then(|it| Some((it, reserved.inside(&[it])?)));
        let Some((field, inside)) = found else { return Err(self.fail(InputError::unknown())) };
        if self.seen[base + field.index].replace(field).is_some() {
            return Err(self.fail(InputError::given_twice()));
        }
        if let (1, Some(keys)) = (self.depth, &mut self.keys) {
            keys.push(field);
        }
        let start = self.out.len();
        members.next_value_seed(Seed(self, Target::Field(field, inside)))?;
        // A null wrote nothing, and leaves the oneof free.
        if let Some(oneof) = field.oneof
            && self.out.len() > start
        {
            let earlier = self.seen[base + plan.fields.len() + oneof].replace(field);
            if let Some(rival) = earlier.map(|it| it.name.as_str()).or(reserved.rival_of(field)) {
                return Err(self.fail(InputError::rival_of(rival)));
            }
        }
        Ok(())
    }

    fn list<'de, A: SeqAccess<'de>>(
        &mut self,
        field: &'a FieldPlan,
        mut items: A,
    ) -> Result<(), A::Error> {
        let start = self.out.len();
        let packed = field.cardinality == Cardinality::List { packed: true };
        let run = packed.then(|| self.out.open(Tag { wire: WireType::Delimited, ..field.tag }));
        let target = if packed { Target::Packed(field) } else { Target::Item(field) };
        let mut index = 0;
        while let Some(()) = items
            .next_element_seed(Seed(self, target))
            .inspect_err(|_| self.locate(|error| error.within_item(index)))?
        {
            index += 1;
        }
        match run {
            Some(run) if index > 0 => self.out.close(run),
            Some(_) => self.out.truncate(start),
            None => {}
        }
        Ok(())
    }

    fn map<'de, A: MapAccess<'de>>(
        &mut self,
        field: &'a FieldPlan,
        mut entries: A,
    ) -> Result<(), A::Error> {
        let mut keys = HashSet::new();
        while let Some(Key(key)) = entries.next_key()? {
            self.entry(field, &key, &mut keys, &mut entries)
                .inspect_err(|_| self.locate(|error| error.within(&key)))?;
        }
        Ok(())
    }

    #[allow(clippy::ptr_arg, reason = "a borrowed key is kept with no copy")]
    fn entry<'de, A: MapAccess<'de>>(
        &mut self,
        field: &'a FieldPlan,
        key: &Cow<'de, str>,
        keys: &mut HashSet<Cow<'de, [u8]>>,
        entries: &mut A,
    ) -> Result<(), A::Error> {
        let Some([key_field, value_field]) = self.plans.entry_of(field) else {
            return Err(self.fail(InputError::unknown()));
        };
        let open = self.out.open(field.tag);
        self.out.put_tag(key_field.tag);
        let start = self.out.len();
        self.scalar_text(key_field, key)?;
        // Numbers are compared once encoded, since `1` and `1.0` are one key.
        let identity = match (key_field.kind, key) {
            (Kind::String, Cow::Borrowed(key)) => Cow::Borrowed(key.as_bytes()),
            (Kind::String, Cow::Owned(key)) => Cow::Owned(key.clone().into_bytes()),
            _ => Cow::Owned(self.out[start..].to_vec()),
        };
        if !keys.insert(identity) {
            return Err(self.fail(InputError::given_twice()));
        }
        entries.next_value_seed(Seed(self, Target::Item(value_field)))?;
        self.out.close(open);
        Ok(())
    }

    /// Reads the inside of an object or a list.
    fn nested<E: de::Error>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.depth >= MAX_DEPTH {
            return Err(self.fail(InputError::too_deep()));
        }
        self.depth += 1;
        read(self)?;
        self.depth -= 1;
        Ok(())
    }

    /// Keeps the error, and makes one that stops serde.
    #[cold]
    fn fail<E: de::Error>(&mut self, error: InputError) -> E {
        self.error = Some(error);
        E::custom("refused")
    }

    #[cold]
    fn locate(&mut self, place: impl FnOnce(InputError) -> InputError) {
        self.error = self.error.take().map(place);
    }
}
