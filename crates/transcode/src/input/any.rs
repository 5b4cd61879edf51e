//! `google.protobuf.Any`. Its `@type` may come last, so its text is read twice.

use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::visit::{Expect, Expected, Key, Seed};
use super::{Reader, Target};
use crate::error::InputError;
use crate::field_set::FieldSet;
use crate::plan::{MessagePlan, Shape};
use crate::wire::Encode;

impl<'a> Reader<'a, '_> {
    pub(super) fn any<'de, D: Deserializer<'de>>(
        &mut self,
        plan: &MessagePlan,
        json: D,
    ) -> Result<(), D::Error> {
        let text = <&RawValue>::deserialize(json)?.get();
        if !text.starts_with('{') {
            return Err(self.fail(InputError::invalid("must be an object")));
        }
        self.any_object(plan, text).map_err(de::Error::custom)
    }

    fn any_object(&mut self, any: &MessagePlan, text: &str) -> serde_json::Result<()> {
        let Members(members) = serde_json::from_str(text)?;
        if members.is_empty() {
            return self.nested(|_| Ok(()));
        }
        let type_url =
            sole(&members, "@type").map_err(|error| self.fail::<serde_json::Error>(error))?;
        let outer = self.plans;
        let found = serde_json::from_str(type_url.get())
            .ok()
            .and_then(|Key(url)| Some((outer.payload(&url)?, url)));
        let Some(((plans, plan), type_url)) = found else {
            let error = InputError::invalid("must be the URL of a known message type");
            return Err(self.fail(error.within("@type")));
        };

        self.out.put_bytes_field(any.fields[0].tag.number, type_url.as_bytes());
        let open = self.out.open(any.fields[1].tag);
        self.plans = plans;
        if plan.shape.is_inline_in_any() {
            let mut json = serde_json::Deserializer::from_str(text);
            json.deserialize_any(Expect(self, Expected::TypedObject(plan)))?;
        } else {
            self.nested(|reader| reader.any_value(plan, &members))?;
        }
        self.plans = outer;
        self.out.close(open);
        Ok(())
    }

    /// Reads a well-known type, which stands under `value`.
    fn any_value(
        &mut self,
        plan: &'a MessagePlan,
        members: &[(Key<'_>, &RawValue)],
    ) -> serde_json::Result<()> {
        if let Some((Key(key), _)) =
            members.iter().find(|(Key(it), _)| it != "@type" && it != "value")
        {
            return Err(self.fail(InputError::unknown().within(key)));
        }
        // Implementations differ on whether an `Empty` has a `value`.
        if plan.shape == Shape::Empty && members.len() == 1 {
            return Ok(());
        }
        let value =
            sole(members, "value").map_err(|error| self.fail::<serde_json::Error>(error))?;
        Seed(self, Target::Message(plan, FieldSet::EMPTY))
            .deserialize(&mut serde_json::Deserializer::from_str(value.get()))
            .inspect_err(|_| self.locate(|error| error.within("value")))
    }
}

/// The value of a key that must be there exactly once.
fn sole<'de>(members: &[(Key<'_>, &'de RawValue)], key: &str) -> Result<&'de RawValue, InputError> {
    let mut found = members.iter().filter(|(Key(it), _)| it == key);
    match (found.next(), found.next()) {
        (Some((_, value)), None) => Ok(value),
        (Some(_), Some(_)) => Err(InputError::given_twice().within(key)),
        (None, _) => Err(InputError::invalid("is required").within(key)),
    }
}

/// An object's members, with their values unread.
struct Members<'de>(Vec<(Key<'de>, &'de RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<Self, A::Error> {
        while let Some(member) = members.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
