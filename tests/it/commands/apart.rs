//! The gateway and each service as a process of its own.

use std::fs;
use std::net::SocketAddr;

use driftstack_api::grpc;
use driftstack_net::upstream::{Call, Pings, Upstream};
use driftstack_proto::{descriptors, rules};
use driftstack_tests::programs::{Process, free_address, program};
use driftstack_tests::{Service, TestDatabase, json};
use prost::Message;
use rustix::process::Signal;
use tonic::Code;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::{HealthCheckRequest, HealthCheckResponse};
use tonic_reflection::pb::v1::server_reflection_request::MessageRequest;
use tonic_reflection::pb::v1::server_reflection_response::MessageResponse;
use tonic_reflection::pb::v1::{ServerReflectionRequest, ServerReflectionResponse};

use super::{admin, walk_through};

#[tokio::test]
async fn separate_processes_pass_the_walk_through_and_trust_only_each_other() {
    let (home, database) = (tempfile::tempdir().unwrap(), TestDatabase::empty().await);
    let gateway = free_address();
    let services = Service::ALL.map(|service| (service.name(), free_address()));
    let mut settings = database.settings();
    settings += &format!("redis.url = '{}'\n", database.redis_url());
    settings += &format!("gateway.listen = '{gateway}'\nmail.directory = '.driftstack/mail'\n");
    for (name, address) in services {
        settings += &format!("services.{name}.listen = '{address}'\n");
    }
    let config = home.path().join("driftstack.toml");
    fs::write(&config, settings).unwrap();

    let names = ["gateway"].into_iter().chain(Service::ALL.map(Service::name));
    let spawn =
        |name| Process::spawn(program(&format!("driftstack-{name}")).arg("--config").arg(&config));
    let mut processes: Vec<_> = names.map(spawn).collect();
    for process in &mut processes {
        process.wait_until(|process| process.stderr().contains("is listening")).await;
    }

    let url = format!("http://{gateway}");
    let key =
        Process::run(admin("staff-keys create ops --json --config").arg(&config)).await.json();
    let key = key["plaintext"].as_str().unwrap();
    let create =
        format!("accounts create owner@example.com --tier api_builder --url {url} --key {key}");
    let owner = Process::run(admin(&create).arg("--json")).await.json();
    let ready = json!({"url": url, "staff_key": key, "owner": {"id": owner["id"], "key": owner["api_key"]}});
    fs::create_dir_all(home.path().join(".driftstack")).unwrap();
    fs::write(home.path().join(".driftstack/dev.json"), ready.to_string()).unwrap();
    walk_through::follow(home.path()).await;

    for (name, address) in services {
        probe_as_a_stranger(name, address).await;
    }
    let mut wrong = admin("staff-keys list");
    wrong.env("DRIFTSTACK_CONFIG", &config).env("DRIFTSTACK_SECRETS__SERVICE", "x".repeat(32));
    Process::run(&mut wrong).await.failure("has a different `secrets.service`");
    for process in processes {
        process.stop(Signal::TERM).await.success();
    }
}

/// Reflection and health answer without the service secret, and none of the listed methods does.
async fn probe_as_a_stranger(name: &str, address: SocketAddr) {
    let upstream = Upstream::new(name, vec![address.to_string()], Pings::Off);
    let call = async |path: &str, request: Vec<u8>| {
        let call = Call {
            path: path.parse().unwrap(),
            metadata: Default::default(),
            frame: grpc::frame(0, &request),
            deadline: None,
            repeatable: false,
            max_response_bytes: 1 << 20,
        };
        upstream.unary(call).await.outcome
    };

    let list = Some(MessageRequest::ListServices(String::new()));
    let request = ServerReflectionRequest { host: String::new(), message_request: list };
    let path = "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo";
    let answer =
        ServerReflectionResponse::decode(call(path, request.encode_to_vec()).await.unwrap());
    let Some(MessageResponse::ListServicesResponse(list)) = answer.unwrap().message_response else {
        panic!("{name} lists no services");
    };
    let ours =
        list.service.iter().filter_map(|found| descriptors().get_service_by_name(&found.name));
    let ours: Vec<_> = ours.collect();
    assert!(!ours.is_empty(), "{name} lists {list:?}");

    for service in ours {
        let request = HealthCheckRequest { service: service.full_name().to_owned() };
        let answer = call("/grpc.health.v1.Health/Check", request.encode_to_vec()).await.unwrap();
        assert_eq!(HealthCheckResponse::decode(answer).unwrap().status(), ServingStatus::Serving);
        for path in service.methods().map(|method| rules::rpc_path(&method)) {
            let refusal = call(&path, Vec::new()).await.expect_err(&path);
            assert_eq!(refusal.code(), Code::Unauthenticated, "{path}");
        }
    }
}
