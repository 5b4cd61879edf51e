//! v1's routes under `/v2`.

use std::collections::BTreeSet;

use super::*;

/// Each operation of a document, as its verb and path, with its id.
async fn operations(client: &Client, document: &str) -> Vec<(String, String)> {
    let document = client.get(document).await.expect(200);
    let mut found = Vec::new();
    for (path, item) in document["paths"].as_object().unwrap() {
        for (verb, operation) in item.as_object().unwrap() {
            let id = operation["operationId"].as_str().unwrap().to_owned();
            found.push((format!("{} {path}", verb.to_uppercase()), id));
        }
    }
    found
}

#[tokio::test]
async fn every_route_of_v1_is_described_and_served_under_v2_and_no_staff_route_is() {
    let platform = TestPlatform::start().await;
    let anyone = platform.anonymous();
    let v1 = operations(&anyone, "/v1/openapi.json").await;
    let v2 = operations(&anyone, "/api/v2/openapi.json").await;
    let both = operations(&anyone, "/openapi.json").await;
    assert!(v1.iter().chain(&v2).all(|operation| both.contains(operation)));
    assert_eq!(both.iter().map(|(_, id)| id).collect::<BTreeSet<_>>().len(), both.len());
    assert!(v2.iter().all(|(route, _)| route.contains(" /v2/") && !route.contains("/admin/")));

    let shape = driftstack_proto::versions::Route::shape_of;
    let in_v2: Vec<_> = v2.iter().map(|(route, _)| shape(route)).collect();
    for (route, _) in &v1 {
        let heir = shape(&route.replace(" /v1/", " /v2/"));
        assert!(in_v2.contains(&heir), "{route}");
        let (verb, path) = heir.split_once(' ').unwrap();
        let reply = Reply::of(anyone.request(verb.parse().unwrap(), path.replace('*', "x"))).await;
        assert!(reply.status != 405 && !reply.text().contains("No route"), "{heir}: {reply:?}");
    }
    platform.staff().get("/v2/admin/accounts").await.problem(404, "not_found");
    let page = anyone.get("/docs").await.text();
    assert!(page.contains("/v1/openapi.json") && page.contains("/v2/openapi.json"), "{page}");
}

#[tokio::test]
async fn the_versions_share_idempotency_keys_rate_limits_and_errors() {
    let platform = TestPlatform::with_settings(
        "tiers.free.rate_limits.global = {capacity = 4, refill = 1, per_seconds = 3600}",
    )
    .await;
    let ada = platform.account_on("ada@example.com", "free").await;
    let (once, key) =
        (ada.header("idempotency-key", "k"), json!({"name": "ci", "scopes": ["read"]}));
    let first = once.post("/v1/api-keys", key.clone()).await.expect(201);
    let second = once.post("/api/v2/api-keys", key).await;
    assert_eq!((second.expect(201), second.header("idempotent-replayed")), (first.clone(), "true"));

    let path = format!("/v2/api-keys/{}", first["id"].as_str().unwrap());
    ada.delete(format!("{path}x")).await.problem(400, "bad_request");
    let wrong_verb = ada.put(&path, json!({})).await;
    assert!(wrong_verb.status == 405 && wrong_verb.header("allow").contains("DELETE"));
    ada.delete(&path).await.expect(204);
    for path in ["/v1/whoami", "/v2/whoami"] {
        ada.get(path).await.problem(429, "rate_limited");
    }
}

#[tokio::test]
async fn an_inherited_stream_flows() {
    let platform = TestPlatform::start().await;
    let ada = platform.account("ada@example.com").await;
    let mut stream = ada.request(Method::GET, "/v2/notifications/stream").send().await.unwrap();
    assert_eq!(stream.headers()["content-type"], "text/event-stream");
    while !stream.chunk().await.unwrap().unwrap().starts_with(b"event: message") {}
}
