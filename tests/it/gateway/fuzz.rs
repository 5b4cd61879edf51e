//! No path, query, header, JSON or protobuf input makes the gateway or a service panic, hang or
//! answer with a 5xx.

use driftstack_api::{Error, grpc};
use driftstack_proto::{descriptors, rules};
use driftstack_transcode::Binding;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use prost_reflect::MethodDescriptor;
use serde_json::{Value, json};

use super::{Rig, wire};

const ROUNDS: usize = 12;

/// Values that have tripped up servers before.
fn awkward() -> impl Strategy<Value = Value> {
    let texts = [
        "",
        " ",
        "\0",
        "a\r\nb",
        "'; --",
        "%",
        "😀",
        "ada@example.com",
        "read",
        "free",
        "navigate",
        "member",
        "0000-00-00T00:00:00Z",
        "0001-01-01T00:00:00+23:59",
        "9999-12-31T23:59:60Z",
        "2026-12-01T00:00:00Z",
        "acc_00000000-0000-0000-0000-000000000000",
        "key_00000000-0000-0000-0000-000000000000",
    ];
    let numbers = [
        json!(-1),
        json!(0),
        json!(1.5),
        json!(i32::MAX),
        json!(i64::MAX),
        json!(u64::MAX),
        json!(1e308),
    ];
    prop_oneof![
        4 => select(texts.to_vec()).prop_map(Value::from),
        2 => select(numbers.to_vec()),
        1 => select(vec![json!(null), json!(true), json!([]), json!({}), json!({"\0": [null]}), json!("x".repeat(300))]),
        1 => ".{0,12}".prop_map(Value::from),
    ]
}

/// An object with some of the message's own keys, so that it gets past the first check.
fn object_for(message: &prost_reflect::MessageDescriptor, depth: u8) -> BoxedStrategy<Value> {
    let fields = message.fields().map(|field| {
        let value = match field.kind().as_message() {
            Some(inner) if depth > 0 && !inner.full_name().starts_with("google.") => {
                object_for(inner, depth - 1)
            }
            _ => awkward().boxed(),
        };
        let value =
            if field.is_list() { vec(value, 0..3).prop_map(Value::from).boxed() } else { value };
        (Just(field.name().to_owned()), proptest::option::weighted(0.6, value))
    });
    let present = |pairs: Vec<(String, Option<Value>)>| {
        pairs.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
    };
    fields.collect::<Vec<_>>().prop_map(present).boxed()
}

/// Fields with small numbers and any content, which is nearly protobuf.
fn protobuf() -> impl Strategy<Value = Vec<u8>> {
    let field = (
        1u8..8,
        select(vec![0u8, 1, 2, 2, 2, 3, 5]),
        vec(prop_oneof![any::<u8>(), 8u8..20], 0..12),
    );
    let encode = |(number, wire_type, data): (u8, u8, Vec<u8>)| match wire_type {
        2 => [vec![number << 3 | 2, data.len() as u8], data].concat(),
        _ => [vec![number << 3 | wire_type], data].concat(),
    };
    vec(field.prop_map(encode), 0..4).prop_map(|fields| fields.concat())
}

fn sample<S: Strategy>(runner: &mut TestRunner, strategy: S) -> S::Value {
    strategy.new_tree(runner).unwrap().current()
}

fn as_url_text(value: &Value) -> String {
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    text.bytes().map(|byte| format!("%{byte:02X}")).collect()
}

fn served_methods() -> Vec<MethodDescriptor> {
    let services = descriptors().services().filter(|service| !rules::is_internal(service));
    services.flat_map(|service| service.methods().collect::<Vec<_>>()).collect()
}

