//! Server streams on REST, and what bounds every stream.

use driftstack_tests::{Client, Method, eventually, json};

use super::Rig;

async fn open(client: &Client) -> reqwest::Response {
    client.request(Method::GET, "/probe/watch").send().await.unwrap()
}

#[tokio::test]
async fn a_stream_is_server_sent_events() {
    let rig = Rig::start().await;
    let reply = rig
        .scripted(json!({"count": 2, "reply": {"changeText": "a\nb"}}))
        .get("/probe/watch")
        .await;
    assert_eq!(reply.header("content-type"), "text/event-stream");
    assert_eq!(reply.text(), "event: message\ndata: {\"change_text\":\"a\\nb\"}\n\n".repeat(2));
}

#[tokio::test]
async fn a_stream_that_fails_at_once_has_its_real_status_and_a_later_failure_shows() {
    let rig = Rig::start().await;
    for path in ["/probe/watch", "/probe/download"] {
        rig.scripted(json!({"fail": [5, "no"]})).get(path).await.problem(404, "not_found");
    }
    let late = rig.scripted(json!({"count": 1, "fail": [14, "lost"]}));
    let events = late.get("/probe/watch").await.text();
    let (_, problem) = events.split_once("event: error\ndata: ").unwrap();
    assert_eq!(serde_json::from_str::<serde_json::Value>(problem).unwrap()["code"], "unavailable");

    let download =
        async { late.request(Method::GET, "/probe/download").send().await?.bytes().await };
    assert!(download.await.is_err(), "half a download passed for a whole one");
}

#[tokio::test]
async fn a_download_arrives_whole_beyond_the_size_of_one_message() {
    let rig = Rig::start().await;
    let chunk = json!({"contentType": "text/csv", "data": "YWJj".repeat(1000)});
    let reply = rig
        .scripted(json!({"count": 3000, "reply": {"chunk": chunk}}))
        .get("/probe/download")
        .await;
    assert_eq!((reply.header("content-type"), reply.body.len()), ("text/csv", 9_000_000));
}

#[tokio::test]
async fn a_quiet_stream_gets_keep_alives() {
    let rig = Rig::with_settings("gateway.keep_alive_seconds = 1").await;
    for script in [json!({"count": 0, "hang": true}), json!({"delay_ms": 50_000})] {
        assert_eq!(
            open(&rig.scripted(script)).await.chunk().await.unwrap().unwrap(),
            ": keep-alive\n\n"
        );
    }
}

#[tokio::test]
async fn open_streams_are_capped_and_a_closed_one_frees_its_place() {
    let rig = Rig::with_settings(
        "gateway.max_streams_per_caller = 2\ngateway.max_streams_per_account = 3",
    )
    .await;
    let member = rig.platform.member_of(&rig.owner, "member@example.com", "member").await;
    let owner = rig.scripted(json!({"hang": true}));
    let member = owner.with_key(&member.key).acting_as(&rig.owner);

    let mut streams = vec![open(&owner).await, open(&owner).await];
    assert!(
        !owner.get("/probe/watch").await.problem(429, "rate_limited")["retry_after_seconds"]
            .is_null()
    );
    streams.push(open(&member).await);
    assert!(streams.iter().all(|stream| stream.status() == 200));
    member.get("/probe/watch").await.problem(429, "rate_limited");

    streams.remove(0);
    eventually(async || (open(&member).await.status() == 200).then_some(())).await;
}

#[tokio::test]
async fn a_stream_ends_when_its_key_is_revoked() {
    let rig = Rig::start().await;
    let key =
        rig.owner.post("/v1/api-keys", json!({"name": "k", "scopes": ["read"]})).await.expect(201);
    let stream =
        open(&rig.scripted(json!({"hang": true})).with_key(key["plaintext"].as_str().unwrap()))
            .await;
    rig.owner.delete(format!("/v1/api-keys/{}", key["id"].as_str().unwrap())).await;
    assert!(stream.text().await.unwrap().contains("\"code\":\"revoked_key\""));
}

#[tokio::test]
async fn a_client_that_does_not_read_holds_up_no_other() {
    let rig = Rig::start().await;
    let flood = rig.scripted(json!({"count": 100_000, "padding": 500_000}));
    let mut stalled = Vec::new();
    for _ in 0..4 {
        stalled.push(open(&flood).await);
    }
    for _ in 0..20 {
        rig.scripted(json!({"padding": 500_000})).get("/probe/things/1").await.expect(200);
    }
    assert_eq!(
        rig.scripted(json!({"count": 3}))
            .get("/probe/watch")
            .await
            .text()
            .matches("event: message")
            .count(),
        3
    );
}
