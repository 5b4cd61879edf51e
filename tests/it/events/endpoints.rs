//! Managing webhook endpoints.

use chrono::TimeDelta;
use driftstack_tests::{TestPlatform, json};
use futures_util::future::join_all;

use super::{Hook, READY, audited, each, publish, refused, start};

#[tokio::test]
async fn an_endpoint_shows_its_secret_once_and_stores_it_sealed() {
    let (platform, ada) = start("").await;
    let hook = Hook::new(&ada, &[READY, " api_key.revoked ", READY]).await;
    let shown = hook.get().await;
    assert_eq!(shown["events"], json!([READY, "api_key.revoked"]));
    assert_eq!(shown["secret_prefix"], hook.secret[..12]);
    assert_eq!(shown["delivery_counts"], json!({"delivered": 0, "failed": 0, "dlq": 0}));
    assert_eq!(ada.get("/v1/webhooks").await.expect(200), json!({"data": [shown]}));
    assert!(!shown.to_string().contains(&hook.secret));

    let stored = sqlx::query_scalar::<_, Vec<u8>>("SELECT secret FROM endpoints");
    let stored = stored.fetch_one(&platform.sql("integration").await).await.unwrap();
    assert!(!String::from_utf8_lossy(&stored).contains(&hook.secret[12..]));
}

#[tokio::test]
async fn a_bad_url_or_event_name_is_named() {
    let platform = TestPlatform::start().await;
    let (ada, local) = (platform.account("ada@example.com").await, platform.url());
    // This account has no events, so nothing is ever sent to the URL.
    let good = "https://receiver.invalid/hook";
    for (url, events, cause) in [
        ("receiver.invalid", json!(["session.failed"]), "`url` must be a full URL"),
        (local, json!(["session.failed"]), "`url` must start with https://"),
        (&local.replace("http", "https"), json!(["session.failed"]), "`url` must not lead to"),
        (good, json!([]), "`events` is required"),
        (good, json!(["session.failed", "test.ping"]), "`events[1]` must not be `test.ping`"),
        (good, json!(["session.complete"]), "there is no `session.complete`"),
    ] {
        refused(ada.post("/v1/webhooks", json!({"url": url, "events": events})).await, 400, cause);
    }
    assert_eq!(ada.get("/v1/webhooks").await.expect(200)["data"], json!([]));
}

#[tokio::test]
async fn a_patch_keeps_what_is_absent_and_clears_what_is_null() {
    let (_platform, ada) = start("").await;
    let hook = Hook::new(&ada, &[READY]).await;
    let patch = async |body| ada.patch(&hook.path, body).await;
    let mut expected = hook.get().await;
    for (field, value) in [
        ("description", json!("Billing")),
        ("events", json!(["quota.exceeded"])),
        ("active", json!(false)),
        ("url", json!(hook.receiver.url())),
        ("description", json!(null)),
    ] {
        expected[field] = value.clone();
        assert_eq!(patch(json!({field: value})).await.expect(200), expected);
    }
    let changes = each(&audited(&ada, "webhook_endpoint.updated", 5).await.into(), "changes");
    assert_eq!(changes[2], json!({"active": {"from": true, "to": false}}));
    assert_eq!(changes[0], json!({"description": {"from": "Billing", "to": null}}));
    refused(patch(json!({})).await, 400, "at least one");
    refused(patch(json!({"url": null})).await, 400, "`url`");
    refused(patch(json!({"url": "ftp://127.0.0.1"})).await, 400, "`url`");
    refused(patch(json!({"events": []})).await, 400, "`events`");
    assert_eq!(hook.get().await, expected);
}

#[tokio::test]
async fn racing_creates_stop_at_ten_and_a_deletion_frees_a_place() {
    let (_platform, ada) = start("").await;
    let first = Hook::new(&ada, &[READY]).await;
    let create =
        || ada.post("/v1/webhooks", json!({"url": first.receiver.url(), "events": [READY]}));
    let mut statuses: Vec<_> =
        join_all((0..12).map(|_| create())).await.iter().map(|it| it.status).collect();
    statuses.sort();
    assert_eq!(statuses, [[201; 9].as_slice(), &[409; 3]].concat());
    ada.delete(&first.path).await.expect(204);
    create().await.expect(201);
}

