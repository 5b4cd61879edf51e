//! One change, and the place in the protos where it is shown.

use std::fmt::Display;

use prost_reflect::{
    EnumDescriptor, EnumValueDescriptor, ExtensionDescriptor, FieldDescriptor, FileDescriptor,
    MessageDescriptor, MethodDescriptor, ServiceDescriptor,
};

use crate::rule::{Class, Rule};

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Finding {
    pub rule: Rule,
    pub class: Class,
    /// Relative to the proto folder.
    pub file: String,
    /// From 1. What is gone is shown at what held it.
    pub line: u32,
    /// What changed, and then what to do instead.
    pub message: String,
}

#[derive(Default)]
pub struct Findings(Vec<Finding>);

impl Findings {
    /// `what` is a sentence with no full stop.
    pub fn add(&mut self, rule: Rule, at: &impl Located, what: impl Display) {
        self.advise(rule, at, what, rule.advice());
    }

    /// For a case that the rule's own advice does not fit.
    pub fn advise(&mut self, rule: Rule, at: &impl Located, what: impl Display, advice: &str) {
        let Place { file, line } = at.place();
        let message = format!("{what}. {advice}");
        self.0.push(Finding { rule, class: rule.class(), file, line, message });
    }

    /// Reports that the `property` of `name` went from `old` to `new`, if it did.
    pub fn same<T: PartialEq + Display>(
        &mut self,
        rule: Rule,
        at: &impl Named,
        property: &str,
        [old, new]: [T; 2],
    ) {
        if old != new {
            let [old, new] = [old, new].map(|value| quoted(&value.to_string()));
            let what = format!("The {property} of `{}` changed from {old} to {new}", at.label());
            self.add(rule, at, what);
        }
    }

    pub fn extend(&mut self, findings: impl IntoIterator<Item = Finding>) {
        self.0.extend(findings);
    }

    /// In the order of the files and their lines, each once.
    pub fn sorted(mut self) -> Vec<Finding> {
        self.0.sort_by_cached_key(|it| (it.file.clone(), it.line, it.rule, it.message.clone()));
        self.0.dedup();
        self.0
    }
}

fn quoted(text: &str) -> String {
    if text.is_empty() { "none".to_owned() } else { format!("`{text}`") }
}

#[derive(Clone)]
pub struct Place {
    file: String,
    line: u32,
}

impl Place {
    pub fn top_of(file: &str) -> Self {
        Self { file: file.to_owned(), line: 1 }
    }

    /// `path` leads from the file's descriptor to one of its parts, as in `SourceCodeInfo`.
    pub fn within(file: &FileDescriptor, path: &[i32]) -> Self {
        let info = file.file_descriptor_proto().source_code_info.iter();
        let locations: Vec<_> = info.flat_map(|info| &info.location).collect();
        // What the compiler makes, such as a map's entry, is shown at what holds it.
        let line = (1..=path.len()).rev().find_map(|length| {
            let location = locations.iter().find(|location| location.path == path[..length])?;
            u32::try_from(*location.span.first()?).ok()
        });
        Self { file: file.name().to_owned(), line: line.unwrap_or(0) + 1 }
    }
}

pub trait Located {
    fn place(&self) -> Place;
}

pub trait Named: Located {
    fn label(&self) -> &str;
}

impl Located for Place {
    fn place(&self) -> Place {
        self.clone()
    }
}

/// One statement of a file, such as its `package` or an option.
pub struct Statement<'a>(pub &'a FileDescriptor, pub &'a [i32]);

impl Located for Statement<'_> {
    fn place(&self) -> Place {
        Place::within(self.0, self.1)
    }
}

impl Named for Statement<'_> {
    fn label(&self) -> &str {
        self.0.name()
    }
}

macro_rules! declarations {
    ($($descriptor:ty),+) => {$(
        impl Located for $descriptor {
            fn place(&self) -> Place {
                Place::within(&self.parent_file(), self.path())
            }
        }

        impl Named for $descriptor {
            fn label(&self) -> &str {
                self.full_name()
            }
        }
    )+};
}

declarations!(
    EnumDescriptor,
    EnumValueDescriptor,
    ExtensionDescriptor,
    FieldDescriptor,
    MessageDescriptor,
    MethodDescriptor,
    ServiceDescriptor
);
