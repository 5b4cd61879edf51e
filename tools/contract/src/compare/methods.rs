//! Services and their methods: signatures, and `(driftstack.options.v1.method)`.

use std::collections::BTreeSet;

use driftstack_proto::options::v1::MethodRules;
use driftstack_proto::rules;
use prost_reflect::{MethodDescriptor, ServiceDescriptor};

use super::table::Table;
use super::{Pair, access, deprecation, routes};
use crate::finding::Findings;
use crate::rule::Rule;

pub fn compare_services(found: &mut Findings, table: &Table, pair: Pair<ServiceDescriptor>) {
    let [old, new] = pair;
    for before in old.methods() {
        let Some(after) = new.methods().find(|method| method.name() == before.name()) else {
            found.add(
                Rule::RPC_NO_DELETE,
                new,
                format!("The RPC `{}` is gone", before.full_name()),
            );
            continue;
        };
        let pair = [&before, &after];
        compare_signatures(found, pair);
        routes::compare(found, table, pair);
        access::compare(found, pair);
        compare_rules(found, pair);
        deprecation(found, &after, pair.map(MethodDescriptor::options));
    }
    deprecation(found, new, pair.map(ServiceDescriptor::options));
}

fn compare_signatures(found: &mut Findings, pair: Pair<MethodDescriptor>) {
    let [_, method] = pair;
    let requests = pair.map(|method| method.input().full_name().to_owned());
    found.same(Rule::RPC_SAME_REQUEST_TYPE, method, "request", requests);
    let responses = pair.map(|method| method.output().full_name().to_owned());
    found.same(Rule::RPC_SAME_RESPONSE_TYPE, method, "response", responses);
    let streams = pair.map(MethodDescriptor::is_client_streaming);
    found.same(Rule::RPC_SAME_CLIENT_STREAMING, method, "streaming of requests", streams);
    let streams = pair.map(MethodDescriptor::is_server_streaming);
    found.same(Rule::RPC_SAME_SERVER_STREAMING, method, "streaming of responses", streams);
    let levels = pair.map(|method| {
        let options = method.method_descriptor_proto().options.clone().unwrap_or_default();
        options.idempotency_level().as_str_name()
    });
    found.same(Rule::RPC_SAME_IDEMPOTENCY_LEVEL, method, "`idempotency_level`", levels);
}

pub fn compare_rules(found: &mut Findings, pair: Pair<MethodDescriptor>) {
    let [_, method] = pair;
    let name = method.full_name();
    let [old, new] = pair.map(rules::method);
    let MethodRules {
        status,
        may_redirect,
        errors,
        max_request_bytes,
        max_response_bytes,
        multipart,
        meter,
        audit,
        audit_target,
        request_headers,
        ..
    } = new;

    found.same(Rule::RPC_SAME_STATUS, method, "status", [old.status, status]);
    found.same(Rule::RPC_SAME_STATUS, method, "`may_redirect`", [old.may_redirect, may_redirect]);
    for code in old.errors.iter().filter(|code| !errors.contains(code)) {
        let what = format!("`{name}` no longer lists the error `{code}`");
        found.add(Rule::RPC_ERROR_NO_DELETE, method, what);
    }
    for code in errors.iter().filter(|code| !old.errors.contains(code)) {
        found.add(Rule::RPC_ERROR_ADDED, method, format!("`{name}` now lists the error `{code}`"));
    }

    let [before, after] = [old.request_headers, request_headers]
        .map(|names| names.iter().map(|name| name.to_lowercase()).collect::<BTreeSet<_>>());
    for header in before.difference(&after) {
        let what = format!("`{name}` no longer reads the header `{header}`");
        found.add(Rule::RPC_HEADER_NO_DELETE, method, what);
    }
    for header in after.difference(&before) {
        found.add(Rule::RPC_LOOSENED, method, format!("`{name}` now reads the header `{header}`"));
    }

    let or_loosened = |breaks, rule| if breaks { rule } else { Rule::RPC_LOOSENED };
    for (option, sizes) in [
        ("`max_request_bytes`", [old.max_request_bytes, max_request_bytes]),
        ("`max_response_bytes`", [old.max_response_bytes, max_response_bytes]),
    ] {
        found.same(
            or_loosened(sizes[1] < sizes[0], Rule::RPC_SIZE_NO_TIGHTEN),
            method,
            option,
            sizes,
        );
    }
    let rule = or_loosened(old.multipart, Rule::RPC_MULTIPART_NO_DELETE);
    found.same(rule, method, "`multipart`", [old.multipart, multipart]);
    // A call that starts to count costs money and quota. One that stops costs nothing.
    let rule = or_loosened(!meter.is_empty(), Rule::RPC_SAME_METER);
    found.same(rule, method, "`meter`", [old.meter, meter]);

    for (option, values) in
        [("`audit`", [old.audit, audit]), ("`audit_target`", [old.audit_target, audit_target])]
    {
        let rule = if values[0].is_empty() { Rule::RPC_AUDIT_ADDED } else { Rule::RPC_SAME_AUDIT };
        found.same(rule, method, option, values);
    }
}
