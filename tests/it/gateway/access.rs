//! Credentials, organizations, and revocation across gateways.

use driftstack_local::Redis;
use driftstack_tests::{Account, Client, Service, TestPlatform, eventually, json};

async fn new_key(owner: &Account) -> (String, String) {
    let key =
        owner.post("/v1/api-keys", json!({"name": "k", "scopes": ["read"]})).await.expect(201);
    (
        format!("/v1/api-keys/{}", key["id"].as_str().unwrap()),
        key["plaintext"].as_str().unwrap().to_owned(),
    )
}

/// Calls often enough that the gateway has the caller in its cache.
async fn warm(client: &Client) {
    for _ in 0..3 {
        client.get("/v1/usage").await.expect(200);
    }
}

#[tokio::test]
async fn a_credential_comes_as_a_bearer_or_in_x_api_key() {
    let platform = TestPlatform::start().await;
    let key = platform.account("ada@example.com").await.key;
    let with = async |name, value: String| {
        platform.anonymous().header(name, value).get("/v1/whoami").await
    };
    with("x-api-key", key.clone()).await.expect(200);
    with("authorization", format!("bearer   {key}")).await.expect(200);
    for value in [
        key.clone(),
        format!("Basic {key}"),
        "Bearer".into(),
        "Bearer é".into(),
        format!("Bearer {key}x"),
    ] {
        let reply = with("authorization", value).await;
        assert!(!reply.problem(401, "unauthorized").to_string().contains(&key));
        assert_eq!(reply.header("www-authenticate"), "Bearer");
    }
}

#[tokio::test]
async fn x_org_id_must_match_the_organization_that_a_key_works_in() {
    let platform = TestPlatform::start().await;
    let owner = platform.account_on("owner@example.com", "api_scale").await;
    let member = platform.member_of(&owner, "member@example.com", "member").await;
    let pinned = |client: &Client, id: &str| client.header("x-org-id", id);

    pinned(&member, &member.id).get("/v1/usage").await.expect(200);
    assert_eq!(
        pinned(&member.acting_as(&owner), &owner.id).get("/v1/usage").await.expect(200)["tier"],
        "api_scale"
    );
    for client in [
        pinned(&member, &owner.id),
        pinned(&member.acting_as(&owner), &member.id),
        pinned(&member, "x"),
    ] {
        client.get("/v1/usage").await.problem(404, "not_found");
    }
    member.header("x-driftstack-account", "").get("/v1/usage").await.expect(200);
    member.header("x-driftstack-account", "acc_x").get("/v1/usage").await.problem(403, "forbidden");
    member.header("x-driftstack-account", "acc_x").get("/v1/account/me").await.expect(200);
}

#[tokio::test]
async fn a_web_session_picks_its_organization_by_x_org_id() {
    let platform = TestPlatform::start().await;
    let owner = platform.account_on("owner@example.com", "api_scale").await;
    let stranger = platform.account("stranger@example.com").await;
    let member = platform.member_of(&owner, "member@example.com", "member").await;
    platform
        .anonymous()
        .post("/v1/auth/password-reset/request", json!({"email": member.email}))
        .await
        .expect(200);
    let reset = json!({"token": platform.mailed_token(&member.email), "new_password": "a long enough password"});
    let signed =
        platform.anonymous().post("/v1/auth/password-reset/confirm", reset).await.expect(200);
    let session = platform.with_key(signed["session"]["token"].as_str().unwrap());

    let in_team = session.header("x-org-id", &owner.id);
    assert_eq!(in_team.get("/v1/usage").await.expect(200)["tier"], "api_scale");
    assert_eq!(in_team.get("/v1/account/me").await.expect(200)["id"], member.id);
    in_team.acting_as(&member).get("/v1/usage").await.problem(400, "bad_request");
    session.header("x-org-id", &stranger.id).get("/v1/usage").await.problem(404, "not_found");
}

