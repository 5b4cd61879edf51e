//! Wazuh's dialect of XML: several roots, no entities, `\<` in text, and loose comments.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::document::{Element, Value};
use crate::violation::excerpt;

/// A text, name or attribute value of this many bytes overflows Wazuh's buffer.
pub const TEXT_LIMIT: usize = 20_480;
pub const MAX_DEPTH: usize = 1024;

/// Why Wazuh would refuse a file.
pub struct Malformed {
    pub line: u32,
    pub message: String,
}

type Result<T> = std::result::Result<T, Malformed>;

pub fn read(source: &str) -> Result<Vec<Element<'_>>> {
    let mut cursor = Cursor::new(source);
    let mut elements: Vec<Element> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    // The last element with `\</` in its text, which is the likely cause if it proves unclosed.
    let mut hides_a_tag = None;
    loop {
        let text = cursor.text()?;
        if text.contains("\\</") {
            hides_a_tag = open.last().copied();
        }
        let count = elements.len();
        let parent = open.last().map(|&index| (index, &mut elements[index]));
        if let Some((_, parent)) = &parent
            && text.len() >= TEXT_LIMIT
        {
            let name = excerpt(parent.name);
            let message = format!("The text of <{name}> has {TEXT_LIMIT} bytes or more.");
            return Err(Malformed { line: parent.line, message });
        }
        if cursor.rest.is_empty() {
            return match parent {
                Some((index, parent)) => Err(unclosed(parent, hides_a_tag == Some(index))),
                None => Ok(elements),
            };
        }
        if cursor.eat("</") {
            let name = cursor.closing_name()?;
            let Some((index, parent)) = parent else {
                return cursor.refuse(format!("</{}> closes nothing.", excerpt(name)));
            };
            if name != parent.name {
                let mut fault = unclosed(parent, hides_a_tag == Some(index));
                let (name, line) = (excerpt(name), cursor.line);
                fault.message += &format!(" The next closing tag is </{name}>, on line {line}.");
                return Err(fault);
            }
            (parent.text, parent.descendants) = (text.into(), count - index - 1);
            open.pop();
        } else if open.len() == MAX_DEPTH {
            return cursor.refuse(format!("Elements are nested more than {MAX_DEPTH} deep."));
        } else {
            let (element, is_empty) = cursor.opening_tag()?;
            open.extend((!is_empty).then_some(count));
            elements.push(element);
        }
    }
}

fn unclosed(element: &Element, hides_a_tag: bool) -> Malformed {
    let advice = match hides_a_tag {
        true => "A backslash just before `</` hides the closing tag.",
        false => "A `<` that is meant as text must be written `\\<`.",
    };
    let message = format!("<{}> is not closed. {advice}", excerpt(element.name));
    Malformed { line: element.line, message }
}

