//! `(driftstack.options.v1.field)`: what a request may hold, and how a response shows it.

use std::cmp::Ordering;

use driftstack_proto::options::v1::{FieldRules, Format};
use driftstack_proto::rules;
use prost_reflect::{FieldDescriptor, Kind};

use super::Pair;
use crate::faults::rival;
use crate::finding::Findings;
use crate::rule::Rule;

/// A default is filled in before `required` is looked at.
pub fn is_required(field: &FieldDescriptor) -> bool {
    let rules = rules::field(field);
    rules.required && rules.default_value.is_empty()
}

pub fn compare_in_request(found: &mut Findings, pair: Pair<FieldDescriptor>) {
    let [_, field] = pair;
    let name = field.full_name();
    let [old, new] = pair.map(rules::field);
    let FieldRules { min, max, min_len, max_len, pattern, trim, aliases, .. } = &new;

    match pair.map(is_required) {
        [false, true] => {
            found.add(Rule::FIELD_NO_NEW_REQUIRED, field, format!("`{name}` is now required"));
        }
        [true, false] => {
            found.add(Rule::FIELD_LOOSENED, field, format!("`{name}` is no longer required"));
        }
        _ => found.same(Rule::FIELD_SAME_DEFAULT_VALUE, field, "default", pair.map(default)),
    }

    let [mins, maxes] = [[old.min, *min], [old.max, *max]].map(|it| it.map(|n| n.map(i128::from)));
    limit(found, pair, "min", mins, |field, min| -least_value(field, min));
    let (_, greatest) = range_of(field);
    limit(found, pair, "max", maxes, |_, max| max.unwrap_or(greatest).min(greatest));
    let lengths = [[old.min_len, *min_len], [old.max_len, *max_len]];
    let [mins, maxes] = lengths.map(|it| it.map(|n| n.map(i128::from)));
    limit(found, pair, "min_len", mins, |field, min| {
        -min.unwrap_or(0).max(never_zero(field).into())
    });
    limit(found, pair, "max_len", maxes, |_, max| max.unwrap_or(i128::MAX));

    let rule =
        if pattern.is_empty() { Rule::FIELD_LOOSENED } else { Rule::FIELD_PATTERN_NO_TIGHTEN };
    found.same(rule, field, "`pattern`", [&old.pattern, pattern]);

    let formats = [old.format(), new.format()];
    // An email address is trimmed with or without `trim`.
    if formats[0] != Format::Email {
        let is_looser = formats[1] == Format::Unspecified;
        let rule = if is_looser { Rule::FIELD_LOOSENED } else { Rule::FIELD_FORMAT_NO_TIGHTEN };
        found.same(rule, field, "`format`", formats.map(|format| format.as_str_name()));
        found.same(Rule::FIELD_SAME_TRIM, field, "`trim`", [old.trim, *trim]);
    } else if formats[1] != Format::Email {
        let what = format!("`{name}` is no longer trimmed and lower-cased as an email address");
        found.add(Rule::FIELD_EMAIL_NO_DELETE, field, what);
    }

    compare_aliases(found, pair, [&old.aliases, aliases]);
}

pub fn compare_in_response(found: &mut Findings, pair: Pair<FieldDescriptor>) {
    let [_, field] = pair;
    let name = field.full_name();
    found.same(
        Rule::FIELD_SAME_FLATTEN,
        field,
        "`flatten`",
        pair.map(|it| rules::field(it).flatten),
    );
    // On any other field, `optional` changes the cardinality, which has a rule of its own.
    if pair.iter().all(|field| field.supports_presence()) {
        match pair.map(|field| field.field_descriptor_proto().proto3_optional()) {
            [false, true] => {
                found.add(Rule::FIELD_NO_NEW_NULL, field, format!("`{name}` can now be null"));
            }
            [true, false] if field.containing_oneof().is_none() => {
                found.add(Rule::FIELD_NEVER_NULL, field, format!("`{name}` is no longer null"));
            }
            _ => {}
        }
    }
}

