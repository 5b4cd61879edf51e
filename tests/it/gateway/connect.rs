//! The Connect protocol.

use base64::prelude::{BASE64_STANDARD_NO_PAD, BASE64_URL_SAFE, BASE64_URL_SAFE_NO_PAD, Engine};
use driftstack_api::grpc::frame;
use driftstack_tests::{Value, json};
use prost::Message;

use super::Rig;
use super::wire::{self, rpc};

fn reason(error: &Value) -> String {
    assert_eq!(error["details"][0]["type"], "google.rpc.ErrorInfo");
    let bytes =
        BASE64_STANDARD_NO_PAD.decode(error["details"][0]["value"].as_str().unwrap()).unwrap();
    tonic_types::pb::ErrorInfo::decode(&bytes[..]).unwrap().reason
}

#[tokio::test]
async fn json_is_canonical_and_protobuf_passes_as_it_is() {
    let rig = Rig::start().await;
    let client = rig.scripted(json!({"reply": {"useCount": 5_000_000_000u64, "shape": 1}}));
    let reply =
        client.post(rpc("GetThing"), json!({"searchText": "a", "shape": "SHAPE_ROUND"})).await;
    assert_eq!(reply.expect(200), json!({"useCount": "5000000000", "shape": "SHAPE_ROUND"}));
    assert_eq!(rig.probe.last().request, json!({"search_text": "a", "shape": "SHAPE_ROUND"}));

    let reply = wire::post(
        &client,
        &rpc("GetThing"),
        "application/proto",
        wire::encode("GetThing", json!({"id": "1"})),
    )
    .await;
    assert_eq!(reply.header("content-type"), "application/proto");
    assert_eq!(wire::decode("GetThing", &reply.body)["use_count"], "5000000000");
    rig.owner.post(rpc("CreateThing"), json!({})).await.expect(200);
}

#[tokio::test]
async fn get_is_for_methods_with_no_side_effects() {
    let rig = Rig::start().await;
    let message = wire::encode("GetThing", json!({"id": "??>>"}));
    for query in [
        "message=%7B%22id%22%3A%22%3F%3F%3E%3E%22%7D&unknown=1&encoding=json&base64=0".to_owned(),
        format!(
            "connect=v1&encoding=proto&base64=1&message={}",
            BASE64_URL_SAFE_NO_PAD.encode(&message)
        ),
        format!(
            "encoding=proto&base64=1&compression=gzip&message={}",
            BASE64_URL_SAFE.encode(wire::gzip(&message))
        ),
    ] {
        assert_eq!(
            rig.owner.get(format!("{}?{query}", rpc("GetThing"))).await.status,
            200,
            "{query}"
        );
        assert_eq!(rig.probe.last().request["id"], "??>>");
    }
    assert_eq!(rig.owner.get(rpc("GetThing?encoding=json")).await.status, 400);
    assert_eq!(rig.owner.get(rpc("GetThing?encoding=xml&message=")).await.status, 415);
    let refused = rig.owner.get(rpc("CreateThing?encoding=json&message={}")).await;
    assert_eq!((refused.status, refused.header("allow")), (405, "POST"));
}

#[tokio::test]
async fn an_error_is_json_with_the_status_of_its_code_and_our_reason() {
    let rig = Rig::start().await;
    let reply =
        wire::post(&rig.platform.anonymous(), &rpc("GetThing"), "application/proto", "").await;
    assert_eq!(reply.header("content-type"), "application/json");
    let error = reply.expect(401);
    assert_eq!(
        (&error["code"], reason(&error).as_str()),
        (&json!("unauthenticated"), "UNAUTHORIZED")
    );

    let error =
        rig.owner.post(rpc("CreateThing"), json!({"name": "far too long"})).await.expect(400);
    assert_eq!(
        (reason(&error).as_str(), &error["details"][1]["type"]),
        ("VALIDATION_FAILED", &json!("google.rpc.BadRequest"))
    );

    for (number, code, status) in [
        (1, "canceled", 499),
        (2, "unknown", 500),
        (3, "invalid_argument", 400),
        (4, "deadline_exceeded", 504),
        (5, "not_found", 404),
        (6, "already_exists", 409),
        (7, "permission_denied", 403),
        (8, "resource_exhausted", 429),
        (9, "failed_precondition", 400),
        (10, "aborted", 409),
        (11, "out_of_range", 400),
        (12, "unimplemented", 501),
        (13, "internal", 500),
        (14, "unavailable", 503),
        (15, "data_loss", 500),
        (16, "unauthenticated", 401),
    ] {
        let reply =
            rig.scripted(json!({"fail": [number, "no"]})).post(rpc("GetThing"), json!({})).await;
        assert_eq!(reply.expect(status)["code"], code);
    }
}

