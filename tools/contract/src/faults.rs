//! What is wrong with a contract by itself: two claims on one name, or a rule that defeats another.

use std::collections::BTreeSet;

use driftstack_proto::options::v1::{FieldRules, Format};
use driftstack_proto::rules;
use prost_reflect::{FieldDescriptor, Kind, MessageDescriptor};
use regex::Regex;

use crate::compare::field_rules::range_of;
use crate::compare::table::Table;
use crate::contract::{Contract, messages};
use crate::finding::{Finding, Findings};
use crate::rule::Rule;

pub fn all(contract: &Contract) -> Vec<Finding> {
    let mut found = of_fields(contract);
    Table::of(contract.services()).clashes(&mut found, &Table::default());
    found.sorted()
}

/// The faults of `new` that `old` did not have.
pub fn since(old: &Contract, new: &Contract) -> Vec<Finding> {
    let known: BTreeSet<_> = of_fields(old).sorted().into_iter().map(|it| it.message).collect();
    let mut found = Findings::default();
    found.extend(of_fields(new).sorted().into_iter().filter(|it| !known.contains(&it.message)));
    Table::of(new.services()).clashes(&mut found, &Table::of(old.services()));
    found.sorted()
}

/// The other field that a request may mean by this alias of `field`.
pub fn rival(field: &FieldDescriptor, alias: &str) -> Option<FieldDescriptor> {
    field.parent_message().fields().filter(|other| other != field).find(|other| {
        other.name() == alias || rules::field(other).aliases.iter().any(|it| it == alias)
    })
}

fn of_fields(contract: &Contract) -> Findings {
    let mut found = Findings::default();
    for message in contract.files().flat_map(messages) {
        for field in message.fields() {
            let (name, rules) = (field.full_name(), rules::field(&field));
            for alias in &rules.aliases {
                if let Some(other) = rival(&field, alias) {
                    let what =
                        format!("The alias `{alias}` of `{name}` also names `{}`", other.name());
                    found.add(Rule::FIELD_ALIAS_NO_CLASH, &field, what);
                }
            }
            if let Some(fault) = fault_of_default(&field, &rules) {
                let what = format!("The default `{}` of `{name}` {fault}", rules.default_value);
                found.add(Rule::FIELD_DEFAULT_VALID, &field, what);
            }
            if flattened(&field).is_some() {
                check_keys(&mut found, &field);
            }
        }
    }
    found
}

fn check_keys(found: &mut Findings, field: &FieldDescriptor) {
    let own = keys(field, &[]);
    // Of the members of a oneof, only one is written.
    let is_written_too = |other: &FieldDescriptor| {
        other != field
            && field.containing_oneof().is_none_or(|it| other.containing_oneof() != Some(it))
    };
    for other in field.parent_message().fields().filter(is_written_too) {
        for key in own.intersection(&keys(&other, &[])) {
            let (name, other) = (field.full_name(), other.name());
            let what =
                format!("`{name}` is flattened to the key `{key}`, which `{other}` writes too");
            found.add(Rule::FIELD_FLATTEN_NO_CLASH, field, what);
        }
    }
}

/// The keys that a field writes into its parent. `within` ends a flattening that leads to itself.
fn keys(field: &FieldDescriptor, within: &[&FieldDescriptor]) -> BTreeSet<String> {
    match flattened(field) {
        None => [field.name().to_owned()].into(),
        Some(_) if within.contains(&field) => BTreeSet::new(),
        Some(inner) => {
            inner.fields().flat_map(|it| keys(&it, &[within, &[field]].concat())).collect()
        }
    }
}

/// The option does nothing on a list, a map or a well-known type.
fn flattened(field: &FieldDescriptor) -> Option<MessageDescriptor> {
    let inner = field.kind().as_message().cloned()?;
    let is_object =
        !field.is_list() && !field.is_map() && inner.package_name() != "google.protobuf";
    (is_object && rules::field(field).flatten).then_some(inner)
}

/// A default is filled in unchecked, so a handler would get a value that no caller could send.
fn fault_of_default(field: &FieldDescriptor, rules: &FieldRules) -> Option<String> {
    let text = rules.default_value.as_str();
    let broken = match field.kind() {
        _ if text.is_empty() => return None,
        _ if field.is_list() => None,
        Kind::Message(_) | Kind::Bytes => None,
        Kind::String => Some(broken_by_text(text, rules)),
        Kind::Bool => text.parse::<bool>().ok().map(|_| None),
        Kind::Enum(choices) => {
            let mut values = choices.values();
            values.any(|it| it.name() == text || rules::rest_name(&it) == text).then_some(None)
        }
        Kind::Float | Kind::Double => text.parse().ok().map(|number: f64| {
            first_broken([
                ("min", rules.min.is_none_or(|min| number >= min as f64)),
                ("max", rules.max.is_none_or(|max| number <= max as f64)),
            ])
        }),
        _ => {
            let (least, greatest) = range_of(field);
            text.parse().ok().filter(|it| (least..=greatest).contains(it)).map(|number: i128| {
                first_broken([
                    ("min", rules.min.is_none_or(|min| number >= min.into())),
                    ("max", rules.max.is_none_or(|max| number <= max.into())),
                ])
            })
        }
    };
    match broken {
        None => Some("is not of the field's type".to_owned()),
        Some(option) => option.map(|option| format!("breaks the field's own `{option}`")),
    }
}

fn broken_by_text(text: &str, rules: &FieldRules) -> Option<&'static str> {
    let length = text.chars().count() as u64;
    let is_line = !text.contains(char::is_control);
    let has_format = match rules.format() {
        Format::Unspecified => true,
        Format::Line => is_line,
        Format::Email => {
            let parts: Vec<_> = text.split('@').collect();
            let is_clean = is_line && !text.contains(|it: char| it == ' ' || it.is_uppercase());
            is_clean && parts.len() == 2 && !parts.contains(&"")
        }
    };
    first_broken([
        ("min_len", rules.min_len.is_none_or(|min| length >= min)),
        ("max_len", rules.max_len.is_none_or(|max| length <= max)),
        ("pattern", Regex::new(&rules.pattern).is_ok_and(|it| it.is_match(text))),
        ("trim", !rules.trim || text.trim() == text),
        ("format", has_format),
    ])
}

fn first_broken<const N: usize>(options: [(&'static str, bool); N]) -> Option<&'static str> {
    options.into_iter().find(|(_, is_kept)| !is_kept).map(|(option, _)| option)
}
