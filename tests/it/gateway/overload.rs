//! What is over a cap gets a prompt 503, while probes are still answered.

use driftstack_api::grpc::frame;
use driftstack_api::{Error, ErrorType};
use driftstack_tests::{
    Account, Client, Monitor, PATIENCE, Reply, TestPlatform, Value, eventually, json,
};
use futures_util::future::select_all;
use sqlx::{Postgres, Transaction};
use tokio::io::AsyncReadExt;
use tokio::task::JoinSet;

use super::probe::{self, Probe};
use super::wire::{self, rpc};

const PATIENT: &str = "gateway.call_timeout_seconds = 600";

fn shed(limit: &str) -> String {
    format!("driftstack_shed_total{{limit=\"{limit}\"}}")
}

async fn until(monitor: &Monitor, series: &str, expected: f64) {
    eventually(async || monitor.value(series).await.filter(|value| *value == expected)).await;
}

#[track_caller]
fn assert_shed(reply: &Reply, who: &str) {
    let problem = reply.problem(503, "unavailable");
    assert!(problem["detail"].as_str().unwrap().starts_with(who), "{problem}");
    assert_eq!(reply.header("retry-after"), "1");
}

/// Makes five calls.
async fn assert_shed_on_every_protocol(client: &Client) {
    assert_shed(&client.get("/probe/things/a").await, "The gateway is overloaded");
    let connect = client.post(rpc("GetThing"), json!({})).await;
    assert_eq!(connect.expect(503)["code"], "unavailable");
    let stream =
        wire::post(client, &rpc("WatchThings"), "application/connect+proto", frame(0, &[])).await;
    let end: Value = serde_json::from_slice(&wire::frames(&stream.body)[0].1).unwrap();
    assert_eq!(end["error"]["code"], "unavailable");

    let web = wire::post(client, &rpc("GetThing"), "application/grpc-web", frame(0, &[])).await;
    let grpc = wire::call_grpc(client, &rpc("GetThing"), frame(0, &[])).await.1;
    for metadata in [&web.headers, &grpc] {
        let error = Error::from_trailers(metadata).unwrap().unwrap_err();
        assert_eq!(error.error_type(), ErrorType::Unavailable);
        assert_eq!(error.retry_after_seconds(), Some(1));
    }
    for headers in [connect.headers, stream.headers, web.headers, grpc] {
        assert_eq!(headers["retry-after"], "1");
    }
}

async fn assert_probes_pass(client: &Client) {
    for path in ["/healthz", "/readyz"] {
        assert_eq!(client.get(path).await.status, 200, "{path}");
    }
    let health = wire::call_grpc(client, "/grpc.health.v1.Health/Check", frame(0, &[])).await;
    assert_eq!(health.0, [(0, vec![8, 1])], "SERVING");
}

#[tokio::test]
async fn calls_over_the_cap_are_shed_and_hanging_up_frees_no_place() {
    let mut probe = Probe::start();
    let settings = format!("gateway.max_calls = 2\n{PATIENT}\n{}", probe::mount(&[&probe]));
    let (platform, monitor) = TestPlatform::monitored("gateway", &settings).await;
    let owner = platform.account("ada@example.com").await;
    let hanging = owner.header(probe::SCRIPT, json!({"hang": true}).to_string());

    // An open stream has caps of its own, and takes no place.
    let watch = hanging.request(http::Method::GET, "/probe/watch");
    let _stream = watch.send().await.unwrap().error_for_status().unwrap();
    let mut callers = JoinSet::new();
    for client in [hanging.clone(), hanging] {
        callers.spawn(async move { client.get("/probe/things/a").await });
    }
    eventually(async || (probe.calls().len() == 3).then_some(())).await;
    callers.shutdown().await;

    assert_shed_on_every_protocol(&owner).await;
    assert_probes_pass(&platform.anonymous()).await;
    assert_eq!(probe.calls().len(), 3);
    assert_eq!(monitor.value(&shed("calls")).await, Some(5.0));
    assert_eq!(monitor.value("driftstack_open_calls").await, Some(2.0));

    probe.crash();
    until(&monitor, "driftstack_open_calls", 0.0).await;
    owner.get("/v1/whoami").await.expect(200);
}

