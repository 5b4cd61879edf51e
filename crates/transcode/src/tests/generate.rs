//! Random valid encodings of any message, as untidy as the wire format allows: fields in any order
//! and any number of times, lists packed or not, and unknown fields between them.

use proptest::collection::vec;
use proptest::prelude::*;
use prost::encoding::{WireType, encode_key, encode_varint};
use prost_reflect::{FieldDescriptor, Kind, MessageDescriptor};

use super::{POOL, descriptor};

const TEXTS: [&str; 10] = [
    "",
    "a",
    "b",
    "plain text, long enough for several words",
    "a quote at the very end\"",
    "back\\slash and more",
    "tab\t\u{0}\u{1f}\u{7f}",
    "ação 🙂 \u{2028}",
    "comma,",
    "5.0",
];
const INTEGERS: [i64; 9] =
    [0, 1, -1, 300, i32::MAX as i64, i32::MIN as i64, (1 << 53) + 1, i64::MAX, i64::MIN];
const FLOATS: [f64; 9] = [0.0, 5.0, -2.5, 0.1, 1e-7, 1e21, f64::NAN, f64::INFINITY, -f64::INFINITY];
const PAYLOADS: [&str; 7] = [
    "test.Everything",
    "test.Scalars",
    "test.Book",
    "google.protobuf.Duration",
    "google.protobuf.Value",
    "google.protobuf.Empty",
    "google.protobuf.Any",
];

/// Which values may appear.
#[derive(Clone, Copy, PartialEq)]
pub enum Values {
    All,
    /// None that REST writes but refuses to read: `NaN`, infinities and enum values with no name.
    RestInput,
}

/// Encodings of `test.Everything`.
pub fn everything(values: Values) -> impl Strategy<Value = Vec<u8>> {
    let untidy = (vec(any::<u64>(), 0..400), Just(false));
    // One fault anywhere has the whole message normalized. Small messages in order have few, and
    // so show whether the writer notices each kind.
    let ascending = (vec(any::<u64>(), 0..40), Just(true));
    prop_oneof![untidy, ascending].prop_map(move |(choices, ascending)| {
        let mut generator = Generator { choices: choices.into_iter(), values, ascending };
        generator.message(&descriptor("Everything"), 0)
    })
}

/// Once its choices run out every one is zero, which ends the message and lets proptest shrink it.
struct Generator {
    choices: std::vec::IntoIter<u64>,
    values: Values,
    ascending: bool,
}

impl Generator {
    fn next(&mut self) -> u64 {
        self.choices.next().unwrap_or(0)
    }

    fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound as u64) as usize
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    fn message(&mut self, message: &MessageDescriptor, depth: usize) -> Vec<u8> {
        let mut out = Vec::new();
        match message.full_name().strip_prefix("google.protobuf.") {
            Some("Timestamp") => {
                let seconds = (self.next() % 315_537_897_600) as i64 - 62_135_596_800;
                let seconds =
                    self.pick(&[0, -1, -62_135_596_800, 253_402_300_799, seconds, seconds]);
                self.time(seconds, 1, &mut out);
            }
            Some("Duration") => {
                let sign = self.pick(&[1, -1]);
                let seconds = self.pick(&[0, 1, 86_400, 315_576_000_000]);
                self.time(sign * seconds, sign, &mut out);
            }
            Some("FieldMask") => {
                for _ in 0..self.below(3) {
                    delimited(1, self.pick(&["id", "book.page_count"]).as_bytes(), &mut out);
                }
            }
            Some("Any") => {
                let name = self.pick(&PAYLOADS);
                let payload = self.message(&POOL.get_message_by_name(name).unwrap(), depth + 1);
                delimited(1, format!("type.googleapis.com/{name}").as_bytes(), &mut out);
                delimited(2, &payload, &mut out);
            }
            _ => self.fields(message, depth, &mut out),
        }
        out
    }

    fn time(&mut self, seconds: i64, sign: i64, out: &mut Vec<u8>) {
        let nanos = sign * self.pick(&[0, 1, 120_000_000, 999_999_000, 999_999_999]);
        for (number, value) in self.pick(&[[(1, seconds), (2, nanos)], [(2, nanos), (1, seconds)]])
        {
            encode_key(number, WireType::Varint, out);
            encode_varint(value as u64, out);
        }
    }

    fn fields(&mut self, message: &MessageDescriptor, depth: usize, out: &mut Vec<u8>) {
        let fields: Vec<_> = message.fields().collect();
        if message.is_map_entry() && self.values == Values::RestInput {
            self.field(&message.map_entry_value_field(), depth, out);
        }
        let most = if depth > 6 { 0 } else { fields.len().min(9) + 1 };
        let mut picked = Vec::new();
        for _ in 0..self.below(most + 1) {
            match self.below(16) {
                1 if message.name() == "Legacy" => delimited(100, b"extension", out),
                2 => picked.push(None),
                _ if fields.is_empty() => {}
                12.. => picked.extend(vec![Some(self.pick(&fields)); 2]),
                _ => picked.push(Some(self.pick(&fields))),
            }
        }
        if self.ascending {
            picked.sort_by_key(|field| field.as_ref().map(FieldDescriptor::number));
            picked.dedup_by(|a, b| a == b && self.below(8) > 0);
        }
        for field in picked {
            match field {
                Some(field) => self.field(&field, depth, out),
                None => self.unknown(out),
            }
        }
    }

    fn unknown(&mut self, out: &mut Vec<u8>) {
        let (wire, payload): (_, &[u8]) = self.pick(&[
            (WireType::Varint, &[0x96, 1][..]),
            (WireType::ThirtyTwoBit, &[1; 4]),
            (WireType::SixtyFourBit, &[1; 8]),
            (WireType::LengthDelimited, &[2, 0xff, 0xff]),
            (WireType::StartGroup, &[0x0b, 0x08, 1, 0x0c]),
        ]);
        let number = self.pick(&[99, 5000]);
        encode_key(number, wire, out);
        out.extend(payload);
        if wire == WireType::StartGroup {
            encode_key(number, WireType::EndGroup, out);
        }
    }

    fn field(&mut self, field: &FieldDescriptor, depth: usize, out: &mut Vec<u8>) {
        let number = field.number();
        match field.kind() {
            Kind::Message(message) if field.is_group() => {
                encode_key(number, WireType::StartGroup, out);
                out.extend(self.message(&message, depth + 1));
                encode_key(number, WireType::EndGroup, out);
            }
            Kind::Message(message) => delimited(number, &self.message(&message, depth + 1), out),
            Kind::String => delimited(number, self.pick(&TEXTS).as_bytes(), out),
            Kind::Bytes => delimited(number, &self.next().to_le_bytes()[..self.below(9)], out),
            _ if field.is_list() && self.below(2) == 1 => {
                let mut run = Vec::new();
                (0..self.below(4)).for_each(|_| self.number(field, &mut run));
                delimited(number, &run, out);
            }
            kind => {
                encode_key(number, kind.wire_type(), out);
                self.number(field, out);
            }
        }
    }

    fn number(&mut self, field: &FieldDescriptor, out: &mut Vec<u8>) {
        // prost-reflect writes a wrapped `NaN` as null, which the JSON mapping does not allow.
        let is_wrapped = field.full_name().starts_with("google.");
        let finite = self.values == Values::RestInput || is_wrapped;
        let floats = &FLOATS[..if finite { 6 } else { 9 }];
        let (edge, random) = (self.pick(&INTEGERS) as u64, self.next());
        let bits = self.pick(&[edge, edge, random]);
        match field.kind() {
            Kind::Double => out.extend(self.pick(floats).to_le_bytes()),
            Kind::Float => out.extend((self.pick(floats) as f32).to_le_bytes()),
            Kind::Fixed32 | Kind::Sfixed32 => out.extend((bits as u32).to_le_bytes()),
            Kind::Fixed64 | Kind::Sfixed64 => out.extend(bits.to_le_bytes()),
            Kind::Enum(descriptor) => {
                let mut numbers: Vec<_> = descriptor.values().map(|value| value.number()).collect();
                match (descriptor.name(), self.values) {
                    ("NullValue", _) | ("Size", Values::RestInput) => {}
                    (_, Values::RestInput) => numbers.retain(|number| *number != 0),
                    (_, Values::All) => numbers.extend([42, -7]),
                }
                encode_varint(self.pick(&numbers) as u64, out);
            }
            _ => encode_varint(bits, out),
        }
    }
}

pub fn delimited(number: u32, bytes: &[u8], out: &mut Vec<u8>) {
    encode_key(number, WireType::LengthDelimited, out);
    encode_varint(bytes.len() as u64, out);
    out.extend(bytes);
}
