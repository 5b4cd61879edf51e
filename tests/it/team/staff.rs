//! Staff keys, and accounts as staff manage them.

use driftstack::StaffKeys;
use driftstack_tests::Service;

use super::*;

const ACCOUNTS: &str = "/v1/admin/accounts";

#[tokio::test]
async fn staff_create_a_verified_account_with_an_owner_key() {
    let platform = start().await;
    let staff = platform.staff();
    let created = staff.post(ACCOUNTS, json!({"email": "Ada@example.com"})).await.expect(201);
    assert_eq!([&created["email"], &created["tier"]], [ADA, "free"]);
    let ada = platform.with_key(text(&created["api_key"]));
    assert_eq!(whoami(&ada).await.expect(200)["scopes"], json!(["account_owner"]));
    assert_eq!(
        staff.get(format!("{ACCOUNTS}/{}", text(&created["id"]))).await.expect(200),
        json!({
            "id": created["id"], "email": ADA, "name": null, "tier": "free", "status": "active",
            "email_verified": true, "overage": false, "custom_concurrent_sessions": null,
            "custom_profiles": null, "custom_quotas": {}, "rate_limit_overrides": {},
            "created_at": after(&platform, TimeDelta::zero()),
        })
    );
    assert_eq!(
        column(&audited(&platform, &ada, "account.created").await, "actor_type"),
        json!(["staff"])
    );

    staff.post(ACCOUNTS, json!({"email": ADA})).await.problem(409, "email_already_registered");
    assert_invalid(staff.post(ACCOUNTS, json!({"email": BOB, "tier": "gold"})).await, "tier");
    staff.get(format!("{ACCOUNTS}/acc_{NO_SUCH_UUID}")).await.problem(404, "not_found");
    staff.get(format!("{ACCOUNTS}/7")).await.problem(400, "bad_request");
    ada.get(ACCOUNTS).await.problem(403, "forbidden");
}

#[tokio::test]
async fn the_list_is_filtered_sorted_and_paged() {
    let platform = start().await;
    let bob = platform.account_on(BOB, "free").await;
    platform.account_on(EVE, "free").await;
    platform.account(ADA).await;
    update_account(&platform, &bob.id, json!({"status": "suspended"})).await.expect(200);
    let get = async |query: &str| platform.staff().get(format!("{ACCOUNTS}?{query}")).await;
    for (query, emails, total) in [
        ("", json!([ADA, EVE, BOB]), 3),
        ("order=asc", json!([BOB, EVE, ADA]), 3),
        ("sort=email&order=asc&limit=1&offset=1", json!([BOB]), 3),
        ("offset=3", json!([]), 3),
        ("email=EVE%40example.com", json!([EVE]), 1),
        ("tier=free", json!([EVE, BOB]), 2),
        ("tier=free&status=suspended", json!([BOB]), 1),
    ] {
        let page = get(query).await.expect(200);
        assert_eq!(
            (column(&page["items"], "email"), &page["total"]),
            (emails, &json!(total)),
            "{query}"
        );
    }
    let page = get("").await.expect(200);
    assert_eq!([&page["limit"], &page["offset"]], [50, 0]);
    for query in ["limit=0", "limit=201", "offset=-1", "sort=password_hash", "order=up", "status=x"]
    {
        assert_invalid(get(query).await, query.split('=').next().unwrap());
    }
}

#[tokio::test]
async fn a_new_tier_holds_on_the_next_request() {
    let platform = start().await;
    let ada = platform.account_on(ADA, "free").await;
    warm(&ada).await;
    for _ in 0..2 {
        update_account(&platform, &ada.id, json!({"tier": "api_scale"})).await.expect(200);
        let reply = whoami(&ada).await;
        assert_eq!(reply.header("x-ratelimit-limit"), "6000");
        assert_eq!(reply.expect(200)["tier"], "api_scale");
    }
    let entries = audited(&platform, &ada, "subscription.tier_changed").await;
    assert_eq!(column(&entries, "payload"), json!([{"from": "free", "to": "api_scale"}]));
    assert_eq!(entries[0]["actor_type"], "staff");
    assert!(text(&entries[0]["actor_key_id"]).starts_with("stf_"));
}

