//! Path templates, such as `/v1/{name=shelves/*}/books/{id}:archive`.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use crate::error::TemplateError;

/// A parsed path template. It displays as it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Template {
    text: String,
    segments: Vec<Segment>,
    variables: Vec<Variable>,
    custom_verb: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Segment {
    Literal(String),
    /// `*`: one segment that is not empty.
    One,
    /// `**`: the rest of the path, if any.
    Rest,
}

/// A request field that takes a part of the path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// The field's name, dotted if it is inside a message.
    pub field: String,
    /// The part, as indexes into [`Template::segments`].
    pub segments: Range<usize>,
}

impl Template {
    /// Every segment, those inside variables included.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// In the order of the path.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// What follows the final `:`.
    pub fn custom_verb(&self) -> Option<&str> {
        self.custom_verb.as_deref()
    }

    /// The same template with another first segment, if that is a literal outside any variable.
    pub(super) fn under(&self, prefix: &str) -> Self {
        let mut moved = self.clone();
        if let Some(Segment::Literal(first)) = moved.segments.first_mut()
            && let Some(rest) = self.text.strip_prefix(&format!("/{first}"))
        {
            moved.text = format!("/{prefix}{rest}");
            prefix.clone_into(first);
        }
        moved
    }

    fn parse(text: &str) -> Result<Self, &'static str> {
        let mut rest = text.strip_prefix('/').ok_or("must start with `/`")?;
        let mut template =
            Self { text: text.to_owned(), segments: vec![], variables: vec![], custom_verb: None };
        loop {
            if let Some(inside) = rest.strip_prefix('{') {
                let variable;
                (variable, rest) = inside.split_once('}').ok_or("has a `{` with no `}`")?;
                template.push_variable(variable)?;
            } else {
                let segment;
                (segment, rest) = rest.split_at(rest.find(['/', ':']).unwrap_or(rest.len()));
                template.push_segment(segment)?;
            }
            match rest.strip_prefix('/') {
                Some(next) => rest = next,
                None => break,
            }
        }
        match rest.strip_prefix(':') {
            Some(verb) if is_literal(verb) => template.custom_verb = Some(verb.to_owned()),
            Some(_) => return Err("may have `:` only before a verb at its end"),
            None if rest.is_empty() => {}
            None => return Err("has a variable that is not a whole segment"),
        }
        Ok(template)
    }

    fn push_variable(&mut self, text: &str) -> Result<(), &'static str> {
        if text.contains('{') {
            return Err("has a variable inside a variable");
        }
        let (field, pattern) = text.split_once('=').unwrap_or((text, "*"));
        if !field.split('.').all(is_identifier) {
            return Err("has a variable that is not a field name");
        }
        let start = self.segments.len();
        pattern.split('/').try_for_each(|segment| self.push_segment(segment))?;
        let segments = start..self.segments.len();
        self.variables.push(Variable { field: field.to_owned(), segments });
        Ok(())
    }

    fn push_segment(&mut self, text: &str) -> Result<(), &'static str> {
        if self.segments.last() == Some(&Segment::Rest) {
            return Err("may have `**` only as its last segment");
        }
        self.segments.push(match text {
            "" => return Err("has an empty segment"),
            "*" => Segment::One,
            "**" => Segment::Rest,
            _ if is_literal(text) => Segment::Literal(text.to_owned()),
            _ if text.contains('{') => return Err("has a variable that is not a whole segment"),
            _ => return Err("has a character that a literal segment cannot hold"),
        });
        Ok(())
    }
}

impl FromStr for Template {
    type Err = TemplateError;

    fn from_str(text: &str) -> Result<Self, TemplateError> {
        Self::parse(text).map_err(|reason| TemplateError { template: text.to_owned(), reason })
    }
}

impl fmt::Display for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// What a URL's segment can hold as it is, less what the template grammar uses.
fn is_literal(text: &str) -> bool {
    let allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-._~%!$&'()+,;@".contains(&byte);
    !text.is_empty() && text.bytes().all(allowed)
}

fn is_identifier(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_ascii_digit())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
