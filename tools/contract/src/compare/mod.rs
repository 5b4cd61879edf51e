//! Finds every change between two contracts.
//!
//! As in buf, files are paired by name, declarations by full name, and fields and enum values by
//! number. So comments, order and layout never show.

mod access;
mod enums;
pub mod field_rules;
mod fields;
mod files;
mod messages;
mod methods;
mod ranges;
pub mod reach;
pub mod replacement;
pub mod routes;
pub mod table;

use prost_reflect::{DynamicMessage, FileDescriptor};

use self::reach::Reach;
use self::routes::Route;
use self::table::Table;
use crate::contract::{self, Contract, is_supplied};
use crate::finding::{Finding, Findings, Named};
use crate::rule::Rule;

/// The old and the new of one thing.
type Pair<'a, T> = [&'a T; 2];

pub fn compare(old: &Contract, new: &Contract) -> Vec<Finding> {
    let mut found = Findings::default();
    // What matters is what the clients of the old contract send and read.
    let reach = Reach::of(old.services());
    // A route can shadow one of another part, so the table is of the whole pool.
    let table = Table::of(new.pool.services());
    // A folder may drop its copy of a file that the compiler supplies, or gain one.
    let is_supplied_to = |contract: &Contract, file: &FileDescriptor| {
        is_supplied(file.name())
            && contract.file(file.name()).is_none()
            && contract.pool.get_file_by_name(file.name()).is_some()
    };
    for file in old.files().filter(|file| !is_supplied_to(new, file)) {
        files::compare(&mut found, file, new.file(file.name()));
        declarations(&mut found, &reach, &table, file, new);
    }
    for file in new.files().filter(|file| !is_supplied_to(old, file)) {
        additions(&mut found, &table, old, file);
    }
    found.sorted()
}

/// Compares what `file` declared with what has the same name now, in whichever file.
fn declarations(
    found: &mut Findings,
    reach: &Reach,
    table: &Table,
    file: &FileDescriptor,
    new: &Contract,
) {
    for old in contract::messages(file) {
        if let Some(new) = new.pool.get_message_by_name(old.full_name()) {
            messages::compare(found, reach, [&old, &new]);
        }
    }
    for old in contract::enums(file) {
        if let Some(new) = new.pool.get_enum_by_name(old.full_name()) {
            enums::compare(found, reach, [&old, &new]);
        }
    }
    for old in contract::extensions(file) {
        let extended = new.pool.get_message_by_name(old.containing_message().full_name());
        if let Some(new) = extended.and_then(|message| message.get_extension(old.number())) {
            fields::compare_extensions(found, [&old, &new]);
        }
    }
    for old in file.services() {
        if let Some(new) = new.pool.get_service_by_name(old.full_name()) {
            methods::compare_services(found, table, [&old, &new]);
        }
    }
}

fn additions(found: &mut Findings, table: &Table, old: &Contract, file: &FileDescriptor) {
    for message in contract::messages(file) {
        if !message.is_map_entry() && old.pool.get_message_by_name(message.full_name()).is_none() {
            added(found, Rule::MESSAGE_ADDED, "message", &message);
        }
    }
    for choices in contract::enums(file) {
        if old.pool.get_enum_by_name(choices.full_name()).is_none() {
            added(found, Rule::ENUM_ADDED, "enum", &choices);
        }
    }
    for extension in contract::extensions(file) {
        if old.pool.get_extension_by_name(extension.full_name()).is_none() {
            added(found, Rule::FIELD_ADDED, "extension", &extension);
        }
    }
    for service in file.services() {
        let before = old.pool.get_service_by_name(service.full_name());
        if before.is_none() {
            added(found, Rule::SERVICE_ADDED, "service", &service);
        }
        for method in service.methods() {
            if !before.iter().flat_map(|it| it.methods()).any(|it| it.name() == method.name()) {
                let what = format!("The RPC `{}` is new", method.full_name());
                table.added(found, Rule::RPC_ADDED, &method, &what, &Route::all_of(&method));
            }
        }
    }
}

fn added(found: &mut Findings, rule: Rule, kind: &str, new: &impl Named) {
    found.add(rule, new, format!("The {kind} `{}` is new", new.label()));
}

fn deprecation(found: &mut Findings, at: &impl Named, options: [DynamicMessage; 2]) {
    let is_deprecated = options.map(|options| is_set(&options, "deprecated"));
    found.same(Rule::DEPRECATION_CHANGED, at, "`deprecated` option", is_deprecated);
}

fn is_set(options: &DynamicMessage, name: &str) -> bool {
    options.get_field_by_name(name).and_then(|value| value.as_bool()) == Some(true)
}
