//! gRPC and gRPC-Web.

use base64::prelude::{BASE64_STANDARD, Engine};
use driftstack_api::grpc::frame;
use driftstack_api::{Error, ErrorType};
use driftstack_tests::json;
use http::HeaderMap;
use prost::Message;
use tonic_reflection::pb::v1::server_reflection_request::MessageRequest;
use tonic_reflection::pb::v1::{ServerReflectionRequest, ServerReflectionResponse};

use super::Rig;
use super::wire::{self, call_grpc, rpc};

fn error_type(metadata: &HeaderMap) -> Option<ErrorType> {
    Error::from_trailers(metadata).expect("no grpc-status").err().map(|error| error.error_type())
}

#[tokio::test]
async fn grpc_carries_calls_streams_and_typed_errors() {
    let rig = Rig::start().await;
    let request = frame(0, &wire::encode("GetThing", json!({"id": "1"})));
    let (frames, metadata) =
        call_grpc(&rig.scripted(json!({"reply": {"shared": true}})), &rpc("GetThing"), request)
            .await;
    assert_eq!(
        (wire::decode("GetThing", &frames[0].1), error_type(&metadata)),
        (json!({"shared": true}), None)
    );

    let failing = rig.scripted(json!({"count": 3, "fail": [5, "no more"]}));
    let (frames, metadata) = call_grpc(&failing, &rpc("WatchThings"), frame(0, &[])).await;
    assert_eq!((frames.len(), error_type(&metadata)), (3, Some(ErrorType::NotFound)));

    let too_long = frame(0, &wire::encode("CreateThing", json!({"name": "far too long"})));
    let (_, metadata) = call_grpc(&rig.owner, &rpc("CreateThing"), too_long).await;
    assert_eq!(Error::from_trailers(&metadata).unwrap().unwrap_err().violations()[0].field, "name");

    let gzipped = rig.owner.header("grpc-encoding", "gzip");
    let request = frame(1, &wire::gzip(&wire::encode("GetThing", json!({"id": "packed"}))));
    assert_eq!(error_type(&call_grpc(&gzipped, &rpc("GetThing"), request).await.1), None);
    assert_eq!(rig.probe.last().request["id"], "packed");
}

#[tokio::test]
async fn a_services_own_timeout_shows_as_deadline_exceeded() {
    let rig = Rig::start().await;
    let slow = rig.scripted(json!({"delay_ms": 50_000})).header("grpc-timeout", "200m");
    for method in ["GetThing", "WatchThings"] {
        assert_eq!(call_grpc(&slow, &rpc(method), frame(0, &[])).await.1["grpc-status"], "4");
    }
}

#[tokio::test]
async fn grpc_web_puts_its_trailers_in_the_last_frame() {
    let rig = Rig::start().await;
    let client = rig.scripted(json!({"count": 2}));
    let reply =
        wire::post(&client, &rpc("WatchThings"), "application/grpc-web+proto", frame(0, &[])).await;
    let frames = wire::frames(&reply.body);
    assert_eq!((frames.len(), frames[2].0), (3, 0x80));
    assert_eq!(String::from_utf8_lossy(&frames[2].1).replace(' ', ""), "grpc-status:0\r\n");

    let text = wire::post(
        &client,
        &rpc("WatchThings"),
        "application/grpc-web-text",
        BASE64_STANDARD.encode(frame(0, &[])),
    )
    .await;
    let decoded: Vec<u8> =
        text.body.chunks(4).flat_map(|quad| BASE64_STANDARD.decode(quad).unwrap()).collect();
    assert_eq!(decoded, reply.body);

    let refusal = wire::post(
        &rig.platform.anonymous(),
        &rpc("GetThing"),
        "application/grpc-web",
        frame(0, &[]),
    )
    .await;
    assert_eq!(
        (refusal.status, error_type(&refusal.headers)),
        (200, Some(ErrorType::Unauthorized))
    );
    assert_eq!(
        wire::post(&client, &rpc("GetThing"), "application/grpc-web+json", "").await.status,
        415
    );
}

#[tokio::test]
async fn grpc_web_text_may_have_padding_in_mid_stream() {
    let rig = Rig::start().await;
    let request = frame(0, &wire::encode("GetThing", json!({"id": "padded"})));
    let text = BASE64_STANDARD.encode(&request[..5]) + &BASE64_STANDARD.encode(&request[5..]);
    wire::post(&rig.owner, &rpc("GetThing"), "application/grpc-web-text", text).await;
    assert_eq!(rig.probe.last().request["id"], "padded");
}

#[tokio::test]
async fn reflection_shows_our_services_and_mounted_ones_but_nothing_internal() {
    let rig = Rig::start().await;
    let ask = async |question| {
        let request =
            ServerReflectionRequest { host: String::new(), message_request: Some(question) };
        let path = "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo";
        let (frames, _) =
            call_grpc(&rig.platform.anonymous(), path, frame(0, &request.encode_to_vec())).await;
        format!(
            "{:?}",
            frames.first().map(|(_, answer)| ServerReflectionResponse::decode(&answer[..])
                .unwrap()
                .message_response)
        )
    };
    let services = ask(MessageRequest::ListServices(String::new())).await;
    assert!(
        services.contains("driftstack.v1.UsageService")
            && services.contains("probe.v1.ProbeService")
    );
    assert!(!services.contains("internal"));
    for (symbol, known) in
        [("probe.v1.ProbeService", true), ("driftstack.internal.v1.IdentityService", false)]
    {
        let answer = ask(MessageRequest::FileContainingSymbol(symbol.to_owned())).await;
        assert_eq!(answer.contains("FileDescriptorResponse"), known, "{symbol}");
    }
}
