//! What every response carries, and what the service is told.

use driftstack_tests::{Method, Reply, json};

use super::{Rig, probe, wire};

const TRACE_ID: &str = "4bf92f3577b34da6a3ce929d0e0e4736";

#[tokio::test]
async fn every_response_has_its_ids_and_the_security_headers() {
    let rig = Rig::start().await;
    let anonymous = rig.platform.anonymous();
    for reply in [
        rig.owner.get("/v1/usage").await,
        anonymous.get("/v1/usage").await,
        anonymous.get("/nowhere").await,
        wire::post(&anonymous, &wire::rpc("Ping"), "application/json", "{}").await,
        wire::post(&anonymous, &wire::rpc("Ping"), "application/grpc-web", vec![0; 5]).await,
    ] {
        assert!(!reply.header("x-request-id").is_empty());
        assert_eq!(reply.header("x-trace-id").len(), 32);
        assert_eq!(reply.header("x-content-type-options"), "nosniff");
        assert_eq!(reply.header("x-frame-options"), "DENY");
        assert_eq!(reply.header("referrer-policy"), "no-referrer");
        assert_eq!(reply.header("cache-control"), "no-store");
    }
}

#[tokio::test]
async fn the_request_id_and_the_trace_reach_the_service_and_come_back() {
    let rig = Rig::start().await;
    let client = rig.scripted(json!({"fail": [5, "gone"]})).header("x-request-id", "mine-1");
    let client = client
        .header("traceparent", format!("00-{TRACE_ID}-00f067aa0ba902b7-01"))
        .header("tracestate", "a=1");
    let reply = client.get("/probe/things/1").await;
    assert_eq!((reply.header("x-request-id"), reply.header("x-trace-id")), ("mine-1", TRACE_ID));
    assert_eq!(reply.json()["instance"], "mine-1");

    let sent = rig.probe.last().metadata;
    let parent = sent["traceparent"].to_str().unwrap();
    assert!(parent.starts_with(&format!("00-{TRACE_ID}-")) && !parent.contains("00f067aa0ba902b7"));
    assert_eq!(
        (sent["x-request-id"].as_bytes(), sent["tracestate"].as_bytes()),
        (&b"mine-1"[..], &b"a=1"[..])
    );
}

#[tokio::test]
async fn a_trace_goes_on_from_one_service_to_the_next() {
    // The usage service asks the team service for the plan. The probe stands where it looks for it.
    let rig = Rig::start().await;
    let mut settings = (*rig.platform.context().settings).clone();
    settings.services[driftstack_tests::Service::Team].addresses =
        vec![rig.probe.address.to_string()];
    let context = driftstack_runtime::Context {
        settings: settings.into(),
        clock: rig.platform.clock.clone(),
    };
    let listener = driftstack::listen_on_loopback(0).await.unwrap();
    let usage = format!("services.usage.addresses = ['{}']", listener.local_addr().unwrap());
    let _usage = driftstack_usage::start(context, listener).await.unwrap();
    let gateway = rig.platform.start_gateway(&usage).await;

    let client =
        rig.owner.via(&gateway).header("traceparent", format!("00-{TRACE_ID}-00f067aa0ba902b7-01"));
    client.header("x-request-id", "mine-2").get("/v1/usage").await;
    let sent = rig.probe.last().metadata;
    assert!(sent["traceparent"].to_str().unwrap().contains(TRACE_ID));
    assert_eq!(sent["x-request-id"], "mine-2");
    assert!(sent.contains_key("grpc-timeout"));
}