#[tokio::test]
async fn no_message_gets_a_5xx_from_any_method() {
    // Every valid `CreateSession` would start a browser.
    let rig = Rig::with_settings("tiers.enterprise.concurrent_sessions = 1").await;
    let runner = &mut TestRunner::deterministic();
    for method in served_methods() {
        let client =
            if rules::method(&method).staff { rig.platform.staff() } else { (*rig.owner).clone() };
        let binding = Binding::of_method(&method).unwrap().remove(0);
        let endless = method.is_server_streaming() && !binding.responds_raw();
        // The one 5xx that a request can earn, where a method declares it.
        let errors = rules::method(&method).errors;
        let is_not_offered =
            |code: &Value| code == "feature_unavailable" && errors.iter().any(|own| code == own);
        for _ in 0..if endless { 0 } else { ROUNDS } {
            let mut object = sample(runner, object_for(&method.input(), 2));
            let fields = object.as_object_mut().unwrap();
            fields.remove("update_mask");
            let template = binding.template().to_string();
            let segments = template.split('/').map(|segment| match segment.strip_prefix('{') {
                Some(name) => fields
                    .remove(name.trim_end_matches('}'))
                    .map_or(rig.owner.id.clone(), |value| as_url_text(&value)),
                None => segment.to_owned(),
            });
            let path = segments.collect::<Vec<_>>().join("/");
            let query: Vec<_> = fields
                .iter()
                .map(|(name, value)| format!("{name}={}", as_url_text(value)))
                .collect();
            let request = client
                .request(binding.verb().parse().unwrap(), format!("{path}?{}", query.join("&")));
            let reply = driftstack_tests::Reply::of(request.json(&object)).await;
            let is_refused = reply.status == 503 && is_not_offered(&reply.json()["code"]);
            assert!(
                reply.status < 500 || is_refused,
                "{} {path} {object}: {}",
                binding.verb(),
                reply.text()
            );

            let bytes = sample(runner, protobuf());
            let reply = wire::post(
                &client,
                &rules::rpc_path(&method),
                "application/grpc-web",
                grpc::frame(0, &bytes),
            )
            .await;
            if let Some(Err(error)) = Error::from_trailers(&reply.headers) {
                let is_refused = is_not_offered(&json!(error.kind().code));
                assert!(
                    error.kind().status < 500 || is_refused,
                    "{} {bytes:?}: {error}",
                    method.full_name()
                );
            }
        }
    }
}

#[tokio::test]
async fn no_target_header_or_framing_leaves_a_request_unanswered() {
    let rig = Rig::start().await;
    let runner = &mut TestRunner::deterministic();
    let starts = [
        "/",
        "/probe/things/",
        "/probe/files/",
        "/api/v1/",
        "/v1/account/audit-log?cursor=",
        "/probe.v1.ProbeService/GetThing",
        "/probe.v1.ProbeService/WatchThings",
        "/probe/things",
    ];
    let types = [
        "application/json",
        "application/proto",
        "application/connect+json",
        "application/grpc",
        "application/grpc-web-text",
        "multipart/form-data; boundary=b",
        ";",
    ];
    let names = [
        "traceparent",
        "x-request-id",
        "accept-language",
        "x-org-id",
        "x-driftstack-account",
        "connect-timeout-ms",
        "grpc-timeout",
        "content-encoding",
        "idempotency-key",
        "user-agent",
    ];
    for _ in 0..400 {
        let (verb, start, rest, content_type, name, value, body) = sample(
            runner,
            (
                select(vec!["GET", "POST", "POST", "HEAD", "PATCH"]),
                select(starts.to_vec()),
                "|([a-z/:.?&=+*{}]|%[0-9a-fz]{0,2}|é|encoding=json|message=){1,12}",
                select(types.to_vec()),
                select(names.to_vec()),
                "[ -~é]{0,60}",
                prop_oneof![
                    protobuf(),
                    protobuf()
                        .prop_map(|bytes| grpc::frame(bytes.len() as u8 % 3, &bytes).to_vec())
                ],
            ),
        );
        let head = format!(
            "{verb} {start}{rest} HTTP/1.1\r\nhost: x\r\nconnection: close\r\nx-api-key: {}\r\n\
             content-type: {content_type}\r\n{name}: {value}\r\ncontent-length: {}\r\n\r\n",
            rig.owner.key,
            body.len()
        );
        let response = wire::exchange(rig.platform.url(), &[head.as_bytes(), &body].concat()).await;
        // Connect answers an unknown compression with 501, and a timeout of one millisecond with 504.
        let answered = ["HTTP/1.1 2", "HTTP/1.1 4", "HTTP/1.1 501", "HTTP/1.1 504"]
            .iter()
            .any(|start| response.starts_with(start));
        assert!(answered, "{head}{body:?}\n{response}");
    }
}
