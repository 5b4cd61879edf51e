//! Services with several replicas, some of them dead.

use std::time::Duration;

use driftstack_tests::{Client, Method, Service, TestPlatform, eventually, json};
use futures_util::future::join_all;

use super::probe::{self, Probe};
use super::{Rig, wire};

async fn two_replicas() -> (TestPlatform, Client, [Probe; 2]) {
    let probes = [Probe::start(), Probe::start()];
    let platform = TestPlatform::with_settings(&probe::mount(&[&probes[0], &probes[1]])).await;
    let owner = (*platform.account("owner@example.com").await).clone();
    (platform, owner, probes)
}

#[tokio::test]
async fn calls_avoid_a_dead_replica_until_it_returns() {
    let (_platform, owner, [mut a, mut b]) = two_replicas().await;
    for _ in 0..4 {
        owner.get("/probe/things/1").await.expect(200);
    }
    assert_eq!((a.calls().len(), b.calls().len()), (2, 2));

    a.crash();
    for _ in 0..4 {
        owner.get("/probe/things/1").await.expect(200);
        owner.post("/probe/things", json!({})).await.expect(201);
        assert_eq!(owner.get("/probe/watch").await.status, 200);
    }
    a.revive();
    eventually(async || {
        owner.get("/probe/things/1").await.expect(200);
        (a.calls().len() > 2).then_some(())
    })
    .await;

    a.crash();
    b.crash();
    owner.get("/probe/things/1").await.problem(503, "unavailable");
    b.revive();
    owner.post("/probe/things", json!({})).await.expect(201);
}

#[tokio::test]
async fn only_a_call_with_no_side_effects_is_sent_twice() {
    for (verb, path, status, sent) in
        [(Method::GET, "/probe/things/1", 200, 2), (Method::POST, "/probe/things", 503, 1)]
    {
        let (_platform, owner, mut probes) = two_replicas().await;
        let call = owner.header(probe::SCRIPT, r#"{"delay_ms": 1500}"#).request(verb, path).send();
        let crash = async {
            let busy =
                eventually(async || probes.iter().position(|probe| !probe.calls().is_empty()))
                    .await;
            probes[busy].crash();
        };
        assert_eq!(tokio::join!(call, crash).0.unwrap().status(), status);
        assert_eq!(probes.iter().map(|probe| probe.calls().len()).sum::<usize>(), sent);
    }
}

#[tokio::test]
async fn a_replica_that_accepts_and_never_answers_is_avoided() {
    let (live, frozen) = (Probe::start(), std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    let addresses = [frozen.local_addr().unwrap().to_string(), live.address.to_string()];
    let platform = TestPlatform::with_settings(&probe::mount_at(&addresses)).await;
    let client = platform.anonymous().header("connect-timeout-ms", "500");
    let ping = async || client.post(wire::rpc("Ping"), json!({})).await.status;
    assert_eq!(ping().await, 504);
    eventually(async || ([ping().await, ping().await, ping().await] == [200; 3]).then_some(()))
        .await;
}

#[tokio::test]
async fn a_name_stands_for_every_address_that_it_resolves_to() {
    let live = Probe::start();
    let platform = TestPlatform::with_settings(&probe::mount_at(&[format!(
        "localhost:{}",
        live.address.port()
    )]))
    .await;
    for _ in 0..4 {
        platform.anonymous().get("/probe/ping").await.expect(200);
    }
}

#[tokio::test]
async fn one_of_our_services_being_down_is_a_503_and_loses_no_audit_entry() {
    let platform = TestPlatform::start().await;
    let owner = platform.account("owner@example.com").await;
    platform.stop_service(Service::Audit).await;
    owner.get("/v1/account/audit-log").await.problem(503, "unavailable");
    owner.post("/v1/api-keys", json!({"name": "k", "scopes": ["read"]})).await.expect(201);

    platform.restart_service(Service::Audit).await;
    eventually(async || {
        let log = owner.get("/v1/account/audit-log?action=api_key.minted").await.expect(200);
        log["data"]
            .as_array()
            .unwrap()
            .iter()
            .any(|entry| entry["payload"]["name"] == "k")
            .then_some(())
    })
    .await;
}

#[tokio::test]
async fn callers_who_hang_up_harm_no_call_on_the_shared_connection() {
    let rig = Rig::start().await;
    let slow = rig.scripted(json!({"delay_ms": 2000}));
    let patient = slow.post("/probe/things", json!({}));
    let impatient = async {
        for _ in 0..4 {
            let calls = (0..75).map(|_| {
                slow.request(Method::GET, "/probe/ping").timeout(Duration::from_millis(200)).send()
            });
            assert!(join_all(calls).await.iter().all(Result::is_err));
        }
    };
    tokio::join!(patient, impatient).0.expect(201);
}

#[tokio::test]
async fn callers_who_hang_up_leave_no_transaction_open() {
    let platform = TestPlatform::with_settings("database.max_connections = 2").await;
    let owner = platform.account("owner@example.com").await;
    for micros in (0..60).map(|step| step * 250) {
        let rename = owner.request(Method::PATCH, "/v1/account/me").json(&json!({"name": "gone"}));
        let _ = tokio::time::timeout(Duration::from_micros(micros), rename.send()).await;
    }
    let sql = platform.sql("team").await;
    let open = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND state LIKE 'idle in%'";
    eventually(async || {
        (sqlx::query_scalar::<_, i64>(open).fetch_one(&sql).await.unwrap() == 0).then_some(())
    })
    .await;

    owner.patch("/v1/account/me", json!({"slug": "stayed"})).await.expect(200);
    let slug: String =
        sqlx::query_scalar("SELECT slug FROM accounts").fetch_one(&sql).await.unwrap();
    assert_eq!(slug, "stayed");
}
