//! TLS, and stopping.

use std::process::Command;

use driftstack_tests::{Method, eventually, json};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use super::{Rig, wire};

#[tokio::test]
async fn tls_serves_both_versions_of_http() {
    let folder = tempfile::tempdir().unwrap();
    let request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out chain.pem -subj /CN=test \
                   -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE";
    assert!(
        Command::new("openssl")
            .args(request.split(' '))
            .current_dir(&folder)
            .output()
            .unwrap()
            .status
            .success()
    );
    let (chain, key) = (folder.path().join("chain.pem"), folder.path().join("key.pem"));

    let rig = Rig::start().await;
    let gateway = rig
        .platform
        .start_gateway(&format!("gateway.tls = {{ certificate = {chain:?}, key = {key:?} }}"))
        .await;
    let url = format!("{}/probe/ping", gateway.url().replace("http:", "https:"));
    let trusted = reqwest::Certificate::from_pem(&std::fs::read(&chain).unwrap()).unwrap();
    let client = || reqwest::Client::builder().no_proxy().tls_certs_only([trusted.clone()]);
    for (client, version) in
        [(client(), http::Version::HTTP_2), (client().http1_only(), http::Version::HTTP_11)]
    {
        let response = client.build().unwrap().get(&url).send().await.unwrap();
        assert_eq!((response.status().as_u16(), response.version()), (200, version));
    }

    let swapped = rig
        .platform
        .try_start_gateway(&format!("gateway.tls = {{ certificate = {chain:?}, key = {chain:?} }}"))
        .await;
    assert!(format!("{:#}", swapped.err().unwrap()).contains("private key"));
}

#[tokio::test]
async fn a_stop_finishes_calls_in_flight_and_waits_for_no_peer() {
    let rig = Rig::start().await;
    let gateway = rig.platform.start_gateway("").await;
    let url = gateway.url().to_owned();
    let _silent = wire::connect(&url).await;
    let mut half_sent = wire::connect(&url).await;
    let head = format!(
        "POST /probe/things HTTP/1.1\r\nhost: x\r\nx-api-key: {}\r\ncontent-length: 9\r\n\r\n{{",
        rig.owner.key
    );
    half_sent.write_all(head.as_bytes()).await.unwrap();
    let stream = rig
        .scripted(json!({"hang": true}))
        .via(&gateway)
        .request(Method::GET, "/probe/watch")
        .send()
        .await
        .unwrap();

    let slow = rig.scripted(json!({"delay_ms": 1000})).via(&gateway);
    let stop = async {
        eventually(async || (rig.probe.calls().len() == 2).then_some(())).await;
        gateway.stop().await;
    };
    tokio::join!(slow.post("/probe/things", json!({})), stop).0.expect(201);

    assert!(stream.text().await.unwrap().contains("event: error"));
    assert_eq!(rig.owner.get("/v1/usage").await.expect(200)["totals"]["thing"], 2);
}

#[tokio::test]
async fn a_request_that_crosses_a_stop_on_a_kept_connection_is_answered() {
    const REQUEST: &[u8] = b"GET /nothing HTTP/1.1\r\nhost: x\r\n\r\n";
    let platform = driftstack_tests::TestPlatform::start().await;
    let gateway = platform.start_gateway("").await;
    let mut kept = wire::connect(gateway.url()).await;
    kept.write_all(REQUEST).await.unwrap();
    let mut answers = vec![kept.read_u8().await.unwrap()];

    let late = async {
        let address = kept.peer_addr().unwrap();
        eventually(async || TcpStream::connect(address).await.err()).await;
        kept.write_all(REQUEST).await.unwrap();
        kept.read_to_end(&mut answers).await.unwrap();
    };
    tokio::join!(gateway.stop(), late);
    let answers = String::from_utf8(answers).unwrap();
    assert_eq!(answers.matches("HTTP/1.1 404").count(), 2, "{answers}");
    assert_eq!(answers.matches("connection: close").count(), 1, "{answers}");
}

#[tokio::test]
async fn a_load_balancer_can_probe_with_no_credential() {
    let platform = driftstack_tests::TestPlatform::start().await;
    assert_eq!(platform.anonymous().get("/healthz").await.text(), "ok\n");
}