#[tokio::test]
async fn a_paused_endpoint_misses_new_events_and_a_deleted_one_is_final() {
    let (platform, ada) = start("").await;
    let hook = Hook::new(&ada, &[READY]).await;
    ada.patch(&hook.path, json!({"active": false})).await.expect(200);
    publish(&platform.staff(), &ada, 0..1).await;
    hook.post("test").await.problem(400, "bad_request");
    assert_eq!(hook.deliveries().await, json!([]));

    ada.patch(&hook.path, json!({"active": true})).await.expect(200);
    hook.receiver.answer(500, "");
    publish(&platform.staff(), &ada, 1..2).await;
    let waiting = hook.newest_when("pending", 1).await;
    ada.delete(&hook.path).await.expect(204);
    let deleted = hook.get().await;
    assert_eq!(
        (&deleted["active"], &deleted["delivery_counts"]["failed"]),
        (&json!(false), &json!(1))
    );

    ada.delete(&hook.path).await.expect(204);
    ada.patch(&hook.path, json!({"active": true})).await.problem(409, "conflict");
    hook.post("rotate-secret").await.problem(409, "conflict");
    hook.replay(&waiting).await.problem(409, "conflict");
    assert_eq!(hook.get().await, deleted);
    let log = ada.get("/v1/account/audit-log?action=webhook_endpoint.deleted").await.expect(200);
    assert_eq!(each(&log["data"], "target_resource_id"), [deleted["id"].clone()]);
}

#[tokio::test]
async fn the_old_secret_signs_second_for_24_hours_after_a_rotation() {
    let (platform, ada) = start("").await;
    platform.clock.advance(TimeDelta::zero());
    let hook = Hook::new(&ada, &[READY]).await;
    publish(&platform.staff(), &ada, 0..1).await;
    let delivery = hook.newest_when("delivered", 1).await;
    let rotated = hook.post("rotate-secret").await.expect(200);
    assert_eq!(rotated["prev_secret_prefix"], hook.secret[..12]);
    assert_eq!(hook.get().await["rotation_grace_expires_at"], rotated["grace_expires_at"]);

    // With the clock stopped, a replay signs the same bytes at the same time.
    hook.replay(&delivery).await.expect(200);
    let sent = hook.receiver.wait_for(2).await;
    let (time, old) = sent[0].header("x-driftstack-signature").split_once(',').unwrap();
    let both: Vec<_> = sent[1].header("x-driftstack-signature").split(',').collect();
    assert!(matches!(both[..], [t, new, second] if t == time && new != old && second == old));
    let standard = sent[1].header("webhook-signature").split_once(' ').unwrap();
    assert_eq!(standard.1, sent[0].header("webhook-signature"));

    platform.clock.advance(TimeDelta::hours(24));
    hook.replay(&delivery).await.expect(200);
    let late = hook.receiver.wait_for(3).await.remove(2);
    assert_eq!(late.header("webhook-timestamp"), platform.clock.now().timestamp().to_string());
    assert_eq!(late.header("x-driftstack-signature").split(',').count(), 2);
    assert_eq!(hook.get().await["prev_secret_prefix"], json!(null));
}

#[tokio::test]
async fn custom_headers_are_sent_to_their_own_url_and_never_shown() {
    const TOKEN: &str = "t0ken-of-the-owner";
    let (platform, ada) = start("").await;
    let hook = Hook::new(&ada, &[READY]).await.in_v2(&ada);
    for (headers, cause) in [
        (json!({"Webhook-Signature": TOKEN}), "`webhook-signature`"),
        (json!({"X_Driftstack_Event_Id": TOKEN}), "itself sets"),
        (json!({"Transfer-Encoding": "chunked"}), "itself sets"),
        (json!({"X-Key": format!("{TOKEN}\r\nX-Other: 1")}), "one line"),
        (json!({"X Key": TOKEN}), "letters"),
        (json!({"X-Key": TOKEN, "x-key": TOKEN}), "once"),
        (json!({"X-Key": TOKEN.repeat(500)}), "8192 bytes"),
    ] {
        let reply = hook.patch(json!({"headers": headers})).await;
        assert!(!reply.text().contains(TOKEN));
        refused(reply, 400, cause);
    }
    let headers = json!({"Authorization": format!("Bearer {TOKEN}"), "X-Tenant": "7"});
    let shown = hook.patch(json!({"headers": headers})).await.expect(200);
    assert_eq!(shown["header_names"], json!(["authorization", "x-tenant"]));
    hook.receiver.answer(200, format!("you sent {TOKEN}"));
    publish(&platform.staff(), &ada, 0..1).await;
    let delivery = hook.newest_when("delivered", 1).await;
    assert_eq!(hook.receiver.received()[0].header("authorization"), headers["Authorization"]);

    let stored = sqlx::query_scalar::<_, Vec<u8>>("SELECT headers FROM endpoint_details");
    let stored = stored.fetch_one(&platform.sql("integration").await).await.unwrap();
    let log = audited(&ada, "webhook_endpoint.updated", 1).await;
    let seen = json!([shown, delivery, log, String::from_utf8_lossy(&stored)]);
    assert!(!seen.to_string().contains(TOKEN), "{seen}");

    let elsewhere = format!("{}/elsewhere", hook.receiver.url());
    for path in [hook.path.clone(), hook.path.replace("/v2/", "/v1/")] {
        refused(ada.patch(path, json!({"url": elsewhere})).await, 409, "`headers`");
    }
    hook.patch(json!({"url": elsewhere, "headers": null})).await.expect(200);
    hook.replay(&delivery).await.expect(200);
    assert!(!hook.receiver.wait_for(2).await[1].headers.contains_key("authorization"));
}
