//! Mutual TLS between the gateway, the services and the admin commands.

use std::fs;

use driftstack_net::upstream::Peer;
use driftstack_runtime::Context;
use driftstack_settings::{Settings, Source};
use driftstack_tests::programs::{Ended, Process, program};
use driftstack_tests::{Authority, Service, TestPlatform, eventually, json};
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_client::HealthClient;

async fn list_staff_keys(platform: &TestPlatform, address: &str, tls: &str) -> Ended {
    let secret = platform.context().settings.service_secret().unwrap().expose();
    let config = tempfile::NamedTempFile::new().unwrap();
    let settings = format!("secrets.service = '{secret}'\nservices.team.listen = '{address}'\n");
    fs::write(&config, settings + tls).unwrap();
    let mut command = program("driftstack");
    Process::run(command.args(["admin", "staff-keys", "list", "--config"]).arg(config.path())).await
}

#[tokio::test]
async fn the_platform_works_over_mutual_tls_and_its_probes_stay_plain() {
    let authority = Authority::generate();
    let (platform, monitor) =
        TestPlatform::monitored("services.team", &authority.service_tls()).await;
    let owner = platform.account("ada@example.com").await;
    owner.post("/v1/api-keys", json!({"name": "ci", "scopes": ["read"]})).await.expect(201);
    eventually(async || {
        let export = owner.get("/v1/account/audit-log/export?format=csv").await;
        export.text().contains("api_key.minted").then_some(())
    })
    .await;
    let event = |id| json!({"id": format!("{id:0>100}"), "account_id": owner.id, "meter": "wait", "quantity": 1});
    let batch = json!({"events": (0..5000).map(event).collect::<Vec<_>>()});
    let counts = platform.staff().post("/v1/admin/usage-events", batch).await.expect(200);
    assert_eq!(counts["accepted"], 5000);
    assert_eq!(monitor.get("/readyz").await.status, 200);
}

#[tokio::test]
async fn a_peer_without_a_trusted_certificate_is_refused_and_told_why() {
    let (ours, theirs) = (Authority::generate(), Authority::generate());
    let platform = TestPlatform::start().await;
    let mail = format!("mail.directory = {:?}\n", platform.mail_folder());
    let mut team = platform.spawn_monitored("team", &(mail + &ours.service_tls())).await;

    let root = reqwest::Certificate::from_pem(&fs::read(&ours.path).unwrap()).unwrap();
    let bare = reqwest::Client::builder().no_proxy().tls_certs_only([root]);
    let bare = bare.resolve("driftstack", team.address.parse().unwrap()).build().unwrap();
    let url = format!("https://{}/", team.address.replace("127.0.0.1", "driftstack"));
    bare.get(url).send().await.unwrap_err();
    team.process.wait_until(|team| team.stderr().contains("it showed no certificate")).await;

    let admin = ours.issue("an-operator").trusting(&ours, "service_tls");
    assert!(list_staff_keys(&platform, &team.address, &admin).await.success().contains("tests"));
    for (tls, cause) in [
        (String::new(), "this service needs mutual TLS; set `service_tls`"),
        (theirs.service_tls(), "its certificate is not signed by `authority`"),
        (
            theirs.issue("driftstack").trusting(&ours, "service_tls"),
            "it does not trust the authority that signed our certificate",
        ),
        (admin.replace(" }", ", server_name = 'other' }"), "not valid for name \"other\""),
    ] {
        list_staff_keys(&platform, &team.address, &tls).await.failure(cause);
    }
    let plain = platform.context().settings.services[Service::Team].listen.to_string();
    list_staff_keys(&platform, &plain, &admin).await.failure("it does not speak TLS");
}

#[tokio::test]
async fn a_service_does_not_start_with_a_certificate_that_its_peers_would_refuse() {
    let (ours, theirs) = (Authority::generate(), Authority::generate());
    let (mut mixed, mut lost) = (ours.issue("driftstack"), ours.issue("driftstack"));
    (mixed.key, lost.key) = (lost.key.clone(), lost.key.with_file_name("lost.pem"));
    for (issued, cause) in [
        (ours.issue("team.internal"), "not valid for name \"driftstack\""),
        (theirs.issue("driftstack"), "not signed by `authority`"),
        (mixed, "do not go together"),
        (lost, "lost.pem"),
    ] {
        let started = TestPlatform::try_with_settings(&issued.trusting(&ours, "service_tls")).await;
        let error = format!("{:#}", started.err().unwrap());
        assert!(error.contains("`service_tls`") && error.contains(cause), "{error}");
    }
}

#[tokio::test]
async fn renewed_files_are_used_with_no_restart_and_half_renewed_ones_are_not() {
    let (old, new) = (Authority::generate(), Authority::generate());
    let (mounted, renewed) = (old.issue("driftstack"), new.issue("driftstack"));
    let platform = TestPlatform::with_settings(&old.service_tls()).await;
    let tls = mounted.trusting(&old, "service_tls");
    let audit = platform.spawn_monitored("audit", &tls).await;
    let is_served = async |tls: &str| {
        let settings = format!("services.audit.addresses = ['{}']\n{tls}", audit.address);
        let settings = platform.settings_file(&settings);
        let file = Source::File(settings.path());
        let context = Context::new(Settings::from_sources([file]).unwrap());
        let mut health = HealthClient::new(Peer::new(&context.settings, Service::Audit).unwrap());
        health.check(HealthCheckRequest::default()).await.is_ok()
    };

    fs::copy(&renewed.key, &mounted.key).unwrap();
    eventually(async || {
        let is_kept = audit.process.stderr().contains("keeps its old certificate");
        (is_served(&old.service_tls()).await && is_kept).then_some(())
    })
    .await;
    assert!(!is_served(&new.service_tls()).await);

    fs::copy(&renewed.certificate, &mounted.certificate).unwrap();
    fs::copy(&new.path, &old.path).unwrap();
    eventually(async || is_served(&new.service_tls()).await.then_some(())).await;
}

#[tokio::test]
async fn a_mounted_service_is_called_over_tls_only_if_its_mount_says_so() {
    let authority = Authority::generate();
    let platform = TestPlatform::with_settings(&authority.service_tls()).await;
    // Any gRPC server with mutual TLS will do. This one answers that it has no such method.
    let server = platform.context().settings.services[Service::Audit].listen;
    let protos = concat!(env!("CARGO_MANIFEST_DIR"), "/protos");
    let mount = format!(
        "[meters.thing]\n[mounts.probe]\nprotos = {protos:?}\naddresses = ['{server}']\nsecret = '{}'\n",
        "x".repeat(32)
    );
    let tls = authority.issue("gateway").trusting(&authority, "tls");
    for (tls, status, code) in [("", 503, "unavailable"), (&tls, 501, "not_implemented")] {
        let gateway = platform.start_gateway(&(mount.clone() + tls)).await;
        platform.anonymous().via(&gateway).get("/probe/ping").await.problem(status, code);
    }
}
