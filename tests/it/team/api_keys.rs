//! Minting, listing, revoking and rotating API keys.

use super::*;

const KEYS: &str = "/v1/api-keys";

async fn expiring_key(platform: &TestPlatform, owner: &Client, lifetime: TimeDelta) -> Key {
    let body =
        json!({"name": "deploy", "scopes": ["read"], "expires_at": after(platform, lifetime)});
    Key::of(owner, owner.post(KEYS, body).await)
}

#[tokio::test]
async fn a_keys_plaintext_is_shown_once() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let body = json!({"name": " CI ", "scopes": ["write", "read:audit", "write"]});
    let mut key = ada.post(KEYS, body).await.expect(201);
    let plaintext = key.as_object_mut().unwrap().remove("plaintext").unwrap();
    let random = text(&plaintext).strip_prefix("ds_live_").unwrap();
    assert!(random.len() == 32 && random.chars().all(|c| matches!(c, 'a'..='z' | '2'..='7')));
    assert_eq!(
        key,
        json!({
            "id": key["id"], "name": "CI", "key_prefix": text(&plaintext)[..16],
            "scopes": ["write", "read:audit"], "last_used_at": null, "revoked_at": null,
            "expires_at": null, "created_at": after(&platform, TimeDelta::zero()),
        })
    );
    assert_eq!(list(&ada, KEYS).await[0], key);
    let entry = &audited(&platform, &ada, "api_key.minted").await[0];
    assert_eq!(entry["target_resource_id"], key["id"]);
    assert_eq!(entry["payload"], json!({"name": "CI", "scopes": ["write", "read:audit"]}));
}

#[tokio::test]
async fn a_bad_key_names_its_field_and_is_not_stored() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    for (field, value) in [
        ("name", json!(" ")),
        ("name", json!("x".repeat(121))),
        ("scopes", json!([])),
        ("scopes", json!(["read", "root"])),
        ("scopes", json!(vec!["read"; 20])),
        ("expires_at", json!(after(&platform, TimeDelta::zero()))),
        ("expires_at", json!("tomorrow")),
    ] {
        let mut body = json!({"name": "deploy", "scopes": ["read"]});
        body[field] = value;
        assert_invalid(ada.post(KEYS, body).await, field);
    }
    assert_eq!(column(&list(&ada, KEYS).await, "name"), json!(["Owner key"]));
}

#[tokio::test]
async fn a_key_may_hold_an_operators_own_scope() {
    let platform = TestPlatform::with_settings("keys.extra_scopes = ['read:forecasts']").await;
    let key = Key::mint(&*platform.account(ADA).await, &["read:forecasts"]).await;
    assert_eq!(whoami(&key.client).await.expect(200)["scopes"], json!(["read:forecasts"]));
}

#[tokio::test]
async fn a_repeat_under_one_idempotency_key_mints_nothing_more() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let (minting, rotating) =
        (ada.header("idempotency-key", "1"), ada.header("idempotency-key", "2"));
    let key = Key::mint(&minting, &["read"]).await;
    assert_eq!(Key::mint(&minting, &["read"]).await.id, key.id);
    assert_eq!(key.rotate(&rotating).await.expect(201), key.rotate(&rotating).await.expect(201));
    assert_eq!(column(&list(&ada, KEYS).await, "name"), json!(["deploy", "deploy", "Owner key"]));
}

#[tokio::test]
async fn last_use_is_recorded_at_most_once_a_minute() {
    // With no cache, every call reaches the team service.
    let platform = TestPlatform::without_redis().await;
    platform.clock.advance(TimeDelta::zero());
    let key = Key::mint(&*platform.account(ADA).await, &["read"]).await;
    let last_use = async || list(&key.client, KEYS).await[0]["last_used_at"].take();
    let first = after(&platform, TimeDelta::zero());
    assert_eq!(last_use().await, first);
    platform.clock.advance(TimeDelta::minutes(1) - MILLISECOND);
    assert_eq!(last_use().await, first);
    platform.clock.advance(MILLISECOND);
    assert_eq!(last_use().await, after(&platform, TimeDelta::zero()));
}

#[tokio::test]
async fn a_key_stops_at_its_expiry_and_cannot_then_be_rotated() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let key = expiring_key(&platform, &ada, TimeDelta::hours(1)).await;
    platform.clock.advance(TimeDelta::hours(1) - MILLISECOND);
    warm(&key.client).await;
    platform.clock.advance(MILLISECOND);
    whoami(&key.client).await.problem(401, "expired_key");
    key.rotate(&ada).await.problem(400, "bad_request");
}

#[tokio::test]
async fn a_revoked_key_is_refused_on_its_next_request_and_stays_listed() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let key = Key::mint(&ada, &["read"]).await;
    warm(&key.client).await;
    ada.delete(&key.path).await.expect(204);
    whoami(&key.client).await.problem(401, "revoked_key");
    key.rotate(&ada).await.problem(400, "bad_request");

    let (revoked_at, version) =
        (after(&platform, TimeDelta::zero()), access_version(&platform, ADA).await);
    platform.clock.advance(TimeDelta::hours(1));
    ada.delete(&key.path).await.expect(204);
    assert!(access_version(&platform, ADA).await > version);
    assert_eq!(column(&list(&ada, KEYS).await, "revoked_at"), json!([revoked_at, null]));
    let entries = audited(&platform, &ada, "api_key.revoked").await;
    assert_eq!(column(&entries, "payload"), json!([{"name": "deploy"}]));
}

