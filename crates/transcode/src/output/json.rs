//! JSON scalars.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::Serialize;

use super::Written;
use crate::error::OutputError;

#[inline]
pub fn string(out: &mut Vec<u8>, text: &[u8]) -> Written {
    if !is_plain(text) {
        return escaped(out, text);
    }
    out.reserve(text.len() + 2);
    out.push(b'"');
    out.extend_from_slice(text);
    out.push(b'"');
    Ok(())
}

fn escaped(out: &mut Vec<u8>, text: &[u8]) -> Written {
    let text = str::from_utf8(text).map_err(|_| OutputError)?;
    serde_json::to_writer(out, text).map_err(|_| OutputError)
}

/// Whether the text is ASCII that needs no escape. It looks at eight bytes at a time.
#[inline]
fn is_plain(text: &[u8]) -> bool {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    // A byte's high bit ends up set if it was set already, or if a subtraction took it below zero.
    let marks = |word: &[u8; 8]| {
        let word = u64::from_ne_bytes(*word);
        let quote = (word ^ (ONES * u64::from(b'"'))).wrapping_sub(ONES);
        let backslash = (word ^ (ONES * u64::from(b'\\'))).wrapping_sub(ONES);
        word | word.wrapping_sub(ONES * 0x20) | quote | backslash
    };
    let Some(last) = text.last_chunk() else {
        return text.iter().all(|byte| matches!(byte, 0x20..0x80) && !matches!(byte, b'"' | b'\\'));
    };
    let marked = text.as_chunks().0.iter().fold(marks(last), |marked, word| marked | marks(word));
    marked & (ONES * 0x80) == 0
}

/// Writes a value of any protobuf integer type.
#[inline]
pub fn integer(out: &mut Vec<u8>, value: i128) {
    if value < 0 {
        out.push(b'-');
    }
    out.extend_from_slice(itoa::Buffer::new().format(value.unsigned_abs() as u64).as_bytes());
}

pub fn quoted_integer(out: &mut Vec<u8>, value: i128) {
    out.push(b'"');
    integer(out, value);
    out.push(b'"');
}

/// Writes the shortest text that reads back as the same `f32` or `f64`.
pub fn float<F: Serialize + Into<f64> + Copy>(out: &mut Vec<u8>, value: F) -> Written {
    let name: &[u8] = match value.into() {
        f64::INFINITY => b"\"Infinity\"",
        f64::NEG_INFINITY => b"\"-Infinity\"",
        wide if wide.is_nan() => b"\"NaN\"",
        _ => return serde_json::to_writer(out, &value).map_err(|_| OutputError),
    };
    out.extend_from_slice(name);
    Ok(())
}

pub fn base64(out: &mut Vec<u8>, bytes: &[u8]) -> Written {
    out.push(b'"');
    let start = out.len();
    out.resize(start + bytes.len().div_ceil(3) * 4, 0);
    BASE64_STANDARD.encode_slice(bytes, &mut out[start..]).map_err(|_| OutputError)?;
    out.push(b'"');
    Ok(())
}
