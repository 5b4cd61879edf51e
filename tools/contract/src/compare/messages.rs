//! Messages: which fields, oneofs and ranges they have.

use prost_reflect::{FieldDescriptor, MessageDescriptor};

use super::files::is_proto3;
use super::reach::Reach;
use super::{Pair, added, deprecation, field_rules, fields, is_set, ranges};
use crate::finding::Findings;
use crate::rule::Rule;

pub fn compare(found: &mut Findings, reach: &Reach, pair: Pair<MessageDescriptor>) {
    let [old, new] = pair;
    let name = new.full_name();
    for before in old.fields() {
        let Some(after) = new.get_field(before.number()) else {
            let what = format!("The field `{}` ({}) is gone", before.full_name(), before.number());
            found.add(Rule::FIELD_NO_DELETE, new, what);
            continue;
        };
        fields::compare(found, [&before, &after]);
        if reach.in_requests(name) {
            field_rules::compare_in_request(found, [&before, &after]);
        }
        if reach.in_responses(name) {
            field_rules::compare_in_response(found, [&before, &after]);
        }
    }
    for field in new.fields().filter(|field| old.get_field(field.number()).is_none()) {
        if reach.in_requests(name) && field_rules::is_required(&field) {
            let what = format!("The new field `{}` is required", field.full_name());
            found.add(Rule::FIELD_NO_NEW_REQUIRED, &field, what);
        } else if !field.is_required() {
            added(found, Rule::FIELD_ADDED, "field", &field);
        }
    }
    for oneof in old.oneofs().filter(|oneof| !oneof.is_synthetic()) {
        if !new.oneofs().any(|kept| kept.name() == oneof.name()) {
            let what = format!("The oneof `{}` is gone", oneof.full_name());
            found.add(Rule::ONEOF_NO_DELETE, new, what);
        }
    }
    compare_ranges(found, pair);
    compare_generated_code(found, pair);
    deprecation(found, new, pair.map(MessageDescriptor::options));
}

fn compare_ranges(found: &mut Findings, pair: Pair<MessageDescriptor>) {
    let [_, new] = pair;
    let name = new.full_name();
    let numbers = ranges::lost(pair.map(|it| ranges::of_fields(it.reserved_ranges())));
    for lost in numbers.chain(ranges::lost_names(pair.map(|it| it.reserved_names().collect()))) {
        let what = format!("`{name}` no longer reserves {lost}");
        found.add(Rule::RESERVED_MESSAGE_NO_DELETE, new, what);
    }
    for lost in ranges::lost(pair.map(|it| ranges::of_fields(it.extension_ranges()))) {
        let what = format!("`{name}` no longer takes the extensions {lost}");
        found.add(Rule::EXTENSION_MESSAGE_NO_DELETE, new, what);
    }
}

fn compare_generated_code(found: &mut Findings, pair: Pair<MessageDescriptor>) {
    let [_, new] = pair;
    let name = new.full_name();
    let required = pair.map(|message| {
        let fields = message.fields().filter(FieldDescriptor::is_required);
        fields.map(|field| field.number().to_string()).collect::<Vec<_>>().join(", ")
    });
    found.same(Rule::MESSAGE_SAME_REQUIRED_FIELDS, new, "set of `required` fields", required);
    if pair.map(|it| is_set(&it.options(), "no_standard_descriptor_accessor")) == [false, true] {
        let what = format!("`{name}` now sets `no_standard_descriptor_accessor`");
        found.add(Rule::MESSAGE_NO_REMOVE_STANDARD_DESCRIPTOR_ACCESSOR, new, what);
    }
    if pair.map(|message| is_proto3(&message.parent_file())) == [true, false] {
        let what = format!("`{name}` is no longer sure to have a JSON form");
        found.add(Rule::MESSAGE_SAME_JSON_FORMAT, new, what);
    }
}
