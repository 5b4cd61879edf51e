//! The values of a path's variables.

use std::borrow::Cow;

use super::template::{Segment, Template, Variable};
use crate::error::InputError;

/// A path that matched a template. Its variables are cut out and decoded when they are asked for.
#[derive(Clone, Copy, Debug, Default)]
pub struct PathValues<'p> {
    /// With no leading slash and no custom verb.
    path: &'p str,
}

impl<'p> PathValues<'p> {
    pub(crate) fn new(path: &'p str) -> Self {
        Self { path }
    }

    /// The decoded value of a variable of the template that matched. A variable that can span
    /// segments keeps `%2F` as it was sent, so that it can still be told from `/`.
    pub fn get(
        &self,
        template: &Template,
        variable: &Variable,
    ) -> Result<Cow<'p, str>, InputError> {
        let pattern = template.segments().get(variable.segments.clone()).unwrap_or_default();
        let is_open = pattern.last() == Some(&Segment::Rest);
        let mut raw = self.starting_at(variable.segments.start);
        if !is_open
            && let Some((end, _)) = raw.match_indices('/').nth(pattern.len().saturating_sub(1))
        {
            raw = &raw[..end];
        }
        decode(raw, is_open || pattern.len() > 1).map_err(|fault| {
            InputError::Malformed(format!("`{}` in the path {fault}.", variable.field))
        })
    }

    fn starting_at(&self, index: usize) -> &'p str {
        self.path.splitn(index + 1, '/').nth(index).unwrap_or_default()
    }
}

fn decode(raw: &str, keep_slashes: bool) -> Result<Cow<'_, str>, &'static str> {
    let Some((plain, escaped)) = raw.split_once('%') else { return Ok(Cow::Borrowed(raw)) };
    let mut decoded = plain.as_bytes().to_vec();
    for piece in escaped.split('%') {
        let hex = piece.get(..2).filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()));
        let byte = hex.and_then(|hex| u8::from_str_radix(hex, 16).ok());
        match byte.ok_or("has a `%` that two hex digits do not follow; write it as `%25`")? {
            b'/' if keep_slashes => decoded.extend([b'%'].iter().chain(piece.as_bytes())),
            byte => decoded.extend([byte].iter().chain(&piece.as_bytes()[2..])),
        }
    }
    String::from_utf8(decoded).map(Cow::Owned).map_err(|_| "is not percent-encoded UTF-8")
}
