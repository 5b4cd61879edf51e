//! An operator's gRPC service, on tonic with its default settings.
//!
//! A call's `x-probe` header is its script, a JSON object:
//! `reply` (the response), `padding` (bytes added to each response), `count` (of stream messages),
//! `delay_ms`, `fail` (`[code, message]`, after the messages), and `hang` (never end).

use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;

use driftstack_api::grpc;
use driftstack_tests::{Value, json};
use futures_util::{StreamExt, stream};
use http::{HeaderMap, Request, Response};
use http_body::Frame;
use http_body_util::{BodyExt, StreamBody};
use prost::Message;
use prost_reflect::{DescriptorPool, DynamicMessage, MethodDescriptor, SerializeOptions};
use tokio::runtime::{Builder, Runtime};
use tonic::Status;
use tonic::body::Body;
use tonic::transport::Server;
use tonic::transport::server::TcpIncoming;

pub const SCRIPT: &str = "x-probe";
pub const SECRET: &str = "the-probe's-own-secret-of-32-characters";
pub const PROTOS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/protos");

static POOL: LazyLock<DescriptorPool> =
    LazyLock::new(|| driftstack_proto::compile::folder(PROTOS.as_ref()).unwrap().pool);

#[derive(Clone, Debug)]
pub struct Call {
    pub metadata: HeaderMap,
    /// With the proto's field names, and without fields that are not set.
    pub request: Value,
}

pub struct Probe {
    pub address: SocketAddr,
    calls: Arc<Mutex<Vec<Call>>>,
    /// A runtime of its own, so that ending it cuts every connection as a crash would.
    runtime: Option<Runtime>,
}

pub fn mount(replicas: &[&Probe]) -> String {
    mount_at(&replicas.iter().map(|probe| probe.address.to_string()).collect::<Vec<_>>())
}

pub fn mount_at(addresses: &[String]) -> String {
    format!(
        "[meters.thing]\n[mounts.probe]\nprotos = {PROTOS:?}\naddresses = {addresses:?}\nsecret = {SECRET:?}\n\
         request_headers = ['{SCRIPT}']\nresponse_headers = ['x-probe-said']\n"
    )
}

pub fn method(name: &str) -> Option<MethodDescriptor> {
    POOL.get_service_by_name("probe.v1.ProbeService")?
        .methods()
        .find(|method| method.name() == name)
}

pub fn to_json(message: &DynamicMessage) -> Value {
    let options = SerializeOptions::new().use_proto_field_name(true);
    message.serialize_with_options(serde_json::value::Serializer, &options).unwrap_or_default()
}

impl Probe {
    pub fn start() -> Self {
        let mut probe =
            Self { address: ([127, 0, 0, 1], 0).into(), calls: Arc::default(), runtime: None };
        probe.revive();
        probe
    }

    pub fn revive(&mut self) {
        let runtime = Builder::new_multi_thread().worker_threads(1).enable_all().build().unwrap();
        let incoming = {
            let _inside = runtime.enter();
            // Another test's child process may hold a copy of the old listener while it starts.
            let bound = (0..1500).find_map(|_| {
                let bound = TcpIncoming::bind(self.address);
                bound.inspect_err(|_| std::thread::sleep(Duration::from_millis(20))).ok()
            });
            bound.unwrap().with_nodelay(Some(true))
        };
        self.address = incoming.local_addr().unwrap();
        let calls = self.calls.clone();
        let service = tower::service_fn(move |request| answer(calls.clone(), request));
        runtime.spawn(Server::builder().serve_with_incoming(service, incoming));
        self.runtime = Some(runtime);
    }

    pub fn crash(&mut self) {
        if let Some(runtime) = self.runtime.take() {
            std::thread::spawn(move || drop(runtime)).join().unwrap();
        }
    }

    pub fn calls(&self) -> Vec<Call> {
        self.calls.lock().unwrap().clone()
    }

    pub fn last(&self) -> Call {
        self.calls().pop().expect("the probe was never called")
    }
}

impl Drop for Probe {
    fn drop(&mut self) {
        self.crash();
    }
}

async fn answer(
    calls: Arc<Mutex<Vec<Call>>>,
    request: Request<Body>,
) -> Result<Response<Body>, Infallible> {
    let (head, body) = request.into_parts();
    let Some(method) = head.uri.path().rsplit('/').next().and_then(method) else {
        if !head.uri.path().starts_with("/grpc.health") {
            calls.lock().unwrap().push(Call { metadata: head.headers, request: Value::Null });
        }
        return Ok(Status::unimplemented("").into_http());
    };
    let body = body.collect().await.map(|body| body.to_bytes()).unwrap_or_default();
    let message = grpc::only_frame(body)
        .and_then(|(_, bytes)| DynamicMessage::decode(method.input(), bytes).ok());
    let Some(message) = message else {
        return Ok(Status::invalid_argument("not the request").into_http());
    };
    let request = to_json(&message);
    let script: Value = head
        .headers
        .get(SCRIPT)
        .map_or(json!({}), |text| serde_json::from_slice(text.as_bytes()).unwrap());
    calls.lock().unwrap().push(Call { metadata: head.headers, request });

    let number = |name: &str| script[name].as_u64();
    tokio::time::sleep(Duration::from_millis(number("delay_ms").unwrap_or(0))).await;
    let reply = script.get("reply").cloned().unwrap_or(json!({}));
    let mut reply = DynamicMessage::deserialize(method.output(), reply).unwrap();
    if let Some(padding) = number("padding") {
        let field = method
            .output()
            .fields()
            .find(|field| field.kind() == prost_reflect::Kind::String && !field.is_list());
        reply
            .set_field(&field.unwrap(), prost_reflect::Value::String("x".repeat(padding as usize)));
    }
    let status = script.get("fail").map_or(Status::ok(""), |fail| {
        Status::new((fail[0].as_i64().unwrap() as i32).into(), fail[1].as_str().unwrap())
    });
    let count = number("count").unwrap_or(script.get("fail").is_none().into());
    let mut trailers = HeaderMap::new();
    status.add_header(&mut trailers).unwrap();
    let hang = script["hang"] == true;
    let end = async move {
        if hang {
            std::future::pending::<()>().await;
        }
        Frame::trailers(trailers)
    };
    let frame = grpc::frame(0, &reply.encode_to_vec());
    let frames =
        stream::repeat(frame).take(count as usize).map(Frame::data).chain(stream::once(end));
    let response = Response::builder()
        .header("content-type", "application/grpc")
        .header("x-probe-said", "hello")
        .header("x-probe-private", "not for callers");
    Ok(response.body(Body::new(StreamBody::new(frames.map(Ok::<_, Status>)))).unwrap())
}
