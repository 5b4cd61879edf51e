//! Enums and their values, the error types among them.

use driftstack_proto::options::v1::ErrorRules;
use driftstack_proto::rules;
use prost_reflect::{EnumDescriptor, EnumValueDescriptor};

use super::files::is_proto3;
use super::reach::Reach;
use super::{Pair, added, deprecation, ranges};
use crate::finding::Findings;
use crate::rule::Rule;

pub fn compare(found: &mut Findings, reach: &Reach, pair: Pair<EnumDescriptor>) {
    let [old, new] = pair;
    let name = new.full_name();
    for before in old.values() {
        let named: Vec<_> = with_number(new, before.number()).collect();
        let kept = named.iter().find(|value| value.name() == before.name());
        let Some(after) = kept.or(named.first()) else {
            let what = format!("The value `{}` of `{name}` is gone", before.name());
            found.add(Rule::ENUM_VALUE_NO_DELETE, new, what);
            continue;
        };
        found.same(Rule::ENUM_VALUE_SAME_NAME, after, "name", [before.name(), after.name()]);
        if reach.in_responses(name) {
            compare_first_names(found, pair, &before);
        }
        compare_errors(found, [&before, after]);
        deprecation(found, after, [before.options(), after.options()]);
    }
    for value in new.values().filter(|value| is_new(pair, value)) {
        // Of several names for a number, JSON is written with the first.
        let is_written = with_number(new, value.number()).next().as_ref() == Some(&value);
        if rules::error(&value).is_some() {
            added(found, Rule::ERROR_ADDED, "error type", &value);
        } else if is_written && reach.in_responses(name) {
            let what = format!("`{}` is new in `{name}`, which a response can carry", value.name());
            found.add(Rule::ENUM_VALUE_NO_ADD_TO_RESPONSE, &value, what);
        } else {
            added(found, Rule::ENUM_VALUE_ADDED, "enum value", &value);
        }
    }

    let numbers = ranges::lost(pair.map(|it| ranges::of_values(it.reserved_ranges())));
    for lost in numbers.chain(ranges::lost_names(pair.map(|it| it.reserved_names().collect()))) {
        found.add(
            Rule::RESERVED_ENUM_NO_DELETE,
            new,
            format!("`{name}` no longer reserves {lost}"),
        );
    }
    let is_open = pair.map(|choices| is_proto3(&choices.parent_file()));
    let types = is_open.map(|is_open| if is_open { "open" } else { "closed" });
    found.same(Rule::ENUM_SAME_TYPE, new, "type", types);
    if is_open == [true, false] {
        let what = format!("`{name}` is no longer sure to have a JSON form");
        found.add(Rule::ENUM_SAME_JSON_FORMAT, new, what);
    }
    deprecation(found, new, pair.map(EnumDescriptor::options));
}

/// In the order of the file.
fn with_number(choices: &EnumDescriptor, number: i32) -> impl Iterator<Item = EnumValueDescriptor> {
    let declared = choices.enum_descriptor_proto().value.iter();
    let named = declared.filter(move |value| value.number() == number);
    named.filter_map(|value| choices.get_value_by_name(value.name()))
}

/// Reports old names of one number that changed places. A new or lost name has a rule of its own.
fn compare_first_names(
    found: &mut Findings,
    pair: Pair<EnumDescriptor>,
    value: &EnumValueDescriptor,
) {
    let [old, new] = pair.map(|it| with_number(it, value.number()).collect::<Vec<_>>());
    let has = |values: &[EnumValueDescriptor], name| values.iter().any(|it| it.name() == name);
    if let (Some(before), Some(after)) = (old.first(), new.first())
        && before == value
        && before.name() != after.name()
        && has(&new, before.name())
        && has(&old, after.name())
    {
        let what = format!("A response now shows `{}` as `{}`", before.full_name(), after.name());
        found.add(Rule::ENUM_VALUE_SAME_FIRST_NAME, after, what);
    }
}

/// A new number, or a further name for an old one. A value that was renamed is not new.
fn is_new([old, new]: Pair<EnumDescriptor>, value: &EnumValueDescriptor) -> bool {
    let is_kept = |before: EnumValueDescriptor| new.get_value_by_name(before.name()).is_some();
    old.get_value_by_name(value.name()).is_none() && with_number(old, value.number()).all(is_kept)
}

fn compare_errors(found: &mut Findings, pair: Pair<EnumValueDescriptor>) {
    let [_, value] = pair;
    let (old, new) = match pair.map(rules::error) {
        [None, None] => return,
        [None, Some(_)] => return added(found, Rule::ERROR_ADDED, "error type", value),
        [Some(_), None] => {
            let what = format!("`{}` is no longer an error type", value.full_name());
            return found.add(Rule::ERROR_SAME_TYPE, value, what);
        }
        [Some(old), Some(new)] => (old, new),
    };
    // A title is for people, as a comment is.
    let ErrorRules { slug, status, grpc_code, .. } = new;
    found.same(Rule::ERROR_SAME_TYPE, value, "`slug`", [old.slug, slug]);
    found.same(Rule::ERROR_SAME_STATUS, value, "`status`", [old.status, status]);
    found.same(Rule::ERROR_SAME_STATUS, value, "`grpc_code`", [old.grpc_code, grpc_code]);
}
