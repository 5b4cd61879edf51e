//! Creating sessions: caps, retries and refusals.

use driftstack_tests::{Service, TestPlatform, json};
use futures_util::future::join_all;

use super::{Replica, browser_turn};

#[tokio::test]
async fn fifty_creates_racing_over_two_replicas_give_two_sessions_on_a_cap_of_two() {
    let _turn = browser_turn().await;
    let platform = TestPlatform::with_settings("tiers.enterprise.concurrent_sessions = 2").await;
    let (owner, replica) =
        (platform.account("ada@example.com").await, Replica::start(&platform).await);
    let clients = [(*owner).clone(), replica.with_key(&owner.key)];
    let creates = (0..50).map(|n| clients[n % 2].post("/v1/sessions", json!({})));
    let (made, refused): (Vec<_>, Vec<_>) =
        join_all(creates).await.into_iter().partition(|reply| reply.status == 201);
    assert_eq!(made.len(), 2);
    for reply in refused {
        let problem = reply.problem(429, "concurrency_limit");
        assert_eq!((&problem["current_sessions"], &problem["limit"]), (&json!(2), &json!(2)));
    }
    let me = async || owner.get("/v1/account/me").await.expect(200);
    assert_eq!(me().await["concurrent_session_active"], 2);

    let first = owner.get("/v1/sessions?limit=1").await.expect(200);
    let next = format!("/v1/sessions?limit=1&cursor={}", first["next_cursor"].as_str().unwrap());
    let second = owner.get(next).await.expect(200);
    assert!(second["has_more"] == false && second["data"][0]["id"] != first["data"][0]["id"]);
    let path = format!("/v1/sessions/{}", first["data"][0]["id"].as_str().unwrap());
    assert_eq!(owner.delete(path).await.status, 204);
    assert_eq!(me().await["concurrent_session_active"], 1);

    let rounded = json!({"metadata": {"run": 1_234_567_890_123_456_789_i64}});
    owner.post("/v1/sessions", rounded).await.problem(400, "validation_failed");

    // Were the retry to start a browser, the cap would refuse it.
    let request = json!({"label": "once", "metadata": {"run": 7}});
    let create = |n: usize| {
        let (client, request) = (clients[n].header("idempotency-key", "create-1"), request.clone());
        async move { client.post("/v1/sessions", request).await.expect(201) }
    };
    let session = create(0).await;
    assert_eq!(
        (&session["label"], &session["metadata"]),
        (&request["label"], &request["metadata"])
    );
    assert_eq!(create(1).await, session);
}

#[tokio::test]
async fn without_a_driver_create_says_what_to_install_and_keeps_nothing() {
    let platform = TestPlatform::with_settings("sessions.chromedriver = 'no-such-driver'").await;
    let owner = platform.account("ada@example.com").await;
    let reply = owner.post("/v1/sessions", json!({})).await;
    reply.problem(503, "driver_not_integrated");
    assert!(reply.text().contains("apt-get install chromium chromium-driver"));
    assert_eq!(owner.get("/v1/sessions").await.expect(200)["data"], json!([]));
    assert_eq!(owner.get("/v1/usage").await.expect(200)["totals"]["session_minutes"], 0);

    let unknown = "0190A6B2-7C1E-7ABC-8DEF-0123456789AB";
    for (request, status, code) in [
        (json!({"proxy_id": unknown}), 503, "feature_unavailable"),
        (json!({"behavioral_profile": "casual"}), 503, "feature_unavailable"),
        (json!({"archetype": "a_phone"}), 400, "validation_failed"),
        (json!({"profile_id": "shop"}), 400, "validation_failed"),
        (json!({"profile_id": unknown}), 404, "not_found"),
    ] {
        owner.post("/v1/sessions", request).await.problem(status, code);
    }
}

#[tokio::test]
async fn the_account_can_be_read_while_the_session_service_is_down() {
    let platform = TestPlatform::start().await;
    let owner = platform.account("ada@example.com").await;
    owner.post("/v1/profiles", json!({"name": "shop"})).await.expect(200);
    assert_eq!(owner.get("/v1/account/me").await.expect(200)["profile_count"], 1);
    platform.stop_service(Service::Session).await;
    assert_eq!(owner.get("/v1/account/me").await.expect(200)["profile_count"], 0);
}
