//! Files: their package, syntax and options, and what they declare.

use prost_reflect::{FieldDescriptor, FileDescriptor, ReflectMessage, Syntax, Value};

use super::Pair;
use crate::contract::{enums, extensions, messages};
use crate::finding::{Findings, Located, Named, Place, Statement};
use crate::rule::Rule;

// Field numbers of `FileDescriptorProto`.
const PACKAGE: i32 = 2;
const OPTIONS: i32 = 8;
const SYNTAX: i32 = 12;

const KEPT_OPTIONS: [(Rule, &str); 16] = [
    (Rule::FILE_SAME_CC_ENABLE_ARENAS, "cc_enable_arenas"),
    (Rule::FILE_SAME_CC_GENERIC_SERVICES, "cc_generic_services"),
    (Rule::FILE_SAME_CSHARP_NAMESPACE, "csharp_namespace"),
    (Rule::FILE_SAME_GO_PACKAGE, "go_package"),
    (Rule::FILE_SAME_JAVA_GENERIC_SERVICES, "java_generic_services"),
    (Rule::FILE_SAME_JAVA_MULTIPLE_FILES, "java_multiple_files"),
    (Rule::FILE_SAME_JAVA_OUTER_CLASSNAME, "java_outer_classname"),
    (Rule::FILE_SAME_JAVA_PACKAGE, "java_package"),
    (Rule::FILE_SAME_OBJC_CLASS_PREFIX, "objc_class_prefix"),
    (Rule::FILE_SAME_OPTIMIZE_FOR, "optimize_for"),
    (Rule::FILE_SAME_PHP_CLASS_PREFIX, "php_class_prefix"),
    (Rule::FILE_SAME_PHP_METADATA_NAMESPACE, "php_metadata_namespace"),
    (Rule::FILE_SAME_PHP_NAMESPACE, "php_namespace"),
    (Rule::FILE_SAME_PY_GENERIC_SERVICES, "py_generic_services"),
    (Rule::FILE_SAME_RUBY_PACKAGE, "ruby_package"),
    (Rule::FILE_SAME_SWIFT_PREFIX, "swift_prefix"),
];

pub fn compare(found: &mut Findings, old: &FileDescriptor, new: Option<&FileDescriptor>) {
    let Some(new) = new else {
        let what = format!("The file `{}` is gone", old.name());
        return found.add(Rule::FILE_NO_DELETE, &Place::top_of(old.name()), what);
    };
    let pair = [old, new];
    let packages = pair.map(FileDescriptor::package_name);
    found.same(Rule::FILE_SAME_PACKAGE, &Statement(new, &[PACKAGE]), "package", packages);
    let syntaxes = pair.map(|file| if is_proto3(file) { "proto3" } else { "proto2" });
    found.same(Rule::FILE_SAME_SYNTAX, &Statement(new, &[SYNTAX]), "syntax", syntaxes);
    for (rule, name) in KEPT_OPTIONS {
        let [(_, before), (number, after)] = pair.map(|file| option(file, name));
        let at = Statement(new, &[OPTIONS, number]);
        found.same(rule, &at, &format!("`{name}` option"), [before, after]);
    }
    deleted(found, Rule::MESSAGE_NO_DELETE, "message", pair, messages);
    deleted(found, Rule::ENUM_NO_DELETE, "enum", pair, enums);
    deleted(found, Rule::EXTENSION_NO_DELETE, "extension", pair, extensions);
    deleted(found, Rule::SERVICE_NO_DELETE, "service", pair, |file| file.services().collect());
}

pub fn is_proto3(file: &FileDescriptor) -> bool {
    file.syntax() == Syntax::Proto3
}

/// The option's number, and its value or else its default.
fn option(file: &FileDescriptor, name: &str) -> (i32, String) {
    let options = file.options();
    let Some(field) = options.descriptor().get_field_by_name(name) else { return (0, "".into()) };
    let text = match &*options.get_field(&field) {
        Value::String(text) => Some(text.clone()),
        Value::Bool(flag) => Some(flag.to_string()),
        Value::EnumNumber(number) => {
            let value = field.kind().as_enum().and_then(|choices| choices.get_value(*number));
            value.map(|value| value.name().to_owned())
        }
        _ => None,
    };
    (field.number() as i32, text.unwrap_or_default())
}

/// Names are compared without the package, whose change has a rule of its own.
fn deleted<T: Named>(
    found: &mut Findings,
    rule: Rule,
    kind: &str,
    [old, new]: Pair<FileDescriptor>,
    declared: impl Fn(&FileDescriptor) -> Vec<T>,
) {
    let local = |file: &FileDescriptor, full_name: &str| {
        full_name[file.package_name().len()..].trim_start_matches('.').to_owned()
    };
    let kept: Vec<_> = declared(new).iter().map(|it| local(new, it.label())).collect();
    for gone in declared(old).iter().filter(|it| !kept.contains(&local(old, it.label()))) {
        let parent = gone.label().rsplit_once('.').map(|(parent, _)| parent);
        let parent = parent.and_then(|name| new.parent_pool().get_message_by_name(name));
        let at = parent.map_or_else(|| Place::within(new, &[PACKAGE]), |parent| parent.place());
        if let Some(map) = map_of_entry(old, gone.label()) {
            let what = format!("The entry type of the map `{}` is gone", map.full_name());
            found.advise(rule, &at, what, "Keep the field a map, under its name.");
        } else {
            let what = format!("The {kind} `{}` is gone from `{}`", gone.label(), new.name());
            found.add(rule, &at, what);
        }
    }
}

/// The field for which the compiler made the message `name`, if it made it.
fn map_of_entry(file: &FileDescriptor, name: &str) -> Option<FieldDescriptor> {
    let entry = file.parent_pool().get_message_by_name(name)?;
    let parent = entry.parent_message()?;
    parent.fields().find(|field| field.is_map() && field.kind().as_message() == Some(&entry))
}