#[tokio::test]
async fn an_account_that_is_not_active_is_shut_at_once_and_until_it_is_restored() {
    let platform = start().await;
    let ada = Session::register(&platform, ADA).await;
    let key = Key::mint(&ada.client, &["read"]).await;
    let (bob, eve) = (platform.account(BOB).await, platform.account(EVE).await);
    for email in [BOB, EVE] {
        invite(&ada.client, email, "admin").await.expect(202);
    }
    accept(&bob, &platform.mailed_token(BOB)).await.expect(200);
    let acting = bob.header("x-driftstack-account", &ada.account_id);
    let link = reset_token(&platform, ADA).await;

    for status in ["suspended", "deleted"] {
        for client in [&ada.client, &key.client, &acting] {
            warm(client).await;
        }
        update_account(&platform, &ada.account_id, json!({"status": status})).await.expect(200);
        whoami(&ada.client).await.problem(401, "unauthorized");
        whoami(&key.client).await.problem(401, "revoked_key");
        acting.get("/v1/api-keys").await.problem(403, "forbidden");
        assert_eq!(list(&bob, "/v1/team/owners").await, json!([]));
        let staff = platform.staff().header("x-org-id", &ada.account_id);
        for path in ["/v1/usage", "/v2/usage", "/v2/account/audit-log", "/v2/api-keys"] {
            staff.get(path).await.expect(200);
        }
        create_key(&staff, &["read"]).await.problem(403, "forbidden");
        let by_admin = json!({"email": "dan@example.com", "owner_account_id": ada.account_id});
        bob.post("/v1/team/invites", by_admin).await.problem(403, "forbidden");
        accept(&eve, &platform.mailed_token(EVE)).await.problem(404, "not_found");
        log_in(&platform, ADA, PASSWORD).await.problem(401, "invalid_credentials");
        auth(&platform, "refresh", json!({"token": ada.token}))
            .await
            .problem(400, "invalid_auth_token");
        reset(&platform, &link, OTHER_PASSWORD).await.problem(400, "invalid_auth_token");
        assert_eq!(reset_token(&platform, ADA).await, link, "no new link is mailed");
        update_account(&platform, &ada.account_id, json!({"status": "active"})).await.expect(200);
    }
    let entries = audited(&platform, &key.client, "account.status_changed").await;
    assert_eq!(
        column(&column(&entries, "payload"), "from"),
        json!(["deleted", "active", "suspended", "active"])
    );
}

#[tokio::test]
async fn custom_caps_replace_the_tiers_until_null_clears_them() {
    let platform = start().await;
    let ada = platform.account_on(ADA, "api_builder").await;
    let caps_after = async |body| {
        update_account(&platform, &ada.id, body).await.expect(200);
        let me = ada.get("/v1/account/me").await.expect(200);
        json!([me["concurrent_session_cap"], me["profile_cap"]])
    };
    assert_eq!(
        caps_after(json!({"custom_concurrent_sessions": 0, "custom_profiles": 7})).await,
        json!([0, 7])
    );
    assert_eq!(caps_after(json!({"custom_profiles": null})).await, json!([0, 25]));
    let entry = &audited(&platform, &ada, "account.limits_changed").await[0]["payload"];
    assert_eq!(json!([entry["from"]["profiles"], entry["to"]["profiles"]]), json!([7, null]));
}

#[tokio::test]
async fn the_overage_flag_follows_the_quota_in_force_and_is_null_while_usage_is_down() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let event = json!({"id": "1", "account_id": ada.id, "meter": "navigate", "quantity": 10});
    platform.staff().post("/v1/admin/usage-events", json!({"events": [event]})).await.expect(200);
    let with_quotas = async |quotas: Value| {
        update_account(&platform, &ada.id, json!({"custom_quotas": quotas})).await.expect(200)
    };
    assert_eq!(with_quotas(json!({"navigate": 9})).await["overage"], true);
    assert_eq!(platform.staff().get(ACCOUNTS).await.expect(200)["items"][0]["overage"], true);
    assert_eq!(with_quotas(Value::Null).await["overage"], false);

    platform.stop_service(Service::Usage).await;
    let account = with_quotas(json!({"wait": 5})).await;
    assert_eq!(json!([account["overage"], account["custom_quotas"]]), json!([null, {"wait": 5}]));
}

