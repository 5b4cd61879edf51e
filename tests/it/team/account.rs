//! The caller's own profile, limits and email preferences.

use super::*;

const ME: &str = "/v1/account/me";
const PREFERENCES: &str = "/v1/account/email-preferences";

#[tokio::test]
async fn whoami_needs_no_scope() {
    let platform = start().await;
    let ada = platform.account_on(ADA, "api_builder").await;
    let key = Key::mint(&ada, &["gui_control"]).await;
    assert_eq!(
        whoami(&key.client).await.expect(200),
        json!({
            "account_id": ada.id, "api_key_id": key.id, "tier": "api_builder",
            "scopes": ["gui_control"],
        })
    );
    key.client.get(ME).await.problem(403, "forbidden");
    whoami(&platform.with_key(NO_SUCH_TOKEN)).await.problem(401, "unauthorized");
}

#[tokio::test]
async fn me_has_every_field_and_is_the_callers_own_whatever_they_act_as() {
    let platform = start().await;
    let ada = platform.account_on(ADA, "api_builder").await;
    assert_eq!(
        ada.get(ME).await.expect(200),
        json!({
            "id": ada.id, "email": ADA, "name": null, "tier": "api_builder", "status": "active",
            "timezone": null, "slug": null, "region": null, "teams": [],
            "concurrent_session_cap": 5, "concurrent_session_active": 0,
            "profile_cap": 25, "profile_count": 0, "avatar_url": null, "avatar_source": "none",
            "mfa_enrolled": false, "onboarding_completed_at": null,
        })
    );
    let bob = platform.member_of(&ada, BOB, "admin").await;
    let me = bob.acting_as(&ada).get(ME).await.expect(200);
    assert_eq!((&me["email"], &me["profile_cap"]), (&json!(BOB), &Value::Null));
    assert_eq!(column(&me["teams"], "owner_account_id"), json!([ada.id]));
}

#[tokio::test]
async fn a_patch_sets_what_it_names_clears_nulls_and_keeps_the_rest() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let patch = async |body| {
        let me = ada.patch(ME, body).await.expect(200);
        json!([me["name"], me["timezone"], me["slug"], me["region"]])
    };
    let all =
        json!({"name": " Ada ", "timezone": "europe/lisbon", "slug": "ada-1", "region": "eu"});
    assert_eq!(patch(all.clone()).await, json!(["Ada", "Europe/Lisbon", "ada-1", "eu"]));
    assert_eq!(patch(all).await, json!(["Ada", "Europe/Lisbon", "ada-1", "eu"]));
    let cleared = patch(json!({"slug": null, "region": null})).await;
    assert_eq!(cleared, json!(["Ada", "Europe/Lisbon", null, null]));
    let payloads = column(&audited(&platform, &ada, "account.updated").await, "payload");
    assert_eq!(
        column(&payloads, "fields"),
        json!([["slug", "region"], ["name", "timezone", "slug", "region"]])
    );
    assert_eq!(
        payloads[0]["changes"],
        json!({"slug": {"from": "ada-1", "to": null}, "region": {"from": "eu", "to": null}})
    );
}

#[tokio::test]
async fn a_bad_patch_names_its_field_and_changes_nothing() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let before = ada.get(ME).await.expect(200);
    let too_long = "a".repeat(33);
    let slugs = ["ab", "-ada", "ada-", "a--da", "Ada", "ada_1", &too_long].map(|bad| ("slug", bad));
    let others =
        [("name", " "), ("timezone", "Mars/Olympus"), ("timezone", ""), ("region", "mars")];
    for (field, value) in slugs.into_iter().chain(others) {
        let mut body = json!({"name": "Ada"});
        body[field] = value.into();
        assert_invalid(ada.patch(ME, body).await, field);
    }
    ada.patch(ME, json!({})).await.problem(400, "validation_failed");
    ada.patch(ME, json!({"tier": "free"})).await.problem(422, "request_validation_failed");
    assert_eq!(ada.get(ME).await.expect(200), before);
}

#[tokio::test]
async fn a_slug_belongs_to_one_account_until_it_is_cleared() {
    let platform = start().await;
    let (ada, bob) = (platform.account(ADA).await, platform.account(BOB).await);
    ada.patch(ME, json!({"slug": "acme"})).await.expect(200);
    bob.patch(ME, json!({"slug": "acme", "name": "Bob"})).await.problem(409, "conflict");
    assert_eq!(bob.get(ME).await.expect(200)["name"], Value::Null);
    ada.patch(ME, json!({"name": "Ada"})).await.expect(200);
    ada.patch(ME, json!({"slug": null})).await.expect(200);
    bob.patch(ME, json!({"slug": "acme"})).await.expect(200);
}

#[tokio::test]
async fn rate_limits_are_those_of_the_tier() {
    let platform = start().await;
    let ada = platform.account_on(ADA, "team_manual").await;
    let bucket = |key, capacity, refill| {
        json!({
            "bucket_key": key, "capacity": capacity, "refill_per_second": refill,
            "source": "tier_default", "override_expires_at": null,
        })
    };
    let mut limits = ada.get("/v1/account/rate-limits").await.expect(200);
    // A whole number may be written with or without its fraction.
    let global = &mut limits["buckets"][0]["refill_per_second"];
    *global = global.as_f64().into();
    let buckets = [bucket("global", 360, 6.0), bucket("sessions:create", 20, 0.1)];
    assert_eq!(limits, json!({"tier": "team_manual", "buckets": buckets}));
}

#[tokio::test]
async fn preferences_start_opted_in_and_each_change_is_audited_once() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    assert_eq!(
        column(&list(&ada, PREFERENCES).await, "event_type"),
        json!([
            "signup-welcome",
            "session-success-first",
            "session-failed-first",
            "tier-changed",
            "billing-receipt",
            "billing-renewal-reminder",
        ])
    );
    let set = |opted_in| json!({"event_type": "tier-changed", "opted_in": opted_in});
    for opted_in in [false, false, true] {
        ada.put(PREFERENCES, set(opted_in)).await.expect(204);
        let shown = column(&list(&ada, PREFERENCES).await, "opted_in");
        assert_eq!(shown, json!([true, true, true, opted_in, true, true]));
    }
    let entries = audited(&platform, &ada, "account.email_preferences_changed").await;
    assert_eq!(column(&entries, "payload"), json!([set(true), set(false)]));

    let unknown = json!({"event_type": "password-reset", "opted_in": false});
    assert_invalid(ada.put(PREFERENCES, unknown).await, "event_type");
    assert_invalid(ada.put(PREFERENCES, json!({"event_type": "tier-changed"})).await, "opted_in");
}

#[tokio::test]
async fn a_member_reads_the_owners_preferences_and_only_an_admin_sets_them() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let admin = platform.member_of(&ada, BOB, "admin").await;
    let member = platform.member_of(&ada, EVE, "member").await.acting_as(&ada);
    let opt_out = json!({"event_type": "signup-welcome", "opted_in": false});
    member.put(PREFERENCES, opt_out.clone()).await.problem(403, "forbidden");
    admin.acting_as(&ada).put(PREFERENCES, opt_out.clone()).await.expect(204);
    assert_eq!(list(&member, PREFERENCES).await[0], opt_out);
    assert_eq!(list(&admin, PREFERENCES).await[0]["opted_in"], true);
}