#[tokio::test]
async fn another_accounts_key_is_not_found() {
    let platform = start().await;
    let key = Key::mint(&*platform.account(ADA).await, &["read"]).await;
    let eve = platform.account(EVE).await;
    eve.delete(&key.path).await.problem(404, "not_found");
    key.rotate(&eve).await.problem(404, "not_found");
    eve.delete(format!("{KEYS}/{NO_SUCH_UUID}")).await.problem(400, "bad_request");
    whoami(&key.client).await.expect(200);
}

#[tokio::test]
async fn a_rotated_key_works_for_one_more_day() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let old = expiring_key(&platform, &ada, TimeDelta::days(90)).await;
    warm(&old.client).await;
    let reply = old.rotate(&ada).await;
    let (rotated, new) = (reply.json(), Key::of(&ada, reply));
    let (grace, expiry) =
        (after(&platform, TimeDelta::days(1)), after(&platform, TimeDelta::days(90)));
    assert_eq!(
        json!([
            rotated["name"],
            rotated["scopes"],
            rotated["rotated_from"],
            rotated["grace_period_ends_at"]
        ]),
        json!(["deploy", ["read"], old.id, grace])
    );
    assert_eq!(column(&list(&ada, KEYS).await, "expires_at"), json!([expiry, grace, null]));

    platform.clock.advance(TimeDelta::days(1) - MILLISECOND);
    whoami(&old.client).await.expect(200);
    platform.clock.advance(MILLISECOND);
    whoami(&old.client).await.problem(401, "expired_key");
    whoami(&new.client).await.expect(200);
    assert_eq!(
        column(&audited(&platform, &ada, "api_key.rotated").await, "payload"),
        json!([{"old_key_id": old.id, "new_key_id": new.id, "grace_period_ends_at": grace}])
    );
}

#[tokio::test]
async fn rotation_never_lengthens_a_keys_life() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let short = expiring_key(&platform, &ada, TimeDelta::hours(1)).await;
    let rotated =
        ada.post(format!("{}/rotate", short.path), json!({"name": "new"})).await.expect(201);
    assert_eq!(rotated["grace_period_ends_at"], after(&platform, TimeDelta::hours(1)));
    assert_eq!(rotated["name"], "new");

    let lasting = Key::mint(&ada, &["read"]).await;
    let first = lasting.rotate(&ada).await.expect(201);
    platform.clock.advance(TimeDelta::hours(12));
    let second = lasting.rotate(&ada).await.expect(201);
    assert_eq!(second["grace_period_ends_at"], first["grace_period_ends_at"]);
    assert_eq!(second["expires_at"], Value::Null);
}

#[tokio::test]
async fn a_special_scope_is_handed_on_only_by_staff_and_its_holders() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let staff = platform.staff().header("x-org-id", &ada.id);
    for scope in ["admin", "driftstack_internal_admin"] {
        let problem = create_key(&ada, &["read", scope]).await.problem(403, "forbidden");
        assert!(text(&problem["detail"]).contains(scope));
        let holder = Key::mint(&staff, &["account_owner", scope]).await;
        holder.rotate(&ada).await.problem(403, "forbidden");
        create_key(&holder.client, &[scope]).await.expect(201);
    }
    let entries = audited(&platform, &ada, "api_key.minted").await;
    assert_eq!(
        column(&entries, "actor_type"),
        json!(["customer", "staff", "customer", "staff", "staff"])
    );
}

#[tokio::test]
async fn an_admin_manages_the_owners_keys_but_gets_none_that_rules_the_account() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let bob = platform.member_of(&ada, BOB, "admin").await;
    let admin = bob.acting_as(&ada);
    for scope in ["account_owner", "admin:billing"] {
        create_key(&admin, &["read", scope]).await.problem(403, "forbidden");
        Key::mint(&ada, &[scope]).await.rotate(&admin).await.problem(403, "forbidden");
    }
    create_key(&admin, &["admin"]).await.problem(403, "forbidden");

    let key = Key::mint(&admin, &["read", "write"]).await;
    assert_eq!(whoami(&key.client).await.expect(200)["account_id"], ada.id);
    let entry = &audited(&platform, &ada, "api_key.minted").await[0];
    assert_eq!(entry["actor_account_id"], bob.id);
    assert_eq!(entry["actor_key_id"], whoami(&bob).await.expect(200)["api_key_id"]);
    key.rotate(&admin).await.expect(201);
    admin.delete(&key.path).await.expect(204);
}

#[tokio::test]
async fn a_member_only_lists_the_owners_keys() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let key = Key::mint(&ada, &["read"]).await;
    let member = platform.member_of(&ada, BOB, "member").await.acting_as(&ada);
    assert_eq!(list(&member, KEYS).await[0]["id"], key.id);
    create_key(&member, &["read"]).await.problem(403, "forbidden");
    key.rotate(&member).await.problem(403, "forbidden");
    member.delete(&key.path).await.problem(403, "forbidden");
}
