//! Liveness, readiness and draining.

use driftstack_api::grpc;
use driftstack_net::upstream::{Call, Pings, Upstream};
use driftstack_runtime::process::until_stopped;
use driftstack_tests::programs::free_address;
use driftstack_tests::{Client, Service, TestPlatform, eventually};
use prost::Message;
use rustix::process::Signal;
use sqlx::postgres::PgConnectOptions;
use sqlx::{AssertSqlSafe, ConnectOptions};
use tonic_health::pb::health_check_response::ServingStatus::{self, NotServing, Serving};
use tonic_health::pb::{HealthCheckRequest, HealthCheckResponse};

use super::calling;

async fn until_grpc_health(address: &str, service: &str, expected: ServingStatus) {
    let upstream = Upstream::new("probed", vec![address.to_owned()], Pings::Off);
    let request = HealthCheckRequest { service: service.to_owned() }.encode_to_vec();
    eventually(async || {
        let call = Call {
            path: "/grpc.health.v1.Health/Check".parse().unwrap(),
            metadata: Default::default(),
            frame: grpc::frame(0, &request),
            deadline: None,
            repeatable: true,
            max_response_bytes: 100,
        };
        let answer = HealthCheckResponse::decode(upstream.unary(call).await.outcome.ok()?);
        (answer.unwrap().status() == expected).then_some(())
    })
    .await;
}

/// Gives the answer's text.
async fn until_readiness(client: &Client, status: u16) -> String {
    let probe = async || Some(client.get("/readyz").await).filter(|reply| reply.status == status);
    let text = eventually(probe).await.text();
    assert_eq!(client.get("/healthz").await.text(), "ok\n");
    text
}

#[tokio::test]
async fn a_process_with_a_service_is_ready_only_while_its_database_answers_and_a_gateway_regardless()
 {
    const NAME: &str = "driftstack.v1.UsageService";
    let (platform, monitor) = TestPlatform::monitored("services.usage", "").await;
    let settings = &platform.context().settings;
    let address = settings.services[Service::Usage].listen.to_string();
    assert_eq!(until_readiness(&monitor, 200).await, "ready\n");
    let apart = platform.start_gateway("").await;

    let url = settings.database_url(Service::Usage).unwrap().expose();
    let options: PgConnectOptions = url.parse().unwrap();
    let name = options.get_database().unwrap().to_owned();
    let mut admin = options.database("postgres").connect().await.unwrap();
    let mut run = async |sql: String| sqlx::query(AssertSqlSafe(sql)).execute(&mut admin).await;
    run(format!("ALTER DATABASE {name} ALLOW_CONNECTIONS false")).await.unwrap();
    eventually(async || {
        let end = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname =";
        (run(format!("{end} '{name}'")).await.unwrap().rows_affected() == 0).then_some(())
    })
    .await;

    assert_eq!(until_readiness(&monitor, 503).await, "The database does not answer.\n");
    for service in ["", NAME] {
        until_grpc_health(&address, service, NotServing).await;
    }
    until_readiness(&platform.anonymous(), 503).await;
    platform.stop_service(Service::Team).await;
    assert_eq!(Client::new(apart.url()).get("/readyz").await.text(), "ready\n");

    run(format!("ALTER DATABASE {name} ALLOW_CONNECTIONS true")).await.unwrap();
    until_readiness(&monitor, 200).await;
    until_grpc_health(&address, NAME, Serving).await;
}

#[tokio::test]
async fn a_draining_process_is_not_ready_but_serves_until_its_time_or_a_second_signal() {
    const LONG: &str = "shutdown.drain_seconds = 3600\n";
    let platform = TestPlatform::start().await;
    let key = platform.account("ada@example.com").await.key;
    let mut usage = platform.spawn_monitored("usage", LONG).await;
    let settings = calling("usage", &usage.address) + LONG;
    let mut gateway = platform.spawn_monitored("gateway", &settings).await;

    for part in [&mut usage, &mut gateway] {
        until_readiness(&part.monitor, 200).await;
        until_grpc_health(&part.address, "", Serving).await;
        part.process.signal(Signal::TERM);
        part.process.wait_until(|process| process.stderr().contains("draining")).await;
        assert_eq!(until_readiness(&part.monitor, 503).await, "The process is stopping.\n");
        until_grpc_health(&part.address, "", NotServing).await;
    }
    let public = gateway.client();
    assert!(until_readiness(&public, 503).await.contains("stopping"));
    public.with_key(&key).get("/v1/usage").await.expect(200);
    public.get("/metrics").await.problem(404, "not_found");
    for part in [gateway, usage] {
        part.process.stop(Signal::TERM).await.success();
    }

    let brief = platform.spawn_monitored("audit", "shutdown.drain_seconds = 1").await;
    let ended = brief.process.stop(Signal::TERM).await;
    assert!(ended.status.success() && ended.stderr.contains("draining"), "{ended:?}");
}

#[tokio::test]
async fn a_task_that_dies_fails_both_probes_and_ends_the_wait_for_a_signal() {
    let platform = TestPlatform::start().await;
    let (mut context, address) = (platform.context().clone(), free_address());
    let mut settings = (*context.settings).clone();
    settings.services[Service::Usage].metrics_listen = Some(address);
    context.settings = settings.into();
    let listener = driftstack::listen_on_loopback(0).await.unwrap();
    let mut running = driftstack_usage::start(context, listener).await.unwrap();
    let monitor = Client::new(&format!("http://{address}"));
    let probes =
        async || [monitor.get("/healthz").await.status, monitor.get("/readyz").await.status];
    assert_eq!(probes().await, [200, 200]);

    running.spawn(|_| async { panic!("on purpose") });
    let outcome = until_stopped(std::future::pending(), running.failed()).await;
    assert!(outcome.unwrap_err().to_string().contains("has panicked"));
    assert_eq!(probes().await, [503, 503]);
}
