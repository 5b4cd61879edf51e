//! Rewrites any valid encoding of a message into the normal form that the writer needs.
//!
//! It follows protobuf's merge rules: the last scalar wins, the parts of a message merge, lists
//! join, the last entry of a map key wins, and a member of a oneof clears the others.

use super::{MapKey, Written};
use crate::error::OutputError;
use crate::plan::{Cardinality, FieldPlan, MessagePlan, Plans, Shape};
use crate::wire::{Cursor, Encode, MAX_MESSAGE_DEPTH, Payload, Tag, WireType};

pub fn root(plans: &Plans, proto: &[u8]) -> Result<Vec<u8>, OutputError> {
    let mut out = Vec::with_capacity(proto.len());
    Normalizer { plans, depth: 0, out: &mut out }.message(plans.root(), [proto])?;
    Ok(out)
}

#[derive(Clone, Copy)]
struct Record<'a> {
    field: &'a FieldPlan,
    tag: Tag,
    payload: Payload<'a>,
}

struct Normalizer<'a> {
    plans: &'a Plans,
    depth: usize,
    out: &'a mut Vec<u8>,
}

impl Normalizer<'_> {
    fn message<'b>(
        &mut self,
        plan: &'b MessagePlan,
        parts: impl IntoIterator<Item = &'b [u8]>,
    ) -> Written {
        let mut records = live_records(plan, parts)?;
        records.sort_by_key(|record| record.field.index);
        if plan.shape == Shape::Any {
            return self.any(&records);
        }
        for run in records.chunk_by(|a, b| a.field.index == b.field.index) {
            match run[0].field.cardinality {
                Cardinality::Map => self.map(run)?,
                Cardinality::List { .. } => run.chunks(1).try_for_each(|item| self.merge(item))?,
                Cardinality::Implicit | Cardinality::Optional => self.merge(run)?,
            }
        }
        Ok(())
    }

    /// Writes the one record that these records of a field add up to.
    fn merge(&mut self, records: &[Record<'_>]) -> Written {
        let Some(&Record { field, tag, payload }) = records.last() else { return Ok(()) };
        if let Some(plan) = self.plans.message_of(field) {
            return self.nested(self.plans, plan, tag, records);
        }
        self.out.put_tag(tag);
        match tag.wire {
            WireType::Delimited => self.out.put_delimited(payload.bytes),
            wire => self.out.put_bits(wire, payload.bits),
        }
        Ok(())
    }

    fn nested(
        &mut self,
        plans: &Plans,
        plan: &MessagePlan,
        tag: Tag,
        parts: &[Record<'_>],
    ) -> Written {
        if self.depth == MAX_MESSAGE_DEPTH {
            return Err(OutputError);
        }
        let open = self.out.open(tag);
        let mut inner = Normalizer { plans, depth: self.depth + 1, out: self.out };
        inner.message(plan, parts.iter().map(|record| record.payload.bytes))?;
        self.out.close(open);
        Ok(())
    }

    fn map(&mut self, records: &[Record<'_>]) -> Written {
        let [key_field, _] = self.plans.entry_of(records[0].field).ok_or(OutputError)?;
        let mut entries = Vec::with_capacity(records.len());
        // Newest first, since `dedup` keeps the first of each key.
        for record in records.iter().rev() {
            let mut input = Cursor(record.payload.bytes);
            let mut key = Payload::default();
            while let Some(tag) = input.tag()? {
                let payload = input.payload(tag)?;
                if tag == key_field.tag {
                    key = payload;
                }
            }
            entries.push((MapKey::new(key_field.kind, key), *record));
        }
        entries.sort_by_key(|(key, _)| *key);
        entries.dedup_by_key(|(key, _)| *key);
        entries.into_iter().try_for_each(|(_, record)| self.merge(&[record]))
    }

    /// The bytes inside an `Any` are a message too.
    fn any(&mut self, records: &[Record<'_>]) -> Written {
        let last = |index| records.iter().rfind(|record| record.field.index == index).copied();
        let (type_url, value) = (last(0), last(1));
        self.merge(type_url.as_slice())?;
        let Some(value) = value.filter(|value| !value.payload.bytes.is_empty()) else {
            return Ok(());
        };
        let type_url = type_url.and_then(|record| str::from_utf8(record.payload.bytes).ok());
        let (plans, plan) = type_url.and_then(|url| self.plans.payload(url)).ok_or(OutputError)?;
        self.nested(plans, plan, value.tag, &[value])
    }
}

/// The records of known fields, less those that another member of their oneof cleared.
fn live_records<'a>(
    plan: &'a MessagePlan,
    parts: impl IntoIterator<Item = &'a [u8]>,
) -> Result<Vec<Record<'a>>, OutputError> {
    let mut records = Vec::new();
    // For each oneof, the member that is set and the record from which it has been.
    let mut members = vec![(usize::MAX, 0); plan.oneofs];
    for part in parts {
        let mut input = Cursor(part);
        while let Some(tag) = input.tag()? {
            let payload = input.payload(tag)?;
            let Some(field) = plan.by_number(tag.number) else { continue };
            if tag != field.tag && !field.is_packed_as(tag.wire) {
                return Err(OutputError);
            }
            if let Some(oneof) = field.oneof
                && members[oneof].0 != field.index
            {
                members[oneof] = (field.index, records.len());
            }
            records.push(Record { field, tag, payload });
        }
    }
    let mut position = 0;
    records.retain(|record| {
        position += 1;
        record.field.oneof.is_none_or(|oneof| position > members[oneof].1)
    });
    Ok(records)
}
