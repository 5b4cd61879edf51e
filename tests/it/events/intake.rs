//! `POST /v1/admin/events`.

use driftstack_tests::{TestPlatform, Value, json};
use futures_util::future::join_all;

use super::{Hook, READY, each, event, inbox, refused, start};

const EVENTS: &str = "/v1/admin/events";

#[tokio::test]
async fn the_first_event_with_an_id_is_the_one_that_is_sent() {
    let (platform, ada) = start("").await;
    let hook = Hook::new(&ada, &[READY]).await;
    let (id, time) = ("0190a6b2-7c1e-7abc-8def-0123456789ab", "2020-01-01T00:00:00.000Z");
    let data = json!({"pages": 5_000_000_000u64, "by": ["Zoë \"Z\""]});
    let first =
        json!({"id": id, "account_id": ada.id, "type": READY, "data": data, "created_at": time});
    let bare = json!({"id": "any text", "account_id": ada.id, "type": READY});
    let batch = json!({"events": [first, event(&ada, id), bare]});
    for (accepted, duplicates) in [(2, 1), (0, 3)] {
        let counts = platform.staff().post(EVENTS, batch.clone()).await.expect(200);
        assert_eq!(counts, json!({"accepted": accepted, "duplicates": duplicates}));
    }
    let sent: Vec<_> = hook.receiver.wait_for(2).await.iter().map(|one| one.json()).collect();
    assert!(sent.contains(&json!({"id": id, "type": READY, "created_at": time, "data": data})));
    assert_eq!(each(&inbox(&ada).await, "data"), [json!({}), data]);
    assert_eq!(each(&hook.deliveries().await, "id").len(), 2);
}

#[tokio::test]
async fn a_refused_batch_names_the_event_and_stores_nothing() {
    let (platform, ada) = start("").await;
    for (field, value) in [
        ("type", json!("report.lost")),
        ("type", json!("quota.exceeded")),
        ("account_id", json!("acc_00000000-0000-0000-0000-000000000000")),
        ("data", json!({"text": "x".repeat(20_000)})),
        ("created_at", json!("9999-01-01T00:00:00Z")),
    ] {
        let mut bad = event(&ada, 2);
        bad[field] = value;
        let reply = platform.staff().post(EVENTS, json!({"events": [event(&ada, 1), bad]})).await;
        refused(reply, 400, &format!("`events[1].{field}`"));
    }
    assert_eq!(inbox(&ada).await, json!([]));
}

#[tokio::test]
async fn racing_batches_publish_each_event_once() {
    let (platform, ada) = start("").await;
    let (bob, staff) = (platform.account("bob@example.com").await, platform.staff());
    let batches = (0..8).map(|turn| {
        let mut events: Vec<_> =
            (0..50).flat_map(|id| [event(&ada, id), event(&bob, id)]).collect();
        events.rotate_left(turn * 11);
        staff.post(EVENTS, json!({"events": events}))
    });
    let counts: Value = join_all(batches).await.iter().map(|reply| reply.expect(200)).collect();
    assert_eq!(each(&counts, "accepted").iter().filter_map(Value::as_u64).sum::<u64>(), 100);
    assert_eq!(each(&inbox(&bob).await, "id").len(), 50);
}

#[tokio::test]
async fn a_bad_setting_is_named() {
    for (settings, name) in [
        ("events.extra_types = ['Report Ready']", "events.extra_types"),
        ("events.extra_types = ['test.ping']", "events.extra_types"),
        ("webhooks.retry_seconds = [-1]", "webhooks.retry_seconds"),
        ("webhooks.timeout_seconds = 0", "webhooks.timeout_seconds"),
    ] {
        let error = TestPlatform::try_with_settings(settings).await.err().unwrap();
        assert!(error.to_string().contains(name), "{error}");
    }
}
