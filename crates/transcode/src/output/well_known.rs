//! The well-known types that have a JSON form of their own.

use chrono::{Datelike, NaiveDate};

use super::{Writer, Written, json, read, read_pair};
use crate::codec::Dialect;
use crate::error::OutputError;
use crate::plan::{Kind, MessagePlan, Shape};
use crate::wire::Cursor;

const NANOS_PER_SECOND: u32 = 1_000_000_000;
const SECONDS_PER_DAY: u64 = 86_400;

impl<'a> Writer<'a> {
    pub(super) fn timestamp(&mut self, plan: &MessagePlan, bytes: &[u8]) -> Written {
        let [seconds, nanos] = read_pair(&plan.fields, bytes)?;
        let (seconds, nanos) = (seconds.bits as i64, nanos.bits as u32);
        if !Shape::TIMESTAMP_SECONDS.contains(&seconds) || nanos >= NANOS_PER_SECOND {
            return Err(OutputError);
        }
        let since_year_one = seconds.abs_diff(*Shape::TIMESTAMP_SECONDS.start());
        let day = (since_year_one / SECONDS_PER_DAY) as i32 + 1;
        let date = NaiveDate::from_num_days_from_ce_opt(day).ok_or(OutputError)?;
        let time = (since_year_one % SECONDS_PER_DAY) as u32;

        let mut text = *b"\"0000-00-00T00:00:00.000Z\"";
        digits(&mut text[1..5], date.year() as u32);
        digits(&mut text[6..8], date.month());
        digits(&mut text[9..11], date.day());
        digits(&mut text[12..14], time / 3600);
        digits(&mut text[15..17], time / 60 % 60);
        digits(&mut text[18..20], time % 60);
        match self.dialect {
            Dialect::Rest => {
                digits(&mut text[21..24], nanos / 1_000_000);
                self.out.extend_from_slice(&text);
            }
            Dialect::Canonical => {
                self.out.extend_from_slice(&text[..20]);
                fraction(&mut self.out, nanos);
                self.out.extend_from_slice(b"Z\"");
            }
        }
        Ok(())
    }

    pub(super) fn duration(&mut self, plan: &MessagePlan, bytes: &[u8]) -> Written {
        let [seconds, nanos] = read_pair(&plan.fields, bytes)?;
        let (seconds, nanos) = (seconds.bits as i64, nanos.bits as i32);
        if seconds.unsigned_abs() > Shape::MAX_DURATION_SECONDS
            || nanos.unsigned_abs() >= NANOS_PER_SECOND
            || seconds.signum() * i64::from(nanos.signum()) < 0
        {
            return Err(OutputError);
        }
        self.out.extend_from_slice(if seconds < 0 || nanos < 0 { b"\"-" } else { b"\"" });
        json::integer(&mut self.out, seconds.unsigned_abs().into());
        fraction(&mut self.out, nanos.unsigned_abs());
        self.out.extend_from_slice(b"s\"");
        Ok(())
    }

    pub(super) fn field_mask(&mut self, plan: &MessagePlan, bytes: &[u8]) -> Written {
        let mut input = Cursor(bytes);
        let mut text = Vec::with_capacity(bytes.len());
        while let Some(tag) = input.tag()? {
            let Some(field) = plan.by_number(tag.number) else {
                input.payload(tag)?;
                continue;
            };
            let path = read(field, tag, &mut input)?.bytes;
            if !text.is_empty() {
                text.push(b',');
            }
            match self.dialect {
                Dialect::Rest => text.extend_from_slice(path),
                Dialect::Canonical => camel_case(&mut text, path)?,
            }
        }
        json::string(&mut self.out, &text)
    }

    /// Writes a `google.protobuf.Value`.
    pub(super) fn dynamic_value(&mut self, plan: &MessagePlan, bytes: &[u8]) -> Written {
        let mut input = Cursor(bytes);
        let mut found = None;
        while let Some(tag) = input.tag()? {
            match plan.by_number(tag.number) {
                Some(_) if found.is_some() => return Err(OutputError),
                Some(field) => found = Some((field.kind, read(field, tag, &mut input)?)),
                None => _ = input.payload(tag)?,
            }
        }
        match found {
            None | Some((Kind::Enum(_), _)) => self.out.extend_from_slice(b"null"),
            Some((Kind::Double, payload)) => {
                // "NaN" would read back as a string.
                let number = Some(f64::from_bits(payload.bits)).filter(|it| it.is_finite());
                json::float(&mut self.out, number.ok_or(OutputError)?)?;
                // A caller who stored 5 gets 5 back.
                if self.out.ends_with(b".0") {
                    self.out.truncate(self.out.len() - 2);
                }
            }
            Some((kind, payload)) => self.value(kind, payload)?,
        }
        Ok(())
    }

    pub(super) fn any(&mut self, plan: &MessagePlan, bytes: &[u8]) -> Written {
        let [type_url, value] = read_pair(&plan.fields, bytes)?.map(|payload| payload.bytes);
        if type_url.is_empty() && value.is_empty() {
            self.out.extend_from_slice(b"{}");
            return Ok(());
        }
        let outer = self.plans;
        let found = str::from_utf8(type_url).ok().and_then(|url| outer.payload(url));
        let (plans, payload) = found.ok_or(OutputError)?;

        self.out.extend_from_slice(b"{\"@type\":");
        json::string(&mut self.out, type_url)?;
        self.out.push(b',');
        self.plans = plans;
        if payload.shape.is_inline_in_any() {
            self.members(payload, value)?;
        } else {
            self.out.extend_from_slice(b"\"value\":");
            self.message(payload, value)?;
        }
        self.plans = outer;
        self.end(b'}');
        Ok(())
    }
}

/// Fills `slot` with the value in decimal, padded with zeros.
#[inline(always)]
fn digits(slot: &mut [u8], mut value: u32) {
    for digit in slot.iter_mut().rev() {
        *digit = b'0' + (value % 10) as u8;
        value /= 10;
    }
}

/// Writes a part of a second with 0, 3, 6 or 9 digits.
fn fraction(out: &mut Vec<u8>, nanos: u32) {
    let len = match nanos {
        0 => return,
        _ if nanos.is_multiple_of(1_000_000) => 4,
        _ if nanos.is_multiple_of(1_000) => 7,
        _ => 10,
    };
    let mut text = [b'.'; 10];
    digits(&mut text[1..], nanos);
    out.extend_from_slice(&text[..len]);
}

/// Fails for a path that would not read back the same, as the JSON mapping requires.
fn camel_case(out: &mut Vec<u8>, path: &[u8]) -> Written {
    let mut bytes = path.iter();
    while let Some(byte) = bytes.next() {
        out.push(match byte {
            b'A'..=b'Z' => return Err(OutputError),
            b'_' => {
                let next = bytes.next().filter(|next| next.is_ascii_lowercase());
                next.ok_or(OutputError)?.to_ascii_uppercase()
            }
            _ => *byte,
        });
    }
    Ok(())
}
