//! Recognises, from its bytes alone, a request that passes every rule and needs no cleaning.
//!
//! Most requests are like that, and decoding one by reflection costs ten times as much. This never
//! refuses a request: whatever it is unsure of gets the full check, which alone words the errors.

use prost::Message;
use prost::encoding::{WireType, decode_key, decode_varint};
use prost_reflect::{FieldDescriptor, Kind, Value};

use super::field::FieldCheck;
use super::{Validator, formats};

const MAX_DEPTH: usize = 16;

/// How a field's values are encoded.
pub(super) struct Layout {
    number: u32,
    is_list: bool,
    /// Whether a zero on the wire is a value, as opposed to a field that was left out.
    keeps_zero: bool,
    item: Item,
}

enum Item {
    Text,
    Bytes,
    Varint(fn(u64) -> Value),
    Timestamp,
    /// By its full name.
    Message(String),
    /// Maps, oneofs and the rarer numbers.
    Other,
}

impl Layout {
    pub fn of(field: &FieldDescriptor) -> Self {
        let in_oneof = field.containing_oneof().is_some_and(|oneof| oneof.fields().len() > 1);
        let item = match field.kind() {
            _ if in_oneof || field.is_map() || field.is_group() => Item::Other,
            Kind::String => Item::Text,
            Kind::Bytes => Item::Bytes,
            Kind::Bool => Item::Varint(|bits| Value::Bool(bits != 0)),
            Kind::Int32 => Item::Varint(|bits| Value::I32(bits as i32)),
            Kind::Int64 => Item::Varint(|bits| Value::I64(bits as i64)),
            Kind::Uint32 => Item::Varint(|bits| Value::U32(bits as u32)),
            Kind::Uint64 => Item::Varint(Value::U64),
            Kind::Enum(_) => Item::Varint(|bits| Value::EnumNumber(bits as i32)),
            Kind::Message(it) if it.full_name() == formats::TIMESTAMP => Item::Timestamp,
            Kind::Message(it) => Item::Message(it.full_name().to_owned()),
            _ => Item::Other,
        };
        let is_list = field.is_list();
        let keeps_zero = is_list || field.supports_presence();
        Self { number: field.number(), is_list, keeps_zero, item }
    }
}

impl Validator {
    /// Whether the full check would pass the request, and change nothing in it.
    pub(super) fn is_clean(&self, bytes: &[u8]) -> bool {
        let name = self.root.full_name();
        name != formats::TIMESTAMP && self.clean_message(name, bytes, 0).is_some()
    }

    fn clean_message(&self, name: &str, mut bytes: &[u8], depth: usize) -> Option<()> {
        let checks = self.checks.get(name).filter(|all| all.len() <= 64 && depth < MAX_DEPTH)?;
        let mut seen = 0_u64;
        while !bytes.is_empty() {
            let key @ (number, wire) = decode_key(&mut bytes).ok()?;
            let index = checks.iter().position(|check| check.layout.number == number)?;
            // A field that comes again would be replaced, merged or added to.
            passes(seen & (1 << index) == 0)?;
            seen |= 1 << index;
            let check = &checks[index];
            self.clean_item(check, wire, &mut bytes, depth)?;
            if check.layout.is_list {
                let (mut items, mut ahead) = (1, bytes);
                while !ahead.is_empty() && decode_key(&mut ahead).ok()? == key {
                    self.clean_item(check, wire, &mut ahead, depth)?;
                    (items, bytes) = (items + 1, ahead);
                }
                check.check_length(items, "item").ok()?;
            }
        }
        let mut left_out = checks.iter().enumerate().filter(|(index, _)| seen & (1 << index) == 0);
        passes(left_out.all(|(_, check)| !check.rules.required && check.default.is_none()))
    }

    fn clean_item(
        &self,
        check: &FieldCheck,
        wire: WireType,
        bytes: &mut &[u8],
        depth: usize,
    ) -> Option<()> {
        let Layout { is_list, keeps_zero, item, .. } = &check.layout;
        let first = decode_varint(bytes).ok()?;
        // A 32-bit field drops the high bits, and may be zero without them.
        passes(*keeps_zero || first as u32 != 0)?;
        if let Item::Varint(value) = item {
            return passes(wire == WireType::Varint && check.clean_item(&mut value(first)).is_ok());
        }
        passes(wire == WireType::LengthDelimited)?;
        let payload = bytes.split_off(..usize::try_from(first).ok()?)?;
        match item {
            Item::Text => {
                let text = str::from_utf8(payload).ok().filter(|text| self.nul.allows(text))?;
                passes(check.cleaned_text(text).ok()? == text)?;
                passes(*is_list || check.check_length(text.chars().count(), "character").is_ok())
            }
            Item::Bytes => passes(*is_list || check.check_length(payload.len(), "byte").is_ok()),
            Item::Timestamp => {
                let time = prost_types::Timestamp::decode(payload).ok()?;
                formats::check_time(time.seconds, time.nanos).ok()
            }
            Item::Message(name) => self.clean_message(name, payload, depth + 1),
            Item::Varint(_) | Item::Other => None,
        }
    }
}

fn passes(condition: bool) -> Option<()> {
    condition.then_some(())
}
