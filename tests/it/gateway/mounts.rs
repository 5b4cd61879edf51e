//! What the gateway records for a mounted service, and what it refuses to mount.

use driftstack_tests::{Account, Service, TestPlatform, eventually, json};

use super::{Rig, probe, wire};

async fn counted(owner: &Account, expected: u64) {
    let total = async || owner.get("/v1/usage").await.expect(200)["totals"]["thing"].as_u64();
    assert_eq!(
        eventually(async || total().await.filter(|total| *total >= expected)).await,
        expected
    );
}

async fn created(owner: &Account) -> Vec<serde_json::Value> {
    let mut log = owner.get("/v1/account/audit-log").await.expect(200);
    let entries = log["data"].as_array_mut().unwrap().drain(..);
    entries.filter(|entry| entry["action"] == "thing.created").collect()
}

#[tokio::test]
async fn a_members_successful_calls_show_in_the_owners_usage_and_audit_log() {
    let rig = Rig::start().await;
    let admin = rig.platform.member_of(&rig.owner, "admin@example.com", "admin").await;
    let reader = rig
        .platform
        .member_of(&rig.owner, "reader@example.com", "member")
        .await
        .acting_as(&rig.owner);
    let scripted = |script: &str| admin.acting_as(&rig.owner).header(probe::SCRIPT, script);

    scripted(r#"{"fail": [6, "taken"]}"#).post("/probe/things", json!({})).await.expect(409);
    reader.post("/probe/things", json!({})).await.problem(403, "forbidden");
    scripted(r#"{"reply": {"id": "t1"}}"#).post("/probe/things", json!({})).await.expect(201);

    let entries = created(&rig.owner).await;
    assert_eq!(entries.len(), 1);
    assert_eq!(
        (&entries[0]["actor_account_id"], &entries[0]["target_resource_id"]),
        (&json!(admin.id), &json!("t1"))
    );

    assert_eq!(
        reader.header(probe::SCRIPT, r#"{"count": 5}"#).get("/probe/watch").await.status,
        200
    );
    counted(&rig.owner, 2).await;
    counted(&admin, 0).await;
}

#[tokio::test]
async fn a_short_timeout_does_not_keep_a_call_out_of_the_audit_log() {
    let rig = Rig::start().await;
    let hasty = rig.scripted(json!({"delay_ms": 1000})).header("connect-timeout-ms", "50");
    hasty.post(wire::rpc("CreateThing"), json!({})).await.expect(504);
    eventually(async || created(&rig.owner).await.pop()).await;
}

#[tokio::test]
async fn counts_and_entries_wait_for_a_service_that_is_away() {
    let rig = Rig::start().await;
    rig.platform.stop_service(Service::Usage).await;
    for _ in 0..5 {
        rig.owner.post("/probe/things", json!({})).await.expect(201);
    }
    rig.platform.stop_service(Service::Audit).await;
    assert_eq!(
        rig.owner.post("/probe/things", json!({})).await.problem(503, "unavailable")["carried_out"],
        true
    );

    rig.platform.restart_service(Service::Usage).await;
    rig.platform.restart_service(Service::Audit).await;
    counted(&rig.owner, 5).await;
    eventually(async || (created(&rig.owner).await.len() == 6).then_some(())).await;
}

#[tokio::test]
async fn a_declaration_that_cannot_be_served_stops_the_gateway_and_says_why() {
    let platform = TestPlatform::start().await;
    let get = |path| format!("option (google.api.http) = {{get: \"{path}\"}};");
    let rule = |rule| format!("option (driftstack.options.v1.method) = {{{rule}}};");
    for (options, causes) in [
        (
            get("/v1/usage") + &rule("public: true"),
            &["driftstack.v1.UsageService.GetUsage", "mine.Mine.Do", "GET /v1/usage"][..],
        ),
        (get("/api/v1/things") + &rule("public: true"), &["alias of /v1/things"]),
        (get("/docs") + &rule("public: true"), &["mine.Mine.Do", "/docs, which is a page"]),
        (
            "option (google.api.http) = {post: '/v1/openapi.json'};".to_owned()
                + &rule("public: true"),
            &["/v1/openapi.json, which is a page"],
        ),
        (get("/mine"), &["mine.Mine.Do", "access rule"]),
        (rule("public: true scope: 'read'"), &["exactly one access rule"]),
        (rule("scope: 'read' optional_scope: 'read'"), &["only a `public` method"]),
        (rule("public: true request_headers: 'cookie'"), &["the mount's `request_headers`"]),
        (rule("scope: 'orders'"), &["keys.extra_scopes"]),
        (rule("scope: 'read' meter: 'nope'"), &["[meters.nope]"]),
        (rule("public: true audit: 'a.b'"), &["no account"]),
        (rule("scope: 'read' status: 404"), &["status"]),
        (get("/mine/{nope}") + &rule("public: true"), &["nope"]),
        ("nonsense".to_owned(), &["mine.proto:5"]),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let proto = format!(
            "\u{feff}syntax = 'proto3'; package mine;\r\nimport 'google/api/annotations.proto';\r\n\
             import 'driftstack/options/v1/options.proto';\r\nmessage M {{}}\r\n\
             service Mine {{ rpc Do(M) returns (M) {{ {options} }} }}"
        );
        std::fs::write(folder.path().join("mine.proto"), proto).unwrap();
        let mount = format!(
            "[mounts.mine]\nprotos = {:?}\naddresses = ['127.0.0.1:1']\nsecret = {:?}",
            folder.path(),
            probe::SECRET
        );
        let complaint =
            format!("{:#}", platform.try_start_gateway(&mount).await.err().expect(&options));
        assert!(causes.iter().all(|cause| complaint.contains(cause)), "{complaint}");
    }
}
