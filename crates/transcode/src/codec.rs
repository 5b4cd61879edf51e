//! Conversion of one message type.

use std::fmt;
use std::sync::{Arc, OnceLock};

use prost_reflect::MessageDescriptor;

use crate::error::{InputError, OutputError};
use crate::field_set::FieldSet;
use crate::input::{Reader, Target};
use crate::output;
use crate::plan::Plans;

/// A way of spelling a message in JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Our REST style: proto field names, short lower-case enum names, every integer a number,
    /// every field written out, and timestamps in milliseconds.
    Rest,
    /// The protobuf JSON mapping, which Connect uses.
    Canonical,
}

/// Converts one message type, and all that it reaches. Clones share one plan, which the first
/// conversion compiles, so that routes which are never called take little memory.
#[derive(Clone)]
pub struct Codec {
    message: MessageDescriptor,
    plans: Arc<OnceLock<Plans>>,
}

impl Codec {
    pub fn new(message: &MessageDescriptor) -> Codec {
        Codec { message: message.clone(), plans: Arc::default() }
    }

    pub(crate) fn plans(&self) -> &Plans {
        self.plans.get_or_init(|| Plans::of(&self.message))
    }

    /// Reads a JSON document. A UTF-8 byte order mark is skipped, and a blank document is `{}`.
    pub fn json_to_proto(&self, dialect: Dialect, json: &[u8]) -> Result<Vec<u8>, InputError> {
        let mut out = Vec::with_capacity(json.len());
        let target = Target::Message(self.plans().root(), FieldSet::EMPTY);
        Reader::new(self.plans(), dialect, &mut out).document(target, json)?;
        Ok(out)
    }

    /// Writes JSON with fields in the order of their numbers and maps in the order of their keys.
    pub fn proto_to_json(&self, dialect: Dialect, proto: &[u8]) -> Result<Vec<u8>, OutputError> {
        output::to_json(self.plans(), dialect, None, proto)
    }
}

impl fmt::Debug for Codec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Codec").field(&self.message.full_name()).finish()
    }
}