/// What is left of a file. It only moves forward.
pub struct Cursor<'a> {
    pub rest: &'a str,
    line: u32,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a str) -> Self {
        Self { rest: source, line: 1 }
    }

    /// Reads up to the next tag, or the end, and cuts out comments.
    pub fn text(&mut self) -> Result<Cow<'a, str>> {
        let mut text = Cow::Borrowed("");
        let mut escaped = false;
        loop {
            let run = self.take_until(|byte| byte == b'<');
            let backslashes = run.bytes().rev().take_while(|byte| *byte == b'\\').count();
            escaped = (escaped && backslashes == run.len()) != (backslashes % 2 == 1);
            text += run;
            if self.rest.starts_with("<!") {
                self.comment()?;
            } else if escaped && self.eat("<") {
                text += "<";
                escaped = false;
            } else {
                return Ok(text);
            }
        }
    }

    fn comment(&mut self) -> Result<()> {
        let body = self.rest.strip_prefix("<!").unwrap_or_default();
        let mut ends = body.match_indices('>').map(|(at, _)| at);
        let Some(end) = ends.find(|&at| body[..at].ends_with("--") || body[..at].ends_with('!'))
        else {
            return self.refuse(
                "A comment is not closed. Every `<!` starts one, even in CDATA or a pattern.",
            );
        };
        self.take("<!".len() + end + ">".len());
        Ok(())
    }

    /// Reads `<name`.
    pub fn opening_name(&mut self) -> &'a str {
        self.eat("<");
        self.take_until(|byte| is_space(byte) || matches!(byte, b'>' | b'/'))
    }

    /// Reads a whole opening tag, and tells whether it closes itself.
    fn opening_tag(&mut self) -> Result<(Element<'a>, bool)> {
        let line = self.line;
        let name = self.opening_name();
        if name.starts_with('?') {
            return self.refuse("Wazuh refuses an `<?xml …?>` declaration. Remove it.");
        }
        if name.is_empty() || name.len() >= TEXT_LIMIT {
            return self.refuse("No element name follows `<`. As text it must be written `\\<`.");
        }
        let mut attributes = Vec::new();
        let mut seen = HashSet::new();
        let is_empty = loop {
            let spaced = !self.take_until(|byte| !is_space(byte)).is_empty();
            if self.eat(">") {
                break false;
            } else if self.eat("/>") {
                break true;
            } else if !spaced || self.rest.is_empty() {
                let name = excerpt(name);
                return self.refuse(format!("In the tag <{name}>, a space or `>` is missing."));
            }
            let (key, value) = self.attribute()?;
            if !seen.insert(key) {
                return self.refuse(format!("The attribute `{}` is repeated.", excerpt(key)));
            }
            attributes.push((key, Cow::Borrowed(value).into()));
        };
        Ok((Element { name, attributes, text: Value::default(), line, descendants: 0 }, is_empty))
    }

    fn attribute(&mut self) -> Result<(&'a str, &'a str)> {
        let key = self.take_until(|byte| is_space(byte) || matches!(byte, b'=' | b'>'));
        let line = self.line;
        let refuse = |fault: &str| {
            Err(Malformed { line, message: format!("The attribute `{}` {fault}.", excerpt(key)) })
        };
        if key.is_empty() || !self.eat("=") {
            return refuse("must be a name followed at once by `=`");
        }
        self.take_until(|byte| !is_space(byte));
        let Some(quote) = self.rest.bytes().next().filter(|byte| b"\"'".contains(byte)) else {
            return refuse("needs quotes around its value");
        };
        self.take(1);
        let value = self.take_until(|byte| byte == quote || byte == b'>');
        if self.rest.bytes().next() != Some(quote) {
            return refuse("lacks its closing quote, or has a `>` in its value");
        }
        if key.len().max(value.len()) >= TEXT_LIMIT {
            return refuse(&format!("has {TEXT_LIMIT} bytes or more"));
        }
        self.take(1);
        Ok((key, value))
    }

    fn closing_name(&mut self) -> Result<&'a str> {
        let name = self.take_until(|byte| is_space(byte) || byte == b'>');
        match self.eat(">") {
            true => Ok(name),
            false => self.refuse(format!("`</{}` must be followed at once by `>`.", excerpt(name))),
        }
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    /// `stop` must first hold at the start of a character, as any test for ASCII does.
    fn take_until(&mut self, stop: impl Fn(u8) -> bool) -> &'a str {
        self.take(self.rest.bytes().position(stop).unwrap_or(self.rest.len()))
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at_checked(bytes).unwrap_or((self.rest, ""));
        let lines = taken.bytes().filter(|byte| *byte == b'\n').count();
        self.line = self.line.saturating_add(lines.try_into().unwrap_or(u32::MAX));
        self.rest = rest;
        taken
    }

    fn refuse<T>(&self, message: impl Into<String>) -> Result<T> {
        Err(Malformed { line: self.line, message: message.into() })
    }
}

/// C's `isspace`, which includes the vertical tab.
fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}
