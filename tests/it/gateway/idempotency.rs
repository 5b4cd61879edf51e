//! `Idempotency-Key`.

use chrono::TimeDelta;
use driftstack_tests::{Client, Reply, TestPlatform, eventually, json};

use super::wire;

async fn mint(client: &Client, key: &str, name: &str) -> Reply {
    client
        .header("idempotency-key", key)
        .post("/v1/api-keys", json!({"name": name, "scopes": ["read"]}))
        .await
}

async fn keys_named(client: &Client, name: &str) -> usize {
    let keys = client.get("/v1/api-keys").await.expect(200);
    keys["data"].as_array().unwrap().iter().filter(|key| key["name"] == name).count()
}

#[tokio::test]
async fn twenty_parallel_posts_over_two_gateways_make_one_resource() {
    let platform = TestPlatform::start().await;
    let second = platform.start_gateway("").await;
    let owner = platform.account("owner@example.com").await;
    let clients = [owner.via(&second), (*owner).clone()];
    let posts = clients.iter().cycle().take(20).map(|client| mint(client, "once", "deploy"));
    let replies = futures_util::future::join_all(posts).await;

    let first = mint(&owner, "once", "deploy").await.expect(201);
    assert!(replies.iter().any(|reply| reply.status == 201));
    for reply in replies {
        match reply.status {
            201 => assert_eq!(reply.json(), first),
            _ => drop(reply.problem(409, "conflict")),
        }
    }
    assert_eq!(keys_named(&owner, "deploy").await, 1);
}

#[tokio::test]
async fn a_repeat_gets_the_first_answer_however_it_is_spelt() {
    let platform = TestPlatform::start().await;
    let owner = platform.account("owner@example.com").await;
    let first = mint(&owner, "k", "deploy").await.expect(201);

    let quoted = owner.header("idempotency-key", "\"k\"");
    let again = wire::post(
        &quoted,
        "/v1/api-keys",
        "application/json",
        r#"{ "scopes":["read"], "name":"deploy" }"#,
    )
    .await;
    assert_eq!((again.expect(201), again.header("idempotent-replayed")), (first.clone(), "true"));
    let by_connect = quoted.post(
        "/driftstack.v1.ApiKeyService/CreateApiKey",
        json!({"name": "deploy", "scopes": ["read"]}),
    );
    assert_eq!(by_connect.await.expect(200)["plaintext"], first["plaintext"]);

    mint(&owner, "k", "other").await.problem(422, "idempotency_mismatch");
    mint(&owner, &"k".repeat(256), "other").await.problem(400, "validation_failed");

    let stored: Vec<u8> = sqlx::query_scalar("SELECT answer FROM idempotency_keys")
        .fetch_one(&platform.sql("team").await)
        .await
        .unwrap();
    assert!(!String::from_utf8_lossy(&stored).contains("ds_live_"));
}

#[tokio::test]
async fn a_refusal_is_replayed_too() {
    let platform = TestPlatform::start().await;
    let owner = platform.account("owner@example.com").await;
    let client = owner.header("idempotency-key", "k");
    let invite = async || client.post("/v1/team/invites", json!({"email": owner.email})).await;
    let (first, again) = (invite().await, invite().await);
    assert_eq!(first.expect(400)["detail"], again.expect(400)["detail"]);
    assert_eq!(again.header("idempotent-replayed"), "true");
}

#[tokio::test]
async fn a_key_belongs_to_one_caller_on_one_account_for_a_day() {
    let platform = TestPlatform::start().await;
    let owner = platform.account("owner@example.com").await;
    let admin = platform.member_of(&owner, "admin@example.com", "admin").await;
    for client in [&*owner, &*admin, &admin.acting_as(&owner)] {
        mint(client, "k", "deploy").await.expect(201);
    }
    assert_eq!((keys_named(&owner, "deploy").await, keys_named(&admin, "deploy").await), (2, 1));

    let members = owner.get("/v1/team/members").await.expect(200);
    owner.delete(format!("/v1/team/members/{}", members["data"][0]["id"].as_str().unwrap())).await;
    mint(&admin.acting_as(&owner), "k", "deploy").await.problem(403, "forbidden");

    platform.clock.advance(TimeDelta::hours(23));
    mint(&owner, "k", "later").await.problem(422, "idempotency_mismatch");
    platform.clock.advance(TimeDelta::hours(1));
    mint(&owner, "k", "later").await.expect(201);
}

#[tokio::test]
async fn a_failure_of_ours_is_not_stored() {
    let platform = TestPlatform::start().await;
    let owner = platform.account("owner@example.com").await;
    let sql = platform.sql("team").await;
    sqlx::raw_sql("ALTER TABLE outbox ADD CONSTRAINT broken CHECK (false) NOT VALID")
        .execute(&sql)
        .await
        .unwrap();
    mint(&owner, "k", "deploy").await.problem(500, "internal");
    sqlx::raw_sql("ALTER TABLE outbox DROP CONSTRAINT broken").execute(&sql).await.unwrap();
    mint(&owner, "k", "deploy").await.expect(201);
    assert_eq!(keys_named(&owner, "deploy").await, 1);
}

#[tokio::test]
async fn a_call_that_lost_its_lease_cannot_commit_beside_its_retry() {
    let platform = TestPlatform::start().await;
    let owner = platform.account("owner@example.com").await;
    let sql = platform.sql("team").await;
    let mut stall = sql.begin().await.unwrap();
    sqlx::raw_sql("SELECT FROM accounts FOR UPDATE").execute(&mut *stall).await.unwrap();

    let takeover = async {
        let holder = async || {
            sqlx::query_scalar::<_, uuid::Uuid>("SELECT holder FROM idempotency_keys")
                .fetch_optional(&sql)
                .await
                .unwrap()
        };
        let first = eventually(holder).await;
        mint(&owner, "k", "deploy").await.problem(409, "conflict");
        sqlx::raw_sql("UPDATE idempotency_keys SET leased_until = '-infinity'")
            .execute(&sql)
            .await
            .unwrap();
        let release = async {
            eventually(async || holder().await.filter(|holder| *holder != first)).await;
            stall.commit().await.unwrap();
        };
        tokio::join!(mint(&owner, "k", "deploy"), release).0
    };
    let (stalled, retry) = tokio::join!(mint(&owner, "k", "deploy"), takeover);
    assert_eq!((stalled.status, retry.status), (409, 201));
    assert_eq!(keys_named(&owner, "deploy").await, 1);
}

#[tokio::test]
async fn the_answer_of_a_call_that_died_after_its_commit_waits_for_its_lease() {
    let platform = TestPlatform::start().await;
    let owner = platform.account("owner@example.com").await;
    let sql = platform.sql("team").await;
    // Nothing that follows the commit takes effect, as if the process had died there.
    let die = "ALTER TABLE idempotency_keys ADD CHECK (leased_until > '-infinity')";
    sqlx::raw_sql(die).execute(&sql).await.unwrap();
    let first = mint(&owner, "k", "deploy").await.expect(201);

    let lease_for = async |seconds: f64| {
        let lease = "UPDATE idempotency_keys SET leased_until = now() + make_interval(secs => $1)";
        sqlx::query(lease).bind(seconds).execute(&sql).await.unwrap();
    };
    lease_for(3600.0).await;
    let early = mint(&owner, "k", "deploy").await;
    early.problem(409, "conflict");
    assert_eq!(early.header("retry-after"), "1");
    lease_for(-1.0).await;
    assert_eq!(mint(&owner, "k", "deploy").await.expect(201), first);
}
