//! Sessions on a team owner's account.

use driftstack_tests::{TestPlatform, json};

use super::{Session, assert_usage, browser_turn};

#[tokio::test]
async fn a_teammates_session_is_the_owners_and_the_owners_log_names_them() {
    let _turn = browser_turn().await;
    let platform = TestPlatform::start().await;
    platform.clock.set(platform.clock.now());
    let owner = platform.account_on("owner@example.com", "solo_manual").await;
    let admin = platform.member_of(&owner, "admin@example.com", "admin").await;
    let teams = admin.get("/v1/account/me").await.expect(200)["teams"].take();
    assert_eq!(
        (&teams[0]["owner_account_id"], &teams[0]["role"]),
        (&json!(owner.id), &json!("admin"))
    );
    let key_id = admin.get("/v1/whoami").await.expect(200)["api_key_id"].take();

    let acting = admin.acting_as(&owner);
    let session = Session::create(&acting, json!({})).await;
    assert_eq!(session.through(&owner).get().await["account_id"], owner.id);
    assert_eq!(
        acting.post("/v1/sessions", json!({})).await.problem(429, "concurrency_limit")["limit"],
        1
    );
    session.state().await;
    session.through(&owner).state().await;
    session.destroy().await;

    assert_usage(&owner, json!({"session_minutes": 1, "state_captures": 2})).await;
    assert_usage(&admin, json!({"session_minutes": 0, "state_captures": 0})).await;
    let path = format!("/v1/account/audit-log?target_resource_id={}", session.id);
    let log = owner.get(path).await.expect(200);
    let entries = log["data"].as_array().unwrap().iter().map(|entry| {
        assert_eq!(
            (&entry["actor_account_id"], &entry["actor_key_id"]),
            (&json!(admin.id), &key_id)
        );
        json!([entry["action"], entry["payload"]])
    });
    let expected = json!([
        ["session.destroyed", {}],
        ["session.operated", {"operation": "state"}],
        ["session.created", {}],
    ]);
    assert_eq!(entries.collect::<serde_json::Value>(), expected);
    let csv = owner.get("/v1/account/audit-log/export?format=csv").await;
    assert!(csv.text().contains(&format!("session.created,customer,{}", admin.id)));
}

#[tokio::test]
async fn a_teammates_session_calls_draw_on_the_owners_rate_limit_too() {
    let settings = "[tiers.slow]
        rate_limits.global = { capacity = 3, refill = 1, per_seconds = 86400 }";
    let platform = TestPlatform::with_settings(settings).await;
    let owner = platform.account_on("owner@example.com", "slow").await;
    // The invite takes the first of the owner's three tokens.
    let acting = platform.member_of(&owner, "ada@example.com", "member").await.acting_as(&owner);
    for path in ["/v1/sessions", "/v1/profiles", "/v1/sessions"] {
        assert_eq!(acting.get(path).await.header("x-ratelimit-limit"), "60000");
    }
    let refusal = acting.get("/v1/sessions").await;
    let seconds = refusal.problem(429, "rate_limited")["retry_after_seconds"].to_string();
    assert_eq!(refusal.header("retry-after"), seconds);
    assert!(!refusal.headers.keys().any(|name| name.as_str().contains("ratelimit")));
    acting.get("/v1/profiles").await.expect(200);
}
