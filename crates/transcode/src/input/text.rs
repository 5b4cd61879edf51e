//! Values that are spelled as one piece of text: in JSON, a path, a query or a form.

use std::borrow::Cow;
use std::str::FromStr;

use base64::Engine;
use base64::alphabet::STANDARD;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::number::Decimal;
use super::time;
use crate::codec::Dialect;
use crate::error::InputError;
use crate::plan::{FieldPlan, Integer, Kind, MessagePlan, Plans, Shape};
use crate::wire::Encode;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_allow_trailing_bits(true)
        .with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// Where the text comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Json(Dialect),
    /// A path, a query or a form. It is REST's spelling, allowing for what URLs do to text.
    Parameter,
}

impl Syntax {
    fn dialect(self) -> Dialect {
        match self {
            Self::Json(dialect) => dialect,
            Self::Parameter => Dialect::Rest,
        }
    }
}

/// Writes one value of a field that is not a message, with no tag.
pub fn scalar(
    plans: &Plans,
    field: &FieldPlan,
    text: &str,
    syntax: Syntax,
    out: &mut Vec<u8>,
) -> Result<(), InputError> {
    let refusal = || scalar_refusal(plans, field.kind, syntax.dialect());
    let bits = match field.kind {
        Kind::String => {
            out.put_delimited(text.as_bytes());
            return Ok(());
        }
        Kind::Bytes => {
            out.put_delimited(&base64(text, syntax).ok_or_else(refusal)?);
            return Ok(());
        }
        Kind::Integer(kind) => {
            let value = Decimal::parse(text).and_then(|number| number.integer());
            Some(within_range(kind, value.ok_or_else(refusal)?)?)
        }
        Kind::Float => float::<f32>(text, syntax)?.map(|value| value.to_bits().into()),
        Kind::Double => float::<f64>(text, syntax)?.map(f64::to_bits),
        Kind::Bool => boolean(text, syntax).map(u64::from),
        Kind::Enum(index) => {
            plans.enums[index].numbers[syntax.dialect()].get(text).map(|number| number as u64)
        }
        Kind::Message(_) => None,
    };
    out.put_bits(field.tag.wire, bits.ok_or_else(refusal)?);
    Ok(())
}

/// Writes the fields of a `Timestamp`, a `Duration` or a `FieldMask`.
pub fn message(
    plan: &MessagePlan,
    text: &str,
    syntax: Syntax,
    out: &mut Vec<u8>,
) -> Result<(), InputError> {
    let time = match plan.shape {
        Shape::Timestamp => time::timestamp(text, syntax),
        Shape::Duration => time::duration(text),
        Shape::FieldMask => return field_mask(&plan.fields[0], text, syntax.dialect(), out),
        _ => None,
    };
    let (seconds, nanos) = time.ok_or_else(|| message_refusal(plan.shape))?;
    for (field, value) in plan.fields.iter().zip([seconds, nanos.into()]) {
        if value != 0 {
            out.put_tag(field.tag);
            out.put_varint(value as u64);
        }
    }
    Ok(())
}

#[cold]
pub fn scalar_refusal(plans: &Plans, kind: Kind, dialect: Dialect) -> InputError {
    InputError::invalid(match kind {
        Kind::Integer(_) => "must be a whole number",
        Kind::Float | Kind::Double => "must be a number",
        Kind::Bool => "must be true or false",
        Kind::String => "must be a string",
        Kind::Bytes => "must be a base64 string",
        Kind::Enum(index) => &plans.enums[index].refusal[dialect],
        Kind::Message(_) => "must be an object",
    })
}

#[cold]
pub fn message_refusal(shape: Shape) -> InputError {
    InputError::invalid(match shape {
        Shape::Timestamp => {
            "must be an RFC 3339 date and time with a zone, such as 2026-01-31T09:30:00Z"
        }
        Shape::Duration => "must be a duration in seconds, such as 1.5s",
        Shape::FieldMask => "must be a string of field names separated by commas",
        _ => "must be an object",
    })
}

fn within_range(kind: Integer, value: i128) -> Result<u64, InputError> {
    let range = kind.range();
    if range.contains(&value) {
        return Ok(kind.encode(value));
    }
    Err(InputError::invalid(format!("must be between {} and {}", range.start(), range.end())))
}

/// Only canonical JSON has names for the values that are not finite.
fn float<F>(text: &str, syntax: Syntax) -> Result<Option<F>, InputError>
where
    F: FromStr + Into<f64> + Copy,
{
    if syntax.dialect() == Dialect::Canonical && matches!(text, "NaN" | "Infinity" | "-Infinity") {
        return Ok(text.parse().ok());
    }
    match Decimal::parse(text).and_then(|_| text.parse::<F>().ok()) {
        Some(value) if value.into().is_infinite() => Err(InputError::invalid("is out of range")),
        value => Ok(value),
    }
}

fn boolean(text: &str, syntax: Syntax) -> Option<bool> {
    match syntax {
        Syntax::Json(_) => text.parse().ok(),
        Syntax::Parameter if text == "1" || text.eq_ignore_ascii_case("true") => Some(true),
        Syntax::Parameter if text == "0" || text.eq_ignore_ascii_case("false") => Some(false),
        Syntax::Parameter => None,
    }
}

/// Takes either alphabet, padded or not. REST also takes the wrapped lines that `base64` prints.
fn base64(text: &str, syntax: Syntax) -> Option<Vec<u8>> {
    BASE64.decode(text).ok().or_else(|| {
        let standard = text.bytes().filter_map(|byte| match byte {
            b'-' => Some(b'+'),
            b'_' => Some(b'/'),
            b' ' if syntax == Syntax::Parameter => Some(b'+'),
            b'\r' | b'\n' if syntax.dialect() == Dialect::Rest => None,
            _ => Some(byte),
        });
        BASE64.decode(standard.collect::<Vec<_>>()).ok()
    })
}

fn field_mask(
    paths: &FieldPlan,
    text: &str,
    dialect: Dialect,
    out: &mut Vec<u8>,
) -> Result<(), InputError> {
    for path in text.split(',').map(str::trim).filter(|path| !path.is_empty()) {
        let path = match dialect {
            Dialect::Rest => Cow::Borrowed(path),
            Dialect::Canonical if path.contains('_') => {
                return Err(InputError::invalid("must name its fields in lowerCamelCase"));
            }
            Dialect::Canonical => Cow::Owned(snake_case(path)),
        };
        out.put_bytes_field(paths.tag.number, path.as_bytes());
    }
    Ok(())
}

fn snake_case(path: &str) -> String {
    let mut snake = String::with_capacity(path.len() + 4);
    for letter in path.chars() {
        if letter.is_ascii_uppercase() {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}
