//! Enforces `(driftstack.options.v1.field)` on a request, whatever protocol it came by.
//!
//! It also trims what asks for it and fills in defaults, so a handler sees only clean values.

mod field;
mod formats;
#[cfg(test)]
mod tests;
mod wire;

use std::collections::HashMap;

use anyhow::Context;
use bytes::Bytes;
use field::FieldCheck;
pub use field::default_value;
pub use formats::normalize_email;
use prost::Message;
use prost_reflect::{DynamicMessage, Kind, MapKey, MessageDescriptor, ReflectMessage, Value};

use crate::error::Violation;
use crate::{Error, ErrorType, Result};

/// Checking stops here, which keeps the error small enough for gRPC's trailers.
pub const MAX_VIOLATIONS: usize = 20;
const MAX_PATH_CHARS: usize = 120;

/// Whether strings may hold U+0000, which PostgreSQL cannot store.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nul {
    Refused,
    Allowed,
}

impl Nul {
    fn allows(self, text: &str) -> bool {
        self == Self::Allowed || !text.contains('\0')
    }
}

/// The rules of one request message, and of every message that it can hold.
pub struct Validator {
    root: MessageDescriptor,
    checks: HashMap<String, Vec<FieldCheck>>,
    nul: Nul,
}

impl Validator {
    /// Fails if a rule cannot be applied, such as a pattern that does not compile.
    pub fn new(root: &MessageDescriptor, nul: Nul) -> anyhow::Result<Self> {
        let mut checks = HashMap::new();
        let mut pending = vec![root.clone()];
        while let Some(message) = pending.pop() {
            if checks.contains_key(message.full_name()) {
                continue;
            }
            let mut fields = Vec::new();
            for field in message.fields() {
                if let Kind::Message(inner) = field.kind() {
                    pending.push(inner);
                }
                let check = FieldCheck::new(&field);
                fields
                    .push(check.with_context(|| format!("in the rules of {}", field.full_name()))?);
            }
            checks.insert(message.full_name().to_owned(), fields);
        }
        Ok(Self { root: root.clone(), checks, nul })
    }

    /// Whether any field has a rule.
    pub fn has_rules(&self) -> bool {
        self.checks.values().flatten().any(FieldCheck::has_rules)
    }

    /// Gives an encoded request back cleaned, or names the fields that are wrong.
    pub fn validate(&self, bytes: Bytes) -> Result<Bytes> {
        if self.is_clean(&bytes) {
            return Ok(bytes);
        }
        Ok(self.check_fully(bytes)?.encode_to_vec().into())
    }

    fn check_fully(&self, bytes: Bytes) -> Result<DynamicMessage> {
        let mut message = DynamicMessage::decode(self.root.clone(), bytes).map_err(|error| {
            Error::bad_request(format!(
                "The request is not a valid {}: {error}.",
                self.root.full_name()
            ))
        })?;
        let mut walk = Walk { validator: self, violations: Vec::new() };
        walk.message(&mut message, &Path::Root);
        if walk.violations.is_empty() {
            return Ok(message);
        }
        Err(Error::violating(ErrorType::ValidationFailed, walk.violations))
    }
}

/// Where a value is. It becomes text only if the value is wrong.
enum Path<'a> {
    Root,
    Field(&'a Path<'a>, &'a str),
    Index(&'a Path<'a>, usize),
}

impl Path<'_> {
    fn render(&self) -> String {
        match self {
            Self::Root => String::new(),
            Self::Field(Self::Root, name) => (*name).to_owned(),
            Self::Field(parent, name) => format!("{}.{name}", parent.render()),
            Self::Index(parent, index) => format!("{}[{index}]", parent.render()),
        }
    }
}

struct Walk<'v> {
    validator: &'v Validator,
    violations: Vec<Violation>,
}

impl Walk<'_> {
    fn report(&mut self, path: &Path, reason: impl Into<String>) {
        if self.violations.len() < MAX_VIOLATIONS {
            let field =
                path.render().chars().filter(|c| !c.is_control()).take(MAX_PATH_CHARS).collect();
            self.violations.push(Violation { field, reason: reason.into() });
        }
    }

    fn message(&mut self, message: &mut DynamicMessage, path: &Path) {
        let descriptor = message.descriptor();
        if let Err(reason) = formats::check_well_known(message) {
            return self.report(path, reason);
        }
        let Some(checks) = self.validator.checks.get(descriptor.full_name()) else { return };
        // JSON shows no sign of the fields inside `Struct` and its kin, so paths leave them out.
        let transparent = descriptor.full_name().starts_with("google.protobuf.");
        for check in checks {
            let named = Path::Field(path, check.field.name());
            let path = if transparent { path } else { &named };
            if !message.has_field(&check.field) {
                match &check.default {
                    Some(default) => message.set_field(&check.field, default.clone()),
                    None if check.rules.required => self.report(path, "is required"),
                    None => {}
                }
                continue;
            }
            let value = message.get_field_mut(&check.field);
            // A list over its limit is refused without a look at its items.
            match check.clean(value) {
                Ok(()) => self.value(check, value, path),
                Err(reason) => self.report(path, reason),
            }
        }
    }

    fn value(&mut self, check: &FieldCheck, value: &mut Value, path: &Path) {
        match value {
            Value::Message(message) => self.message(message, path),
            Value::String(text) => self.text(text, path),
            Value::List(items) => {
                for (index, item) in items.iter_mut().enumerate() {
                    let path = Path::Index(path, index);
                    match check.clean_item(item) {
                        Ok(()) => self.value(check, item, &path),
                        Err(reason) => self.report(&path, reason),
                    }
                }
            }
            Value::Map(entries) => {
                for (key, item) in entries {
                    let name = if let MapKey::String(name) = key { name.as_str() } else { "*" };
                    let path = Path::Field(path, name);
                    self.text(name, &path);
                    match check.clean_item(item) {
                        Ok(()) => self.value(check, item, &path),
                        Err(reason) => self.report(&path, reason),
                    }
                }
            }
            _ => {}
        }
    }

    fn text(&mut self, text: &str, path: &Path) {
        if !self.validator.nul.allows(text) {
            self.report(path, "must not hold the character U+0000");
        }
    }
}
