//! A key that an admin makes on the owner's account.

use driftstack_proto::options::v1::ActAs;
use driftstack_proto::{descriptors, rules};
use driftstack_tests::{TestPlatform, json};

use crate::team::{ADA, BOB, EVE, Key, column, update_account, warm, whoami};

#[tokio::test]
async fn it_works_on_that_one_account_with_its_makers_view() {
    let platform = TestPlatform::start().await;
    let elsewhere = platform.account(EVE).await;
    let owner = platform.member_of(&elsewhere, ADA, "admin").await;
    let admin = platform.member_of(&owner, BOB, "admin").await;
    let key = Key::mint(&admin.acting_as(&owner), &["read", "write"]).await;
    let client = &key.client;

    for other in [&elsewhere, &admin] {
        client.acting_as(other).get("/v2/usage").await.problem(403, "forbidden");
        client.header("x-org-id", &other.id).get("/v2/usage").await.problem(404, "not_found");
    }
    assert_eq!(whoami(client).await.expect(200)["account_id"], owner.id);
    let me = client.get("/v2/account/me").await.expect(200);
    assert_eq!((&me["id"], &me["teams"]), (&json!(owner.id), &json!([])));

    let methods = descriptors().services().flat_map(|it| it.methods().collect::<Vec<_>>());
    let mut open = Vec::new();
    for method in methods.filter(|method| rules::method(method).act_as() == ActAs::Ignored) {
        if client.post(rules::rpc_path(&method), json!({})).await.status != 403 {
            open.push(method.name().to_owned());
        }
    }
    open.sort();
    assert_eq!(open, ["GetMe", "GetRateLimits", "ListInvites", "ListMembers", "WhoAmI"]);

    client.acting_as(&owner).post("/v2/profiles", json!({"name": "work"})).await.expect(200);
    let log = client.get("/v2/account/audit-log?limit=2").await.expect(200)["items"].take();
    assert_eq!(column(&log, "action"), json!(["profile.created", "api_key.minted"]));
    assert_eq!(column(&log, "actor_account_id"), json!([admin.id, admin.id]));
    assert_eq!(log[0]["actor_key_id"], key.id);
    assert_eq!(column(&log, "ip_address"), json!([null, null]));
}

#[tokio::test]
async fn it_stops_while_its_maker_is_suspended_as_their_invites_do() {
    let platform = TestPlatform::start().await;
    let (owner, guest) = (platform.account(ADA).await, platform.account(EVE).await);
    let admin = platform.member_of(&owner, BOB, "admin").await;
    let key = Key::mint(&admin.acting_as(&owner), &["read", "write"]).await.client;
    admin.acting_as(&owner).post("/v2/team/invites", json!({"email": EVE})).await.expect(202);
    let accept = json!({"token": platform.mailed_token(EVE)});
    warm(&key).await;

    update_account(&platform, &admin.id, json!({"status": "suspended"})).await.expect(200);
    key.post("/v2/profiles", json!({"name": "work"})).await.problem(401, "revoked_key");
    guest.post("/v2/team/invites/accept", accept.clone()).await.problem(404, "not_found");

    update_account(&platform, &admin.id, json!({"status": "active"})).await.expect(200);
    key.post("/v2/profiles", json!({"name": "work"})).await.expect(200);
    guest.post("/v2/team/invites/accept", accept).await.expect(200);
}

#[tokio::test]
async fn a_call_that_is_charged_to_the_owner_is_charged_once() {
    let platform = TestPlatform::start().await;
    let owner = platform.account(ADA).await;
    let admin = platform.member_of(&owner, BOB, "admin").await;
    let key = Key::mint(&admin.acting_as(&owner), &["read"]).await.client;
    let limit = json!({"global": {"capacity": 3, "refill": 1, "per_seconds": 3600}});
    update_account(&platform, &owner.id, json!({"rate_limit_overrides": limit})).await.expect(200);
    for status in [200, 200, 200, 429] {
        key.get("/v2/sessions").await.expect(status);
    }
}

#[tokio::test]
async fn its_stored_answers_belong_to_the_account() {
    let platform = TestPlatform::start().await;
    let owner = platform.account(ADA).await;
    let admin = platform.member_of(&owner, BOB, "admin").await;
    let key = Key::mint(&admin.acting_as(&owner), &["write"]).await.client;
    let mut made = Vec::new();
    for client in [&key, &*owner] {
        let client = client.header("idempotency-key", "one");
        made.push(client.post("/v2/profiles", json!({"name": "work"})).await.expect(200));
    }
    assert_eq!(made[0], made[1]);
}
