//! From the bytes of a body to the JSON inside them.

use serde::de::{DeserializeSeed, IgnoredAny};

use super::visit::Seed;
use super::{Reader, Target};
use crate::error::InputError;
use crate::plan::Cardinality;

impl<'a> Reader<'a, '_> {
    /// Reads a whole document. A blank one is `{}`, or no value where an object would not do.
    pub fn document(mut self, target: Target<'a>, bytes: &[u8]) -> Result<(), InputError> {
        let mut text = decode(bytes)?;
        if text.trim_ascii_start().is_empty() {
            text = match target {
                Target::Field(field, _) if field.cardinality == Cardinality::Map => "{}",
                Target::Field(field, _) if self.plans.object_of(field).is_none() => return Ok(()),
                _ => "{}",
            };
        }
        let mut json = serde_json::Deserializer::from_str(text);
        let read = Seed(&mut self, target).deserialize(&mut json).and_then(|()| json.end());
        read.map_err(|stopped| match self.error {
            None => not_json(&stopped),
            Some(error @ InputError::Malformed(_)) => error,
            // Broken JSON is the cause to name, even where a wrong field comes before the break.
            Some(error) => {
                serde_json::from_str::<IgnoredAny>(text).err().as_ref().map_or(error, not_json)
            }
        })
    }
}

/// serde_json's syntax errors give a place, and none of the text.
fn not_json(error: &serde_json::Error) -> InputError {
    InputError::Malformed(format!("The body is not valid JSON: {error}."))
}

fn decode(bytes: &[u8]) -> Result<&str, InputError> {
    // JSON starts with an ASCII character, so a wider encoding shows even with no byte order mark.
    let encoding = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "UTF-32",
        [1..0x80, 0, 0, 0, ..] | [0, 0, 0, 1..0x80, ..] => "UTF-32",
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [1..0x80, 0, ..] | [0, 1..0x80, ..] => "UTF-16",
        _ => {
            let text = str::from_utf8(bytes).map_err(|error| {
                InputError::Malformed(format!(
                    "The body is not valid UTF-8 at byte {}. Send it as UTF-8.",
                    error.valid_up_to()
                ))
            })?;
            return Ok(text.strip_prefix('\u{feff}').unwrap_or(text));
        }
    };
    Err(InputError::Malformed(format!("The body is encoded as {encoding}. Send it as UTF-8.")))
}
