//! Which files are Wazuh's, and the order in which it loads them.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::reader::Cursor;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Rules,
    Decoders,
}

#[derive(Clone, Copy, Debug)]
pub struct File<'a> {
    pub kind: Kind,
    pub path: &'a str,
    pub content: &'a str,
}

impl Kind {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Rules => "rules",
            Self::Decoders => "decoders",
        }
    }
}

/// Tells a file's kind by its first element other than `var`. The file need not be well-formed, so
/// that a broken one is reported and not passed over.
pub fn classify(content: &str) -> Option<Kind> {
    match first_element(content)?.as_str() {
        "group" => Some(Kind::Rules),
        "decoder" => Some(Kind::Decoders),
        _ => None,
    }
}

/// Whether nothing in a file tells its kind: all of it may be commented out, on purpose or by a
/// comment that is never closed.
pub fn is_blank(content: &str) -> bool {
    first_element(content).is_none()
}

fn first_element(content: &str) -> Option<String> {
    let mut cursor = Cursor::new(content);
    let mut names = std::iter::from_fn(|| Some(next_tag(&mut cursor)?.1.to_ascii_lowercase()));
    // A closing tag has no opening name.
    names.find(|name| !matches!(name.as_str(), "var" | "" | "?xml"))
}

/// Wazuh sorts by file name alone, bytewise, across folders. Ties go by path.
pub fn load_order(a: &str, b: &str) -> Ordering {
    (a.rsplit('/').next(), a).cmp(&(b.rsplit('/').next(), b))
}

/// Removes a `<decoders>` element around a whole file, which Wazuh would refuse. All else is kept.
pub fn strip_decoders_wrapper(xml: &str) -> Cow<'_, str> {
    let strip = || {
        let mut cursor = Cursor::new(xml);
        let (opening, name) = next_tag(&mut cursor)?;
        let inside = cursor.rest.trim_start().strip_prefix('>');
        let inside = inside.filter(|_| name.eq_ignore_ascii_case("decoders"))?;
        let (closing, _) = std::iter::from_fn(|| next_tag(&mut cursor)).last()?;
        let after = closing.strip_prefix(&format!("</{name}>"))?;
        let (before, inside) = (xml.strip_suffix(opening)?, inside.strip_suffix(closing)?);
        Some([before, without_line_end(inside), without_line_end(after)].concat())
    };
    strip().map_or(Cow::Borrowed(xml), Cow::Owned)
}

/// The rest of the file from the next tag on, and the name that the tag opens.
fn next_tag<'a>(cursor: &mut Cursor<'a>) -> Option<(&'a str, &'a str)> {
    cursor.text().ok()?;
    let from_tag = Some(cursor.rest).filter(|rest| !rest.is_empty())?;
    Some((from_tag, cursor.opening_name()))
}

fn without_line_end(text: &str) -> &str {
    text.strip_prefix("\r\n").or(text.strip_prefix('\n')).unwrap_or(text)
}
