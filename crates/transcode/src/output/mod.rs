//! Protobuf to JSON.
//!
//! The writer makes one pass, and so needs its input in normal form: fields in the order of their
//! numbers, one value of a singular field or a oneof, and map keys ascending. That is what encoders
//! nearly always send. When it meets anything else it gives up, and runs once more on a normalized
//! copy.

mod json;
mod normalize;
mod well_known;

use crate::codec::Dialect;
use crate::error::OutputError;
use crate::plan::{Cardinality, FieldPlan, Kind, MessagePlan, Plans, Shape};
use crate::wire::{Cursor, MAX_MESSAGE_DEPTH, Payload, Tag};

type Written = Result<(), OutputError>;

/// Writes the root message of `plans`, or `only` one field of it.
pub fn to_json(
    plans: &Plans,
    dialect: Dialect,
    only: Option<&FieldPlan>,
    proto: &[u8],
) -> Result<Vec<u8>, OutputError> {
    let write = |proto: &[u8], normalized| {
        let out = Vec::with_capacity(proto.len() * 5 / 2 + 128);
        let mut writer = Writer { plans, dialect, normalized, depth: 0, out };
        match only {
            Some(field) => writer.only(plans.root(), field, proto)?,
            None => writer.message(plans.root(), proto)?,
        }
        Ok(writer.out)
    };
    // A bad value may be one that a later record replaces, so every failure gets the second try.
    write(proto, false).or_else(|OutputError| write(&normalize::root(plans, proto)?, true))
}

/// Every member and item is written with a comma after it, and `end` takes back the last one.
struct Writer<'a> {
    plans: &'a Plans,
    dialect: Dialect,
    normalized: bool,
    depth: usize,
    out: Vec<u8>,
}

impl<'a> Writer<'a> {
    fn message(&mut self, plan: &'a MessagePlan, bytes: &[u8]) -> Written {
        self.nested(|writer| match plan.shape {
            Shape::Object | Shape::HttpBody | Shape::Empty => {
                writer.out.push(b'{');
                writer.members(plan, bytes)?;
                writer.end(b'}');
                Ok(())
            }
            Shape::Transparent => writer.only(plan, &plan.fields[0], bytes),
            Shape::Value => writer.dynamic_value(plan, bytes),
            Shape::Any => writer.any(plan, bytes),
            Shape::Timestamp => writer.timestamp(plan, bytes),
            Shape::Duration => writer.duration(plan, bytes),
            Shape::FieldMask => writer.field_mask(plan, bytes),
        })
    }

    #[inline(always)]
    fn nested(&mut self, write: impl FnOnce(&mut Self) -> Written) -> Written {
        if self.depth == MAX_MESSAGE_DEPTH {
            return Err(OutputError);
        }
        self.depth += 1;
        let written = write(self);
        self.depth -= 1;
        written
    }

    /// Writes a message's fields with no braces around them.
    fn members(&mut self, plan: &'a MessagePlan, bytes: &[u8]) -> Written {
        let mut input = Cursor(bytes);
        let mut next = 0;
        let mut oneofs = 0_u64;
        while let Some(tag) = input.tag()? {
            let Some(field) = plan.by_number(tag.number) else {
                input.payload(tag)?;
                continue;
            };
            if field.index != next {
                self.unset_members(plan.fields.get(next..field.index).ok_or(OutputError)?)?;
            }
            next = field.index + 1;
            if let Some(oneof) = field.oneof {
                // Oneofs that share a bit cost a second try, and no more.
                let bit = 1 << (oneof % 64);
                if oneofs & bit != 0 && !self.normalized {
                    return Err(OutputError);
                }
                oneofs |= bit;
            }
            self.member(field, tag, &mut input)?;
        }
        self.unset_members(&plan.fields[next..])
    }

    #[inline(always)]
    fn member(&mut self, field: &'a FieldPlan, tag: Tag, input: &mut Cursor<'_>) -> Written {
        if field.flatten && self.dialect == Dialect::Rest {
            return self.flattened(field, read(field, tag, input)?.bytes);
        }
        let key_start = self.out.len();
        field.key[self.dialect].write(&mut self.out);
        let value_start = self.out.len();
        self.field(field, tag, input)?;
        // Canonical JSON leaves out a zero even if the encoder did not.
        if self.dialect == Dialect::Canonical
            && field.cardinality != Cardinality::Optional
            && self.out[value_start..] == *field.unset[Dialect::Canonical]
        {
            self.out.truncate(key_start);
        } else {
            self.out.push(b',');
        }
        Ok(())
    }

    #[inline]
    fn unset_members(&mut self, fields: &'a [FieldPlan]) -> Written {
        if self.dialect == Dialect::Rest {
            for field in fields {
                if field.flatten && field.oneof.is_none() {
                    self.flattened(field, &[])?;
                } else {
                    self.out.extend_from_slice(&field.unset_member);
                }
            }
        }
        Ok(())
    }

    fn flattened(&mut self, field: &FieldPlan, bytes: &[u8]) -> Written {
        let plan = self.plans.message_of(field).ok_or(OutputError)?;
        self.nested(|writer| writer.members(plan, bytes))
    }

    /// Writes the value of one field in place of its message.
    fn only(&mut self, plan: &MessagePlan, field: &'a FieldPlan, bytes: &[u8]) -> Written {
        let changes_it = |other: &FieldPlan| {
            other.index == field.index || (other.oneof.is_some() && other.oneof == field.oneof)
        };
        let mut input = Cursor(bytes);
        let mut found = false;
        while let Some(tag) = input.tag()? {
            if found && plan.by_number(tag.number).is_some_and(changes_it) {
                return Err(OutputError);
            } else if tag.number == field.tag.number {
                found = true;
                self.field(field, tag, &mut input)?;
            } else {
                input.payload(tag)?;
            }
        }
        if !found {
            self.out.extend_from_slice(&field.unset[self.dialect]);
        }
        Ok(())
    }

