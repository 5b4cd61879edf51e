//! Slow and idle connections. Each test makes one time-out short and the others an hour, so an
//! ending shows which of them applied.

use std::time::Duration;

use bytes::Bytes;
use driftstack_api::{Error, ErrorType};
use driftstack_tests::{Authority, Gateway, Issued, PATIENCE, TestPlatform, eventually, json};
use futures_util::stream;
use http_body_util::StreamBody;
use hyper::client::conn::{http1, http2};
use hyper_util::rt::{TokioExecutor, TokioIo};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::{sleep, timeout};
use tonic::body::Body;

use super::probe::{self, Probe};
use super::{Rig, wire};

/// The preface and empty settings.
const HTTP2: &[u8] = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\x04\0\0\0\0\0";
const WHOLE: &[u8] = b"GET /healthz HTTP/1.1\r\nhost: x\r\n\r\n";
/// Well over the short time-out.
const PAUSE: Duration = Duration::from_secs(3);

fn only_short(short: &str) -> String {
    let line = |name| {
        format!("gateway.{name}_timeout_seconds = {}\n", if name == short { 1 } else { 3600 })
    };
    ["head", "body", "idle"].map(line).concat()
}

fn request(verb: &str, path: &str) -> http::request::Builder {
    http::Request::builder().method(verb).uri(format!("http://x{path}"))
}

async fn http2_to(gateway: &Gateway) -> http2::SendRequest<Body> {
    let stream = TokioIo::new(wire::connect(gateway.url()).await);
    let (sender, connection) = http2::handshake(TokioExecutor::new(), stream).await.unwrap();
    tokio::spawn(connection);
    sender
}

#[tokio::test]
async fn a_slow_head_or_handshake_is_cut_off_and_an_idle_connection_is_not() {
    let platform = TestPlatform::start().await;
    let gateway = platform.start_gateway(&only_short("head")).await;
    let authority = Authority::generate();
    let Issued { certificate, key } = authority.issue("127.0.0.1");
    let tls = format!("gateway.tls = {{ certificate = {certificate:?}, key = {key:?} }}");
    let secure = platform.start_gateway(&(only_short("head") + &tls)).await;

    let (url, secure_url) = (gateway.url(), secure.url().replace("https:", "http:"));
    let open_block = [HTTP2, b"\0\0\x01\x01\0\0\0\0\x01\x82"].concat();
    let cut_off = async {
        tokio::join!(
            wire::exchange(url, b""),
            wire::exchange(url, &WHOLE[..30]),
            wire::exchange(url, &HTTP2[..10]),
            wire::exchange(url, &open_block),
            wire::exchange(&secure_url, b"\x16\x03\x01"),
        )
    };
    let dripping_after_a_request = async {
        let mut stream = wire::connect(url).await;
        stream.write_all(WHOLE).await.unwrap();
        stream.read_u8().await.unwrap();
        let _ = stream.write_all(b"GET /healthz HTTP/1.1\r\nx-slow: ").await;
        eventually(async || stream.write_all(b"a").await.err()).await;
    };
    let idle = async {
        let stream = TokioIo::new(wire::connect(url).await);
        let (mut old, connection) = http1::handshake(stream).await.unwrap();
        tokio::spawn(connection);
        let mut new = http2_to(&gateway).await;
        for pause in [PAUSE, Duration::ZERO] {
            let probe = || request("HEAD", "/healthz").body(Body::empty()).unwrap();
            assert_eq!(old.send_request(probe()).await.unwrap().status(), 200);
            assert_eq!(new.send_request(probe()).await.unwrap().status(), 200);
            sleep(pause).await;
        }
    };
    tokio::join!(cut_off, dripping_after_a_request, idle);
}

#[tokio::test]
async fn an_idle_connection_is_closed_and_one_with_a_slow_call_or_a_quiet_stream_is_not() {
    let rig = Rig::start().await;
    let gateway = rig.platform.start_gateway(&only_short("idle")).await;
    let idle = async {
        assert!(wire::exchange(gateway.url(), WHOLE).await.ends_with("ok\n"));
        let sender = http2_to(&gateway).await;
        eventually(async || sender.is_closed().then_some(())).await;
    };
    let slow = rig.scripted(json!({"delay_ms": PAUSE.as_millis() as u64})).via(&gateway);
    let quiet = async {
        let mut sender = http2_to(&gateway).await;
        let watch = request("GET", "/probe/watch").header("x-api-key", &rig.owner.key);
        let watch = watch.header(probe::SCRIPT, json!({"hang": true}).to_string());
        let _stream = sender.send_request(watch.body(Body::empty()).unwrap()).await.unwrap();
        sleep(PAUSE).await;
        let probe = request("GET", "/healthz").body(Body::empty()).unwrap();
        assert_eq!(sender.send_request(probe).await.unwrap().status(), 200);
    };
    tokio::join!(slow.get("/probe/things/a"), idle, quiet).0.expect(200);
}

#[tokio::test]
async fn a_slow_body_gets_408_on_both_versions_of_http() {
    let rig = Rig::start().await;
    let gateway = rig.platform.start_gateway(&only_short("body")).await;
    let key = &rig.owner.key;
    let head = format!(
        "POST /probe/things HTTP/1.1\r\nhost: x\r\nx-api-key: {key}\r\ncontent-length: 9\r\n\r\n{{"
    );
    let mut old = wire::connect(gateway.url()).await;
    old.write_all(head.as_bytes()).await.unwrap();

    let never = stream::pending::<Result<http_body::Frame<Bytes>, Error>>();
    let call = request("POST", &wire::rpc("CreateThing")).header("x-api-key", key);
    let call = call.header("content-type", "application/grpc");
    let mut new = http2_to(&gateway).await;
    let answer = new.send_request(call.body(Body::new(StreamBody::new(never))).unwrap());
    let answer = timeout(PATIENCE, answer).await.unwrap().unwrap();
    let error = Error::from_trailers(answer.headers()).unwrap().unwrap_err();
    assert_eq!(error.error_type(), ErrorType::RequestTimeout);

    let mut status = [0; 12];
    timeout(PATIENCE, old.read_exact(&mut status)).await.unwrap().unwrap();
    assert_eq!(&status, b"HTTP/1.1 408");
    assert!(rig.probe.calls().is_empty());
}

#[tokio::test]
async fn a_caller_that_stops_reading_loses_its_connection() {
    let probe = Probe::start();
    let settings = only_short("body") + &probe::mount(&[&probe]);
    let (platform, monitor) = TestPlatform::monitored("gateway", &settings).await;
    let key = platform.account("ada@example.com").await.key;
    let open = async || monitor.value("driftstack_open_connections").await.unwrap();
    let others = open().await;

    let script = json!({"count": 100_000, "padding": 500_000});
    let head = format!(
        "GET /probe/watch HTTP/1.1\r\nhost: x\r\nx-api-key: {key}\r\nx-probe: {script}\r\n\r\n"
    );
    let mut stream = wire::connect(platform.url()).await;
    stream.write_all(head.as_bytes()).await.unwrap();
    let mut status = [0; 12];
    stream.read_exact(&mut status).await.unwrap();
    assert_eq!(&status, b"HTTP/1.1 200");
    eventually(async || (open().await <= others).then_some(())).await;
}