#[tokio::test]
async fn connections_over_the_cap_get_one_answer_and_silent_ones_shut_out_no_probe() {
    let probe = Probe::start();
    let settings = format!(
        "gateway.max_connections = 2\ngateway.head_timeout_seconds = 600\n{}",
        probe::mount(&[&probe])
    );
    let (platform, monitor) = TestPlatform::monitored("gateway", &settings).await;
    let mut silent = Vec::new();
    for _ in 0..270 {
        silent.push(wire::connect(platform.url()).await);
    }
    let oldest_surplus = silent[2].read_u8();
    assert!(tokio::time::timeout(PATIENCE, oldest_surplus).await.unwrap().is_err());

    let anyone = platform.anonymous();
    assert_shed_on_every_protocol(&anyone).await;
    assert_probes_pass(&anyone).await;
    assert_eq!(anyone.get("/healthz").await.header("connection"), "close");
    assert_eq!(monitor.value(&shed("connections")).await, Some(5.0));
    assert_eq!(monitor.value("driftstack_open_connections").await, Some(2.0));

    drop(silent);
    until(&monitor, "driftstack_open_connections", 0.0).await;
    anyone.get("/probe/ping").await.expect(200);
}

/// A platform in which the session service's calls for profiles wait until the transaction ends.
async fn with_profiles_locked(
    settings: &str,
) -> (TestPlatform, Monitor, Account, Transaction<'static, Postgres>) {
    let settings = format!("{settings}\n{PATIENT}");
    let (platform, monitor) = TestPlatform::monitored("services.session", &settings).await;
    let owner = platform.account("ada@example.com").await;
    let mut lock = platform.sql("session").await.begin().await.unwrap();
    sqlx::query("LOCK TABLE profiles").execute(&mut *lock).await.unwrap();
    (platform, monitor, owner, lock)
}

#[tokio::test]
async fn a_service_sheds_calls_over_its_own_cap_and_stays_ready() {
    let (_platform, monitor, owner, lock) =
        with_profiles_locked("services.session.max_calls = 1").await;
    let meanwhile = async {
        until(&monitor, "driftstack_open_calls", 1.0).await;
        assert_shed(&owner.get("/v1/profiles").await, "The session service is overloaded");
        assert_eq!(monitor.value(&shed("calls")).await, Some(1.0));
        assert_eq!(monitor.get("/readyz").await.status, 200);
        owner.get("/v1/usage").await.expect(200);
        lock.rollback().await.unwrap();
    };
    tokio::join!(owner.get("/v1/profiles"), meanwhile).0.expect(200);
    owner.get("/v1/profiles").await.expect(200);
}

#[tokio::test]
async fn a_full_database_pool_is_the_same_503_and_the_service_stays_ready() {
    let (_platform, monitor, owner, lock) =
        with_profiles_locked("database.max_connections = 2").await;
    let (first, _, _held) = select_all((0..3).map(|_| Box::pin(owner.get("/v1/profiles")))).await;
    assert_shed(&first, "The database");
    assert_eq!(monitor.get("/readyz").await.status, 200);
    assert_eq!(monitor.value("driftstack_database_connections_in_use").await, Some(2.0));
    lock.rollback().await.unwrap();
    owner.get("/v1/profiles").await.expect(200);
}

#[tokio::test]
async fn a_small_gzip_body_cannot_unpack_past_the_limit_on_any_rpc_protocol() {
    let rig = super::Rig::start().await;
    let (path, packed) = (rpc("CreateThing"), wire::gzip(&[0; 100_000]));
    assert!(packed.len() < 4096);
    let client = rig.owner.header("content-encoding", "gzip");
    let connect = wire::post(&client, &path, "application/proto", packed.clone()).await;
    assert!(connect.json()["message"].as_str().unwrap().contains("4096 bytes"), "{connect:?}");

    let client = rig.owner.header("grpc-encoding", "gzip");
    let web = wire::post(&client, &path, "application/grpc-web", frame(1, &packed)).await;
    for metadata in [web.headers, wire::call_grpc(&client, &path, frame(1, &packed)).await.1] {
        let error = Error::from_trailers(&metadata).unwrap().unwrap_err();
        assert_eq!(error.error_type(), ErrorType::PayloadTooLarge);
    }
    assert!(rig.probe.calls().is_empty());
}
