//! Prometheus metrics, of the gateway and of a service.

use driftstack_settings::Service;
use driftstack_tests::{TestPlatform, eventually, json};

use super::wire;

fn requests(method: &str, protocol: &str, status: u16) -> String {
    format!(
        r#"driftstack_requests_total{{method="{method}",protocol="{protocol}",status="{status}"}}"#
    )
}

fn outbox(name: &str, service: &str) -> String {
    format!(r#"driftstack_outbox_{name}{{service="{service}"}}"#)
}

#[tokio::test]
async fn a_process_that_runs_everything_shows_each_outbox_at_the_gateways_address() {
    let (platform, metrics) = TestPlatform::monitored("gateway", "").await;
    platform.stop_service(Service::Audit).await;
    platform.account("ada@example.com").await;
    assert!(metrics.value(&outbox("backlog", "team")).await >= Some(1.0));
    assert_eq!(metrics.value(&outbox("backlog", "session")).await, Some(0.0));
}

#[tokio::test]
async fn the_gateway_counts_requests_by_method_protocol_and_status_on_a_port_of_its_own() {
    const METHOD: &str = "driftstack.v1.UsageService.GetUsage";
    const RPC: &str = "/driftstack.v1.UsageService/GetUsage";
    let (platform, metrics) = TestPlatform::monitored("gateway", "").await;
    let account = platform.account("ada@example.com").await;
    account.get("/v1/usage").await.expect(200);
    account.get("/api/v1/usage").await.expect(200);
    account.post(RPC, json!({})).await.expect(200);
    let refused = wire::post(&platform.anonymous(), RPC, "application/grpc-web", "").await;
    assert_eq!(refused.status, 200);
    account.get("/metrics").await.problem(404, "not_found");
    account.get("/made/up").await.problem(404, "not_found");

    for (series, count) in [
        (requests(METHOD, "rest", 200), 2.0),
        (requests(METHOD, "connect", 200), 1.0),
        (requests(METHOD, "grpc-web", 401), 1.0),
        (requests("", "rest", 404), 2.0),
        (format!(r#"driftstack_request_duration_seconds_count{{method="{METHOD}"}}"#), 4.0),
    ] {
        assert_eq!(metrics.value(&series).await, Some(count), "{series}");
    }
    assert_eq!(metrics.get("/v1/usage").await.status, 404);
}

#[tokio::test]
async fn a_service_counts_its_calls_and_shows_what_waits_in_its_outbox() {
    let (platform, metrics) = TestPlatform::monitored("services.team", "").await;
    platform.stop_service(Service::Audit).await;
    platform.account("ada@example.com").await;
    let again =
        platform.staff().post("/v1/admin/accounts", json!({"email": "ada@example.com"})).await;
    assert_eq!(again.status, 409);

    for status in [200, 409] {
        let series = requests("driftstack.admin.v1.AccountService.CreateAccount", "grpc", status);
        assert_eq!(metrics.value(&series).await, Some(1.0), "{series}");
    }
    assert!(metrics.value(&outbox("backlog", "team")).await >= Some(1.0));
    assert!(metrics.value(&outbox("lag_seconds", "team")).await > Some(0.0));

    platform.restart_service(Service::Audit).await;
    for name in ["backlog", "lag_seconds", "parked"] {
        let series = outbox(name, "team");
        eventually(async || metrics.value(&series).await.filter(|value| *value == 0.0)).await;
    }
}
