//! Spans, as an OpenTelemetry collector gets them.

use std::collections::HashSet;

use driftstack_runtime::Running;
use driftstack_runtime::metrics::Metrics;
use driftstack_runtime::spans::Spans;
use driftstack_runtime::trace::Trace;
use driftstack_settings::{Settings, Source};
use driftstack_tests::{Receiver, Service, TestPlatform, eventually, json};
use opentelemetry_proto::tonic::collector::trace::v1::ExportTraceServiceRequest;
use opentelemetry_proto::tonic::common::v1::any_value::Value::StringValue;
use opentelemetry_proto::tonic::trace::v1::Span;
use opentelemetry_proto::tonic::trace::v1::span::SpanKind;
use opentelemetry_proto::tonic::trace::v1::status::StatusCode;
use prost::Message;
use rustix::process::Signal;

use super::calling;

const TRACE: &str = "4bf92f3577b34da6a3ce929d0e0e4736";
const CALLER: &str = "00f067aa0ba902b7";

fn exporting_to(collector: &Receiver) -> String {
    format!("telemetry.otlp_endpoint = '{}'\n", collector.url())
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Each span, with the name of its service.
fn spans(collector: &Receiver) -> Vec<(String, Span)> {
    let mut found = Vec::new();
    for request in collector.received() {
        assert_eq!(request.path, "/v1/traces");
        for part in ExportTraceServiceRequest::decode(request.bytes).unwrap().resource_spans {
            let mut attributes = part.resource.unwrap().attributes.into_iter();
            let name = attributes.find(|pair| pair.key == "service.name").unwrap().value.unwrap();
            let Some(StringValue(name)) = name.value else { panic!("the name is not text") };
            let spans = part.scope_spans.into_iter().flat_map(|scope| scope.spans);
            found.extend(spans.map(|span| (name.clone(), span)));
        }
    }
    found
}

/// What lies under the span `parent`, as indented lines.
fn tree(spans: &[(String, Span)], trace: &str, parent: &str) -> Vec<String> {
    let is_child =
        |span: &Span| hex(&span.trace_id) == trace && hex(&span.parent_span_id) == parent;
    let mut children: Vec<_> = spans.iter().filter(|(_, span)| is_child(span)).collect();
    children.sort_by_key(|(_, span)| span.start_time_unix_nano);
    let mut lines = Vec::new();
    for (service, span) in children {
        assert_eq!(span.kind(), SpanKind::Server);
        assert!(span.start_time_unix_nano < span.end_time_unix_nano);
        let failed = span.status.as_ref().is_some_and(|status| status.code() == StatusCode::Error);
        let method = span.name.rsplit('.').next().unwrap();
        lines.push(format!("{service} {method}{}", if failed { " failed" } else { "" }));
        let below = tree(spans, trace, &hex(&span.span_id));
        lines.extend(below.iter().map(|line| format!("  {line}")));
    }
    lines
}

#[tokio::test]
async fn spans_form_one_tree_across_processes_and_are_flushed_at_shutdown() {
    let (platform, collector) = (TestPlatform::without_redis().await, Receiver::start().await);
    let key = platform.account("ada@example.com").await.key;
    platform.stop_service(Service::Usage).await;
    let mut settings = exporting_to(&collector) + "telemetry.otlp_headers.x-token = 'sesame'\n";
    settings += &format!("mail.directory = {:?}\n", platform.mail_folder());
    let audit = platform.spawn_monitored("audit", &settings).await;
    settings += &calling("audit", &audit.address);
    let team = platform.spawn_monitored("team", &settings).await;
    settings += &calling("team", &team.address);
    let gateway = platform.spawn_monitored("gateway", &settings).await;

    let owner = gateway.client().with_key(&key);
    let traced = owner.header("traceparent", format!("00-{TRACE}-{CALLER}-01"));
    traced.post("/v1/api-keys", json!({"name": "ci", "scopes": ["read"]})).await.expect(201);
    eventually(async || spans(&collector).iter().any(|it| it.0.ends_with("audit")).then_some(()))
        .await;
    let unsampled = owner.header("traceparent", format!("00-{}-{CALLER}-00", "1".repeat(32)));
    unsampled.get("/v1/whoami").await.expect(200);
    owner.get("/readyz").await;
    let failed = owner.get("/v1/usage").await;
    for part in [gateway, team, audit] {
        part.process.stop(Signal::TERM).await.success();
    }

    let spans = spans(&collector);
    let expected = [
        "driftstack-gateway CreateApiKey",
        "  driftstack-team Authenticate",
        "  driftstack-team CreateApiKey",
        "    driftstack-audit AppendEntries",
    ];
    assert_eq!(tree(&spans, TRACE, CALLER), expected);
    let expected = ["driftstack-gateway GetUsage failed", "  driftstack-team Authenticate"];
    assert_eq!(tree(&spans, failed.header("x-trace-id"), ""), expected);
    assert_eq!(spans.len(), 6, "{spans:#?}");
    for request in collector.received() {
        assert_eq!(request.header("x-token"), "sesame");
        assert!(!String::from_utf8_lossy(&request.bytes).contains(&key));
    }
}

#[tokio::test]
async fn the_ratio_decides_on_new_traces_and_a_stuck_collector_holds_up_no_call() {
    let collector = Receiver::start().await;
    collector.hold_after(0);
    let settings = exporting_to(&collector) + "telemetry.sample_ratio = 0";
    let (platform, monitor) = TestPlatform::monitored("gateway", &settings).await;
    let owner = platform.account("ada@example.com").await;
    let traced = owner.header("traceparent", format!("00-{TRACE}-{CALLER}-01"));
    traced.get("/v1/whoami").await.expect(200);
    collector.wait_for(1).await;
    for client in [&traced, &owner] {
        client.get("/v1/whoami").await.expect(200);
    }
    assert_eq!(monitor.value("driftstack_spans_recorded_total").await, Some(2.0));
    assert_eq!(monitor.value("driftstack_spans_exported_total").await, Some(0.0));
    assert!(spans(&collector).iter().all(|(_, span)| hex(&span.trace_id) == TRACE));
}

#[tokio::test]
async fn spans_that_a_slow_collector_has_no_time_for_are_dropped() {
    let (collector, mut running) = (Receiver::start().await, Running::default());
    collector.hold_after(0);
    let settings = Settings::from_sources([Source::Text(&exporting_to(&collector))]).unwrap();
    let metrics = Metrics::new(Vec::new()).unwrap();
    let recorder = Spans::start(&settings.telemetry, "test", &metrics, &mut running).await.unwrap();
    let record = |name| recorder.begin(&mut Trace::from_headers(&Default::default()), name);
    for _ in 0..20_000 {
        record("flood").unwrap();
    }
    collector.release();
    eventually(async || {
        record("after");
        let newest = collector.received().pop()?;
        newest.bytes.windows(5).any(|name| name == b"after").then_some(())
    })
    .await;
    let flood = spans(&collector).into_iter().filter(|(_, span)| span.name == "flood");
    let kept: HashSet<_> = flood.map(|(_, span)| span.span_id).collect();
    assert!((4096..10_000).contains(&kept.len()), "{}", kept.len());
}
