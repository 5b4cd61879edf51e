//! The rules of one field.

use std::borrow::Cow;

use anyhow::{Context, bail};
use driftstack_proto::options::v1::{FieldRules, Format};
use driftstack_proto::rules;
use prost_reflect::{EnumDescriptor, FieldDescriptor, Kind, Value};
use regex::Regex;

use super::formats;
use super::wire::Layout;

/// `Err` is the end of a sentence that starts with the field's name.
type Verdict = Result<(), String>;

pub(super) struct FieldCheck {
    pub field: FieldDescriptor,
    pub rules: FieldRules,
    pub default: Option<Value>,
    pub layout: Layout,
    pattern: Option<Regex>,
    choices: Option<EnumDescriptor>,
}

impl FieldCheck {
    pub fn new(field: &FieldDescriptor) -> anyhow::Result<Self> {
        let rules = rules::field(field);
        let pattern = Some(&rules.pattern).filter(|pattern| !pattern.is_empty());
        Ok(Self {
            field: field.clone(),
            default: default_value(field)?,
            layout: Layout::of(field),
            pattern: pattern.map(|pattern| Regex::new(pattern)).transpose()?,
            choices: field.kind().as_enum().cloned(),
            rules,
        })
    }

    pub fn has_rules(&self) -> bool {
        self.rules != FieldRules::default()
    }

    /// Cleans and checks the value of a field that is set. A list's items are not looked at.
    pub fn clean(&self, value: &mut Value) -> Verdict {
        self.clean_item(value)?;
        let (length, unit) = match value {
            // A string that was only white space counts as left out.
            Value::String(text)
                if text.is_empty() && self.rules.required && !self.field.supports_presence() =>
            {
                return Err("is required".to_owned());
            }
            Value::String(text) => (text.chars().count(), "character"),
            Value::Bytes(bytes) => (bytes.len(), "byte"),
            Value::List(items) => (items.len(), "item"),
            Value::Map(entries) => (entries.len(), "item"),
            _ => return Ok(()),
        };
        self.check_length(length, unit)
    }

    pub fn check_length(&self, length: usize, unit: &str) -> Verdict {
        let count = |n: u64| format!("{n} {unit}{}", if n == 1 { "" } else { "s" });
        match (self.rules.min_len, self.rules.max_len) {
            (Some(min), _) if (length as u64) < min => {
                Err(format!("must have at least {}", count(min)))
            }
            (_, Some(max)) if length as u64 > max => {
                Err(format!("must have at most {}", count(max)))
            }
            _ => Ok(()),
        }
    }

    /// Applies the rules that hold for a single value, and for each one of a list or map.
    pub fn clean_item(&self, value: &mut Value) -> Verdict {
        match value {
            Value::String(text) => {
                let cleaned = self.cleaned_text(text)?;
                if cleaned != text.as_str() {
                    *text = cleaned.into_owned();
                }
                Ok(())
            }
            Value::I32(number) => self.check_range(i128::from(*number)),
            Value::I64(number) => self.check_range(i128::from(*number)),
            Value::U32(number) => self.check_range(i128::from(*number)),
            Value::U64(number) => self.check_range(i128::from(*number)),
            Value::F32(number) => self.check_float(f64::from(*number)),
            Value::F64(number) => self.check_float(*number),
            Value::EnumNumber(number) => match &self.choices {
                Some(choices) if choices.get_value(*number).is_none() => {
                    Err(format!("must be a value of {}", choices.full_name()))
                }
                _ => Ok(()),
            },
            _ => Ok(()),
        }
    }

    pub fn cleaned_text<'t>(&self, text: &'t str) -> Result<Cow<'t, str>, String> {
        let mut text = Cow::Borrowed(if self.rules.trim { text.trim() } else { text });
        match self.rules.format() {
            Format::Unspecified => {}
            Format::Email => {
                text = formats::normalize_email(&text)
                    .ok_or("must be one email address, such as ada@example.com, with only ASCII before the @")?
                    .into();
            }
            Format::Line if text.chars().any(char::is_control) => {
                return Err("must be one line, with no control characters".to_owned());
            }
            Format::Line => {}
        }
        match &self.pattern {
            Some(pattern) if !pattern.is_match(&text) => Err(format!("must match {pattern}")),
            _ => Ok(text),
        }
    }

    fn check_range(&self, number: i128) -> Verdict {
        match (self.rules.min, self.rules.max) {
            (Some(min), _) if number < min.into() => Err(format!("must be at least {min}")),
            (_, Some(max)) if number > max.into() => Err(format!("must be at most {max}")),
            _ => Ok(()),
        }
    }

    fn check_float(&self, number: f64) -> Verdict {
        if number.is_nan() && (self.rules.min.is_some() || self.rules.max.is_some()) {
            return Err("must be a number".to_owned());
        }
        self.check_range(number.floor() as i128)?;
        self.check_range(number.ceil() as i128)
    }
}

/// The field's `default_value` as a value of its type.
pub fn default_value(field: &FieldDescriptor) -> anyhow::Result<Option<Value>> {
    let text = rules::field(field).default_value;
    if text.is_empty() {
        return Ok(None);
    }
    let value = match field.kind() {
        _ if field.is_list() || field.is_map() => {
            bail!("a list or map cannot have a default_value")
        }
        Kind::Message(_) | Kind::Bytes => bail!("a message or bytes cannot have a default_value"),
        Kind::String => Some(Value::String(text.clone())),
        Kind::Bool => text.parse().ok().map(Value::Bool),
        Kind::Int32 | Kind::Sint32 | Kind::Sfixed32 => text.parse().ok().map(Value::I32),
        Kind::Int64 | Kind::Sint64 | Kind::Sfixed64 => text.parse().ok().map(Value::I64),
        Kind::Uint32 | Kind::Fixed32 => text.parse().ok().map(Value::U32),
        Kind::Uint64 | Kind::Fixed64 => text.parse().ok().map(Value::U64),
        Kind::Float => text.parse().ok().map(Value::F32),
        Kind::Double => text.parse().ok().map(Value::F64),
        Kind::Enum(choices) => choices
            .values()
            .find(|value| rules::rest_name(value) == text || value.name() == text)
            .map(|value| Value::EnumNumber(value.number())),
    };
    value
        .map(Some)
        .with_context(|| format!("the default_value `{text}` is not of the field's type"))
}
