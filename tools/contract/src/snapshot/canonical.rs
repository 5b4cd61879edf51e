//! A file's descriptor as JSON that only a change to the contract changes: it has no comments,
//! positions or operational settings, and its lists are in an order of their own.

use anyhow::{Context, Result};
use prost_reflect::{DynamicMessage, FileDescriptor};
use serde_json::Value;

const METHOD_RULES: &str = "[driftstack.options.v1.method]";
const FIELD_RULES: &str = "[driftstack.options.v1.field]";
const SERVICE_RULES: &str = "[driftstack.options.v1.service]";
const HTTP_RULE: &str = "[google.api.http]";

pub fn file(file: &FileDescriptor) -> Result<Value> {
    // A file that does not import descriptor.proto has no options of its own to read.
    let name = "google.protobuf.FileDescriptorProto";
    let descriptor = (file.parent_pool().get_message_by_name(name))
        .or_else(|| prost_reflect::DescriptorPool::global().get_message_by_name(name));
    let descriptor = descriptor.context("no descriptor.proto")?;
    let mut message = DynamicMessage::decode(descriptor, file.encode_to_vec().as_slice())?;
    message.clear_field_by_name("source_code_info");
    let mut json = serde_json::to_value(message)?;

    sort_indexed(&mut json, "dependency", Value::to_string, |file, moved| {
        for kind in ["publicDependency", "weakDependency"] {
            list(file, kind).iter_mut().for_each(moved);
            sort(file, kind);
        }
    });
    declarations(&mut json, "messageType");
    for service in sort_by_name(&mut json, "service") {
        drop_option(service, SERVICE_RULES, "upstream");
        sort_by_name(service, "method").iter_mut().for_each(method);
    }
    Ok(json)
}

/// What both a file and a message can declare.
fn declarations(parent: &mut Value, messages_key: &str) {
    sort_by_name(parent, messages_key).iter_mut().for_each(message);
    sort_by_name(parent, "extension");
    for choices in sort_by_name(parent, "enumType") {
        // The first value is the default. The sort is stable, so a number's first name stays first.
        if let [_, rest @ ..] = list(choices, "value") {
            rest.sort_by_key(|value| value["number"].as_i64());
        }
        reserved(choices);
    }
}

fn message(message: &mut Value) {
    declarations(message, "nestedType");
    reserved(message);
    list(message, "extensionRange").sort_by_key(|range| range["start"].as_i64());
    let fields = list(message, "field");
    fields.sort_by_key(|field| field["number"].as_i64());
    // The members of a oneof must stand together, so they follow the first.
    let by_number = fields.to_vec();
    fields.sort_by_cached_key(|field| {
        let oneof = field.get("oneofIndex");
        let first = by_number.iter().find(|it| oneof.is_some() && it.get("oneofIndex") == oneof);
        first.unwrap_or(field)["number"].as_i64()
    });
    for rules in fields.iter_mut().filter_map(|field| option(field, FIELD_RULES)) {
        sort(rules, "aliases");
    }

    // The oneofs that stand for `optional` must come last.
    let optional = fields.iter().filter(|field| field["proto3Optional"] == true);
    let indexes: Vec<_> = optional.filter_map(|field| field["oneofIndex"].as_u64()).collect();
    let synthetic: Vec<_> =
        indexes.iter().map(|&at| message["oneofDecl"][at as usize].clone()).collect();
    let key = |oneof: &Value| (synthetic.contains(oneof), oneof["name"].to_string());
    sort_indexed(message, "oneofDecl", key, |message, moved| {
        list(message, "field").iter_mut().filter_map(|it| it.get_mut("oneofIndex")).for_each(moved);
    });
}

fn reserved(parent: &mut Value) {
    sort(parent, "reservedName");
    list(parent, "reservedRange").sort_by_key(|range| range["start"].as_i64());
}

fn method(method: &mut Value) {
    for setting in [
        "perAddressPerMinute",
        "bucket",
        "chargeOwner",
        "timeoutSeconds",
        "reachesOut",
        "openToAdminKeys",
    ] {
        drop_option(method, METHOD_RULES, setting);
    }
    if let Some(rules) = option(method, METHOD_RULES) {
        sort(rules, "errors");
        sort(rules, "requestHeaders");
    }
    if let Some(rule) = option(method, HTTP_RULE) {
        sort(rule, "additionalBindings");
    }
}

fn option<'a>(parent: &'a mut Value, name: &str) -> Option<&'a mut Value> {
    parent.get_mut("options")?.get_mut(name)
}

/// Removes one setting, and then whatever held nothing else.
fn drop_option(parent: &mut Value, name: &str, setting: &str) {
    let remove = |object: Option<&mut Value>, key: &str| {
        object.and_then(Value::as_object_mut).is_some_and(|object| {
            object.remove(key);
            object.is_empty()
        })
    };
    if remove(option(parent, name), setting) && remove(parent.get_mut("options"), name) {
        remove(Some(parent), "options");
    }
}

fn list<'a>(parent: &'a mut Value, key: &str) -> &'a mut [Value] {
    parent.get_mut(key).and_then(Value::as_array_mut).map_or(&mut [], Vec::as_mut_slice)
}

fn sort(parent: &mut Value, key: &str) {
    list(parent, key).sort_by_cached_key(super::layout::one_line);
}

fn sort_by_name<'a>(parent: &'a mut Value, key: &str) -> &'a mut [Value] {
    let items = list(parent, key);
    items.sort_by_cached_key(|item| item["name"].to_string());
    items
}

/// Sorts a list that others refer to by index. `renumber` is given the means to mend an index.
fn sort_indexed<K: Ord>(
    parent: &mut Value,
    key: &str,
    order: impl Fn(&Value) -> K,
    renumber: impl FnOnce(&mut Value, &dyn Fn(&mut Value)),
) {
    let items = list(parent, key);
    let before = items.to_vec();
    items.sort_by_cached_key(order);
    let after = items.to_vec();
    renumber(parent, &|index| {
        let item = index.as_u64().and_then(|index| before.get(index as usize));
        if let Some(moved) = after.iter().position(|other| Some(other) == item) {
            *index = moved.into();
        }
    });
}