#[tokio::test]
async fn staff_may_name_any_organization_and_are_audited_as_staff() {
    let platform = TestPlatform::start().await;
    let owner = platform.account("owner@example.com").await;
    platform.staff().get("/v1/usage").await.problem(403, "forbidden");
    let staff = platform.staff().header("x-org-id", &owner.id);
    let reply = staff.post("/v1/api-keys", json!({"name": "k", "scopes": ["read"]})).await;
    assert_eq!(reply.status, 201);
    assert!(!reply.headers.contains_key("x-ratelimit-limit"));

    let entry = &owner.get("/v1/account/audit-log?limit=1").await.expect(200)["data"][0];
    assert_eq!(
        (&entry["action"], &entry["actor_type"]),
        (&json!("api_key.minted"), &json!("staff"))
    );
}

#[tokio::test]
async fn both_gateways_refuse_a_removed_member_and_a_revoked_key_on_the_next_request() {
    for platform in [TestPlatform::start().await, TestPlatform::without_redis().await] {
        let second = platform.start_gateway("").await;
        let owner = platform.account("owner@example.com").await;
        let member =
            platform.member_of(&owner, "member@example.com", "admin").await.acting_as(&owner);
        let (key_path, key) = new_key(&owner).await;
        let key = platform.with_key(&key);
        let members = owner.get("/v1/team/members").await.expect(200);
        let member_path =
            format!("/v1/team/members/{}", members["data"][0]["id"].as_str().unwrap());

        for (client, path, status) in [(member, member_path, 403), (key, key_path, 401)] {
            let clients = [client.via(&second), client];
            for client in &clients {
                warm(client).await;
            }
            assert_eq!(owner.delete(path).await.status, 204);
            for client in &clients {
                assert_eq!(client.get("/v1/usage").await.status, status);
            }
        }
    }
}

#[tokio::test]
async fn a_known_caller_is_served_without_asking_the_team_service() {
    let platform = TestPlatform::start().await;
    let owner = platform.account("owner@example.com").await;
    // On a busy machine the cache may lapse before the team service has stopped, hence the retries.
    eventually(async || {
        platform.restart_service(Service::Team).await;
        warm(&owner).await;
        platform.stop_service(Service::Team).await;
        (owner.get("/v1/account/audit-log").await.status == 200).then_some(())
    })
    .await;
    eventually(async || (owner.get("/v1/account/audit-log").await.status == 503).then_some(()))
        .await;
}

#[tokio::test]
async fn revocation_holds_while_redis_is_away_and_redis_is_used_again_on_its_return() {
    let mut redis = Redis::start().await.unwrap().unwrap();
    let platform = TestPlatform::with_settings(&format!("redis.url = '{}'", redis.url())).await;
    let owner = platform.account("owner@example.com").await;
    let (path, key) = new_key(&owner).await;
    let key = platform.with_key(&key);
    warm(&key).await;

    redis.pause().await.unwrap();
    warm(&key).await;
    assert_eq!(owner.delete(path).await.status, 204);
    redis.resume().await.unwrap();
    key.get("/v1/usage").await.problem(401, "revoked_key");

    let mut connection =
        redis::Client::open(redis.url()).unwrap().get_multiplexed_async_connection().await.unwrap();
    eventually(async || {
        owner.get("/v1/usage").await.expect(200);
        let keys: Vec<String> =
            redis::cmd("KEYS").arg("*rate*").query_async(&mut connection).await.unwrap();
        (!keys.is_empty()).then_some(())
    })
    .await;
}

#[tokio::test]
async fn a_revocation_that_redis_forgets_still_holds() {
    let redis = Redis::start().await.unwrap().unwrap();
    let platform = TestPlatform::with_settings(&format!("redis.url = '{}'", redis.url())).await;
    let owner = platform.account("owner@example.com").await;
    let (path, key) = new_key(&owner).await;
    let key = platform.with_key(&key);
    let mut connection =
        redis::Client::open(redis.url()).unwrap().get_multiplexed_async_connection().await.unwrap();

    warm(&key).await;
    assert_eq!(owner.delete(path).await.status, 204);
    redis::cmd("FLUSHALL").exec_async(&mut connection).await.unwrap();
    key.get("/v1/usage").await.problem(401, "revoked_key");
}