#[tokio::test]
async fn what_is_not_a_connect_call_is_refused() {
    let rig = Rig::start().await;
    for (method, content_type) in [
        ("GetThing", "text/plain"),
        ("GetThing", "application/connect+json"),
        ("WatchThings", "application/json"),
    ] {
        assert_eq!(wire::post(&rig.owner, &rpc(method), content_type, "{}").await.status, 415);
    }
    let versioned = |version| rig.owner.header("connect-protocol-version", version);
    assert_eq!(
        versioned("1").post(rpc("getThing"), json!({})).await.expect(404)["code"],
        "unimplemented"
    );
    versioned("2").post(rpc("GetThing"), json!({})).await.expect(400);
}

#[tokio::test]
async fn a_timeout_reaches_the_service_and_ends_the_call() {
    let rig = Rig::start().await;
    let within =
        |millis| rig.scripted(json!({"delay_ms": 50_000})).header("connect-timeout-ms", millis);
    assert_eq!(
        within("300").post(rpc("GetThing"), json!({})).await.expect(504)["code"],
        "deadline_exceeded"
    );
    for bad in ["0", "-5", "1.5", "12345678901", "soon"] {
        within(bad).post(rpc("GetThing"), json!({})).await.expect(400);
    }
    for (asked, most) in [("20000", 20), ("9999999999", 30)] {
        rig.owner
            .header("connect-timeout-ms", asked)
            .post(rpc("GetThing"), json!({}))
            .await
            .expect(200);
        let left = driftstack_api::grpc::parse_timeout(&rig.probe.last().metadata["grpc-timeout"])
            .unwrap();
        assert!((most - 10..=most).contains(&left.as_secs()), "{left:?}");
    }
}

#[tokio::test]
async fn unary_calls_negotiate_gzip() {
    let rig = Rig::start().await;
    let client = rig.scripted(json!({"padding": 5000}));
    let send = async |client: driftstack_tests::Client, body: Vec<u8>| {
        wire::post(&client, &rpc("GetThing"), "application/json", body).await
    };
    let gzipped = client.header("content-encoding", "gzip");

    let reply = send(gzipped.clone(), wire::gzip(b"{}")).await;
    assert_eq!(reply.header("content-encoding"), "gzip");
    assert!(wire::gunzip(&reply.body).len() > 5000);
    for accepted in ["br, identity, gzip", "gzip;q=0"] {
        send(gzipped.header("accept-encoding", accepted), Vec::new()).await.expect(200);
    }
    let unknown = send(client.header("content-encoding", "br"), b"{}".to_vec()).await.expect(501);
    assert!(unknown["message"].as_str().unwrap().contains("gzip"));
    send(gzipped, b"{}".to_vec()).await.expect(400);
}

#[tokio::test]
async fn a_stream_ends_with_one_frame_that_holds_its_verdict() {
    let rig = Rig::start().await;
    let watch = async |client| {
        let reply =
            wire::post(&client, &rpc("WatchThings"), "application/connect+json", frame(0, b"{}"))
                .await;
        assert_eq!((reply.status, reply.header("content-type")), (200, "application/connect+json"));
        let frames = wire::frames(&reply.body).into_iter();
        frames
            .map(|(flags, json)| (flags, serde_json::from_slice::<Value>(&json).unwrap()))
            .collect::<Vec<_>>()
    };
    let change = (0, json!({"changeText": "a"}));
    let frames = watch(rig.scripted(json!({"count": 2, "reply": change.1}))).await;
    assert_eq!(frames, [change.clone(), change.clone(), (2, json!({}))]);

    let frames =
        watch(rig.scripted(json!({"count": 1, "reply": change.1, "fail": [5, "no more"]}))).await;
    assert_eq!(
        (frames.len(), frames[1].0, &frames[1].1["error"]["code"]),
        (2, 2, &json!("not_found"))
    );

    let frames = watch(rig.platform.anonymous()).await;
    assert_eq!((frames.len(), reason(&frames[0].1["error"]).as_str()), (1, "UNAUTHORIZED"));

    let frames =
        watch(rig.scripted(json!({"hang": true})).header("connect-timeout-ms", "300")).await;
    assert_eq!(frames.last().unwrap().1["error"]["code"], "deadline_exceeded");
}

#[tokio::test]
async fn each_frame_of_a_stream_is_compressed_alone() {
    let rig = Rig::start().await;
    let client = rig
        .scripted(json!({"count": 2, "padding": 5000}))
        .header("connect-content-encoding", "gzip");
    let reply = wire::post(
        &client,
        &rpc("WatchThings"),
        "application/connect+proto",
        frame(1, &wire::gzip(b"")),
    )
    .await;
    assert_eq!(reply.header("connect-content-encoding"), "gzip");
    let frames = wire::frames(&reply.body);
    assert_eq!(frames.iter().map(|(flags, _)| *flags).collect::<Vec<_>>(), [1, 1, 2]);
    assert_eq!(
        wire::decode("WatchThings", &wire::gunzip(&frames[1].1))["change_text"],
        "x".repeat(5000)
    );
}