#[tokio::test]
async fn a_rate_limit_override_holds_at_once_and_until_it_expires() {
    let platform = start().await;
    let ada = platform.account_on(ADA, "free").await;
    warm(&ada).await;
    let expires_at = after(&platform, TimeDelta::hours(1));
    let limit = json!({"capacity": 500, "refill": 1, "per_seconds": 4, "expires_at": expires_at});
    let body = json!({"rate_limit_overrides": {"global": limit}});
    let account = update_account(&platform, &ada.id, body).await.expect(200);
    assert_eq!(account["rate_limit_overrides"], json!({"global": limit}));

    let reply = ada.get("/v1/account/rate-limits").await;
    assert_eq!(reply.header("x-ratelimit-limit"), "500");
    assert_eq!(
        reply.expect(200)["buckets"][0],
        json!({
            "bucket_key": "global", "capacity": 500, "refill_per_second": 0.25,
            "source": "override", "override_expires_at": expires_at,
        })
    );
    platform.clock.advance(TimeDelta::hours(1));
    let limits = ada.get("/v1/account/rate-limits").await.expect(200);
    assert_eq!(column(&limits["buckets"], "capacity"), json!([60, 5]));
    eventually(async || (whoami(&ada).await.header("x-ratelimit-limit") == "60").then_some(()))
        .await;
}

#[tokio::test]
async fn a_bad_update_names_its_field_and_changes_nothing() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let path = format!("{ACCOUNTS}/{}", ada.id);
    let before = platform.staff().get(&path).await.expect(200);
    let now = after(&platform, TimeDelta::zero());
    for (field, value) in [
        ("tier", json!("gold")),
        ("tier", Value::Null),
        ("status", json!("asleep")),
        ("status", Value::Null),
        ("custom_concurrent_sessions", json!(-1)),
        ("custom_quotas", json!({"navigate": -1})),
        ("custom_quotas", json!({"teleport": 1})),
        ("rate_limit_overrides", json!({"global": {"capacity": 0, "refill": 1}})),
        ("rate_limit_overrides", json!({"global": {"capacity": 1, "refill": 1, "per_seconds": 0}})),
        (
            "rate_limit_overrides",
            json!({"global": {"capacity": 1, "refill": 1, "expires_at": now}}),
        ),
        ("rate_limit_overrides", json!({"globe": {"capacity": 1, "refill": 1}})),
    ] {
        let mut body = json!({"custom_profiles": 3});
        body[field] = value;
        assert_invalid(update_account(&platform, &ada.id, body).await, field);
    }
    update_account(&platform, &ada.id, json!({})).await.problem(400, "validation_failed");
    let unknown = format!("acc_{NO_SUCH_UUID}");
    update_account(&platform, &unknown, json!({"tier": "free"})).await.problem(404, "not_found");
    assert_eq!(platform.staff().get(&path).await.expect(200), before);
}

#[tokio::test]
async fn a_revoked_staff_key_is_refused_on_its_next_request() {
    let platform = start().await;
    let keys = StaffKeys::new(&platform.context().settings).unwrap();
    let created = keys.create("support").await.unwrap();
    let (key, client) = (created.key.unwrap(), platform.with_key(&created.plaintext));
    assert!(created.plaintext.starts_with(&key.key_prefix));
    for _ in 0..3 {
        client.get(ACCOUNTS).await.expect(200);
    }

    let revoked = keys.revoke(&key.id).await.unwrap();
    client.get(ACCOUNTS).await.problem(401, "revoked_key");
    assert!(revoked.revoked_at.is_some() && revoked.last_used_at.is_some());
    platform.clock.advance(TimeDelta::hours(1));
    assert_eq!(keys.revoke(&key.id).await.unwrap(), revoked);
    assert_eq!(keys.list().await.unwrap()[0], revoked);
    assert!(keys.revoke(&format!("stf_{NO_SUCH_UUID}")).await.is_err());
}