    /// Writes a field from its first record, whose tag has been read, to its last.
    #[inline(always)]
    fn field(&mut self, field: &'a FieldPlan, tag: Tag, input: &mut Cursor<'_>) -> Written {
        match field.cardinality {
            Cardinality::List { .. } => self.list(field, tag, input),
            Cardinality::Map => self.map(field, tag, input),
            _ => self.value(field.kind, read(field, tag, input)?),
        }
    }

    fn list(&mut self, field: &FieldPlan, first: Tag, input: &mut Cursor<'_>) -> Written {
        self.out.push(b'[');
        let mut next = Some(first);
        while let Some(tag) = next {
            if field.is_packed_as(tag.wire) {
                let mut run = Cursor(input.payload(tag)?.bytes);
                while !run.0.is_empty() {
                    self.value(field.kind, run.payload(field.tag)?)?;
                    self.out.push(b',');
                }
            } else {
                self.value(field.kind, read(field, tag, input)?)?;
                self.out.push(b',');
            }
            next = input.tag_of(tag.number)?;
        }
        self.end(b']');
        Ok(())
    }

    fn map(&mut self, field: &FieldPlan, first: Tag, input: &mut Cursor<'_>) -> Written {
        let entry @ [key_field, value_field] = self.plans.entry_of(field).ok_or(OutputError)?;
        self.out.push(b'{');
        let mut previous = None;
        let mut next = Some(first);
        while let Some(tag) = next {
            let [key, value] = read_pair(entry, read(field, tag, input)?.bytes)?;
            let key = MapKey::new(key_field.kind, key);
            // Keys that ascend cannot repeat.
            if previous.replace(key) >= Some(key) {
                return Err(OutputError);
            }
            match key {
                MapKey::Text(text) => json::string(&mut self.out, text)?,
                MapKey::Integer(key) => json::quoted_integer(&mut self.out, key),
                MapKey::Bool(true) => self.out.extend_from_slice(b"\"true\""),
                MapKey::Bool(false) => self.out.extend_from_slice(b"\"false\""),
            }
            self.out.push(b':');
            self.nested(|writer| writer.value(value_field.kind, value))?;
            self.out.push(b',');
            next = input.tag_of(tag.number)?;
        }
        self.end(b'}');
        Ok(())
    }

    #[inline(always)]
    fn value(&mut self, kind: Kind, Payload { bits, bytes }: Payload<'_>) -> Written {
        let out = &mut self.out;
        match kind {
            Kind::String => json::string(out, bytes)?,
            Kind::Message(index) => self.message(&self.plans.messages[index], bytes)?,
            Kind::Integer(it) if self.dialect == Dialect::Canonical && it.is_64_bit() => {
                json::quoted_integer(out, it.decode(bits));
            }
            Kind::Integer(it) => json::integer(out, it.decode(bits)),
            Kind::Bool if bits == 0 => out.extend_from_slice(b"false"),
            Kind::Bool => out.extend_from_slice(b"true"),
            Kind::Enum(index) => match self.plans.enums[index].json(self.dialect, bits as i32) {
                Some(name) => out.extend_from_slice(name),
                None => json::integer(out, (bits as i32).into()),
            },
            Kind::Float => json::float(out, f32::from_bits(bits as u32))?,
            Kind::Double => json::float(out, f64::from_bits(bits))?,
            Kind::Bytes => json::base64(out, bytes)?,
        }
        Ok(())
    }

    #[inline]
    fn end(&mut self, bracket: u8) {
        match self.out.last_mut() {
            Some(last @ b',') => *last = bracket,
            _ => self.out.push(bracket),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum MapKey<'a> {
    Bool(bool),
    Integer(i128),
    Text(&'a [u8]),
}

impl<'a> MapKey<'a> {
    fn new(kind: Kind, key: Payload<'a>) -> Self {
        match kind {
            Kind::Bool => Self::Bool(key.bits != 0),
            Kind::Integer(integer) => Self::Integer(integer.decode(key.bits)),
            _ => Self::Text(key.bytes),
        }
    }
}

/// Reads one value of a field, which must have the field's wire type.
#[inline(always)]
fn read<'b>(
    field: &FieldPlan,
    tag: Tag,
    input: &mut Cursor<'b>,
) -> Result<Payload<'b>, OutputError> {
    if tag.wire == field.tag.wire { input.payload(tag) } else { Err(OutputError) }
}

/// Reads a message of two singular fields, in either order. One that is missing reads as zero.
#[inline]
fn read_pair<'b>(fields: &[FieldPlan], bytes: &'b [u8]) -> Result<[Payload<'b>; 2], OutputError> {
    let [first, second] = fields else { return Err(OutputError) };
    let mut input = Cursor(bytes);
    let mut pair = [Payload::default(); 2];
    while let Some(tag) = input.tag()? {
        if tag.number == first.tag.number {
            pair[0] = read(first, tag, &mut input)?;
        } else if tag.number != second.tag.number {
            input.payload(tag)?;
        } else if pair[1].bytes.is_empty() {
            pair[1] = read(second, tag, &mut input)?;
        } else {
            // It may be a message in two parts, which have to be merged.
            return Err(OutputError);
        }
    }
    Ok(pair)
}
