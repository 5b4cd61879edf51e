//! Reads a message as another edition of its type, matching fields and enum values by name.
//!
//! A folder may hold its own copy of our options, with fewer fields, other numbers or other
//! integer types. Read by number, its `scope` could pass for our `public`.

use prost_reflect::{DynamicMessage, Kind, MessageDescriptor, Value};

/// What `target` has no place for is left out.
pub fn convert(source: &DynamicMessage, target: MessageDescriptor) -> DynamicMessage {
    let mut message = DynamicMessage::new(target.clone());
    for (from, value) in source.fields() {
        let Some(to) = target.get_field_by_name(from.name()) else { continue };
        let one = |value| convert_value(value, &from.kind(), &to.kind());
        let value = match value {
            Value::List(items) => Some(Value::List(items.iter().filter_map(one).collect())),
            value if to.is_list() => one(value).map(|item| Value::List(vec![item])),
            value => one(value),
        };
        if let Some(value) = value.filter(|value| value.is_valid_for_field(&to)) {
            message.set_field(&to, value);
        }
    }
    message
}

fn convert_value(value: &Value, from: &Kind, to: &Kind) -> Option<Value> {
    Some(match to {
        Kind::Message(target) => Value::Message(convert(value.as_message()?, target.clone())),
        Kind::Enum(target) => {
            let value = from.as_enum()?.get_value(value.as_enum_number()?)?;
            Value::EnumNumber(target.get_value_by_name(value.name())?.number())
        }
        Kind::Int32 => Value::I32(integer(value)?.try_into().ok()?),
        Kind::Int64 => Value::I64(integer(value)?.try_into().ok()?),
        Kind::Uint32 => Value::U32(integer(value)?.try_into().ok()?),
        Kind::Uint64 => Value::U64(integer(value)?.try_into().ok()?),
        _ => value.clone(),
    })
}

fn integer(value: &Value) -> Option<i128> {
    match *value {
        Value::I32(number) => Some(number.into()),
        Value::I64(number) => Some(number.into()),
        Value::U32(number) => Some(number.into()),
        Value::U64(number) => Some(number.into()),
        _ => None,
    }
}