/// `room` grows with the number of values that a limit lets through.
fn limit(
    found: &mut Findings,
    [old, field]: Pair<FieldDescriptor>,
    option: &str,
    limits: [Option<i128>; 2],
    room: impl Fn(&FieldDescriptor, Option<i128>) -> i128,
) {
    let rule = match room(field, limits[1]).cmp(&room(old, limits[0])) {
        Ordering::Less => Rule::FIELD_LIMIT_NO_TIGHTEN,
        Ordering::Greater => Rule::FIELD_LOOSENED,
        Ordering::Equal => return,
    };
    let limits = limits.map(|limit| limit.map(|it| it.to_string()).unwrap_or_default());
    found.same(rule, field, &format!("`{option}`"), limits);
}

/// With no presence, a zero or an empty value is the same as none, which `required` rules out.
fn never_zero(field: &FieldDescriptor) -> bool {
    rules::field(field).required && !field.supports_presence()
}

fn least_value(field: &FieldDescriptor, min: Option<i128>) -> i128 {
    let (least, _) = range_of(field);
    let is_one_integer = !field.is_list() && !field.is_map() && least != -i128::MAX;
    match min.unwrap_or(least).max(least) {
        0 if is_one_integer && never_zero(field) => 1,
        least => least,
    }
}

/// What the type itself lets through, so that `min: 0` on a `uint32` tightens nothing.
pub fn range_of(field: &FieldDescriptor) -> (i128, i128) {
    match field.kind() {
        Kind::Int32 | Kind::Sint32 | Kind::Sfixed32 => (i32::MIN.into(), i32::MAX.into()),
        Kind::Int64 | Kind::Sint64 | Kind::Sfixed64 => (i64::MIN.into(), i64::MAX.into()),
        Kind::Uint32 | Kind::Fixed32 => (0, u32::MAX.into()),
        Kind::Uint64 | Kind::Fixed64 => (0, u64::MAX.into()),
        _ => (-i128::MAX, i128::MAX),
    }
}

/// The default in one spelling. It is empty if it is what the field would read as anyway.
fn default(field: &FieldDescriptor) -> String {
    let text = rules::field(field).default_value;
    let spelled = match field.kind() {
        Kind::String => None,
        Kind::Bool => Some((text == "false", text.clone())),
        Kind::Enum(choices) => choices
            .values()
            .find(|value| value.name() == text || rules::rest_name(value) == text)
            .map(|value| (value.number() == 0, rules::rest_name(&value))),
        Kind::Float | Kind::Double => text.parse().ok().map(|it: f64| (it == 0.0, it.to_string())),
        _ => text.parse().ok().map(|number: i128| (number == 0, number.to_string())),
    };
    match spelled {
        Some((true, _)) if !field.supports_presence() => String::new(),
        Some((_, spelled)) => spelled,
        None => text,
    }
}

fn compare_aliases(
    found: &mut Findings,
    pair: Pair<FieldDescriptor>,
    [old, new]: Pair<Vec<String>>,
) {
    let [_, field] = pair;
    let name = field.full_name();
    for alias in old {
        // A field's own name wins over another's alias.
        let [was_taken, is_taken] = pair.map(|field| {
            field.parent_message().get_field_by_name(alias).is_some_and(|other| other != *field)
        });
        if !was_taken && (is_taken || !(new.contains(alias) || field.name() == alias)) {
            let what = format!("`{alias}` in a request no longer sets `{name}`");
            found.add(Rule::FIELD_ALIAS_NO_DELETE, field, what);
        }
    }
    for alias in new.iter().filter(|alias| !old.contains(alias) && rival(field, alias).is_none()) {
        found.add(Rule::FIELD_ALIAS_ADDED, field, format!("`{name}` may now be sent as `{alias}`"));
    }
}