#[tokio::test]
async fn a_service_is_told_the_caller_and_nothing_that_came_from_outside() {
    let rig = Rig::start().await;
    let admin = rig.platform.member_of(&rig.owner, "admin@example.com", "admin").await;
    let client =
        admin.acting_as(&rig.owner).header("x-driftstack-role", "owner").header("cookie", "a=b");
    let reply = client.header("idempotency-key", "k1").post("/probe/things", json!({})).await;

    let sent = rig.probe.last().metadata;
    for (name, value) in [
        ("x-driftstack-secret", probe::SECRET),
        ("x-driftstack-account-id", &rig.owner.id),
        ("x-driftstack-actor-account-id", &admin.id),
        ("x-driftstack-role", "admin"),
        ("x-driftstack-tier", "enterprise"),
        ("x-driftstack-scopes", "account_owner"),
        ("x-driftstack-client-address", "127.0.0.1"),
        ("idempotency-key", "k1"),
    ] {
        assert_eq!(sent.get_all(name).iter().collect::<Vec<_>>(), [value], "{name}");
    }
    let ours = rig.platform.context().settings.service_secret().unwrap().expose().to_owned();
    for value in sent.values().map(|value| value.to_str().unwrap()) {
        assert!(!value.contains(&admin.key) && !value.contains(&ours) && value != "a=b");
    }
    assert_eq!(reply.header("x-probe-said"), "hello");
    assert!(!reply.headers.contains_key("x-probe-private"));

    rig.owner.header("x-driftstack-account-id", &admin.id).get("/probe/ping").await.expect(200);
    assert!(!rig.probe.last().metadata.contains_key("x-driftstack-account-id"));
}

#[tokio::test]
async fn only_message_and_hint_follow_the_language() {
    let rig = Rig::with_settings("gateway.default_locale = 'pt-BR'").await;
    let ask = async |name, value| {
        rig.owner
            .header(name, value)
            .header("x-request-id", "1")
            .get("/v1/usage/series?days=0")
            .await
            .json()
    };
    let (mut english, mut portuguese) =
        (ask("accept-language", "de, en;q=0.8").await, ask("x-locale", "").await);
    assert_eq!(english["message"].take(), "The field days is not valid.");
    assert_eq!(portuguese["message"].take(), "O campo days é inválido.");
    assert_ne!(english["hint"].take(), portuguese["hint"].take());
    assert_eq!(english, portuguese);
}

#[tokio::test]
async fn a_head_over_its_limits_gets_a_problem() {
    let rig = Rig::start().await;
    rig.owner
        .header("cookie", "c".repeat(40_000))
        .get("/v1/usage")
        .await
        .problem(431, "headers_too_large");
    rig.owner.get(format!("/v1/usage?{}", "q".repeat(20_000))).await.problem(414, "uri_too_long");
}

#[tokio::test]
async fn only_configured_origins_pass_cors() {
    let rig = Rig::with_settings("gateway.cors_origins = ['https://App.example.com/']").await;
    let from = |origin| rig.platform.anonymous().header("origin", origin);
    let preflight = async |origin| {
        let request = from(origin).request(Method::OPTIONS, wire::rpc("GetThing"));
        Reply::of(request.header("access-control-request-method", "POST")).await
    };

    let allowed = preflight("https://app.example.com").await;
    assert_eq!(
        (allowed.status, allowed.header("access-control-allow-origin")),
        (204, "https://app.example.com")
    );
    assert_eq!(
        allowed.header("vary"),
        "Origin, Access-Control-Request-Method, Access-Control-Request-Headers"
    );
    assert_eq!(allowed.header("access-control-max-age"), "7200");
    let headers: Vec<_> = allowed.header("access-control-allow-headers").split(", ").collect();
    for name in [
        "authorization",
        "content-type",
        "x-grpc-web",
        "x-user-agent",
        "grpc-timeout",
        "connect-timeout-ms",
        "x-probe",
    ] {
        assert!(headers.contains(&name), "{name}");
    }

    let refusal = from("https://app.example.com").get("/v1/usage").await;
    assert_eq!((refusal.status, refusal.header("vary")), (401, "Origin"));
    for name in ["grpc-status-details-bin", "x-request-id", "x-ratelimit-reset", "x-probe-said"] {
        assert!(refusal.header("access-control-expose-headers").contains(name), "{name}");
    }
    assert!(
        !preflight("https://app.example.com.example.net")
            .await
            .headers
            .contains_key("access-control-allow-origin")
    );
}
