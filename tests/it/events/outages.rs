//! Receivers that are down for an hour, or for good.

use chrono::TimeDelta;
use driftstack_api::clock::Time;
use driftstack_tests::{Service, eventually, json};

use super::{Hook, READY, audited, each, publish, refused, start, told};

#[tokio::test]
async fn a_burst_of_1000_events_outlasts_an_outage_of_an_hour() {
    let (platform, ada) = start("").await;
    platform.clock.advance(TimeDelta::zero());
    let hook = Hook::new(&ada, &[READY]).await;
    hook.receiver.answer(503, "");
    publish(&platform.staff(), &ada, 0..1000).await;
    hook.when("/consecutive_failures", 1000).await;

    // The receiver is still down at the end of the hour, when retries come at a slow pace.
    platform.clock.advance(TimeDelta::hours(1));
    hook.receiver.wait_for(1001).await;
    hook.receiver.answer(200, "");
    hook.when("/consecutive_failures", 0).await;
    platform.clock.advance(TimeDelta::minutes(6));

    let shown = hook.when("/delivery_counts/delivered", 1000).await;
    assert_eq!(shown["delivery_counts"], json!({"delivered": 1000, "failed": 0, "dlq": 0}));
    assert_eq!(shown["active"], true);
    let mut arrived = hook.numbers_after(1000);
    arrived.dedup();
    assert_eq!(arrived, Vec::from_iter(0..1000));
}

#[tokio::test]
async fn an_endpoint_is_switched_off_after_five_days_and_catches_up_in_one_call() {
    // Only new events are attempted, so that the test decides when each failure is.
    let (platform, ada) = start("webhooks.retry_seconds = [864000]").await;
    let staff = platform.staff();
    platform.clock.advance(TimeDelta::zero());
    let hook = Hook::new(&ada, &[READY]).await.in_v2(&ada);
    publish(&staff, &ada, 0..1).await;
    hook.when("/delivery_counts/delivered", 1).await;

    // Quiet days are not days of failure.
    platform.clock.advance(TimeDelta::days(6));
    hook.receiver.answer(500, "down");
    publish(&staff, &ada, 1..300).await;
    let failing = hook.when("/consecutive_failures", 299).await;
    assert_eq!(failing["state"], "active");
    let in_five_days = driftstack_api::clock::to_text(platform.clock.now() + TimeDelta::days(5));
    assert_eq!(failing["switch_off_after"], in_five_days);
    platform.clock.advance(TimeDelta::days(1));
    publish(&staff, &ada, 300..301).await;
    told(&platform, &ada, hook.id(), "webhook_endpoint.failing", "is failing").await;
    platform.clock.advance(TimeDelta::days(4));
    publish(&staff, &ada, 301..302).await;
    told(&platform, &ada, hook.id(), "webhook_endpoint.disabled", "was switched off").await;
    assert_eq!(hook.when("/delivery_counts/failed", 301).await["state"], "switched_off");

    let last_failed = hook.deliveries().await[0].take();
    publish(&staff, &ada, 302..320).await;
    refused(hook.post("replay").await, 409, "switched off");
    hook.receiver.answer(200, "up");
    let on = hook.patch(json!({"active": true})).await.expect(200);
    assert_eq!((&on["state"], &on["disabled_at"]), (&json!("active"), &json!(null)));
    assert_eq!(hook.post("replay").await.expect(202), json!({"queued": 249, "replaying": true}));
    hook.post("replay").await.expect(202);
    let caught_up = hook.when("/delivery_counts/delivered", 320).await;
    assert_eq!(caught_up["delivery_counts"]["failed"], 0);
    assert_eq!(hook.when("/replaying", false).await["missed_since"], json!(null));
    assert_eq!(hook.post("replay").await.expect(202)["queued"], 0);
    assert_eq!(hook.numbers_after(302), Vec::from_iter(1..320));

    let path = format!("/v2/webhook-deliveries/{}", last_failed["id"].as_str().unwrap());
    let full = ada.get(path).await.expect(200);
    assert_eq!(full["payload"], hook.receiver.received()[301].body);
    assert_eq!(each(&full["attempt_history"], "response_status"), [200, 500]);
    assert_eq!(each(&full["attempt_history"], "response_excerpt"), ["up", "down"]);
    assert_eq!(audited(&ada, "webhook_endpoint.disabled", 1).await[0]["consecutive_failures"], 301);
}

#[tokio::test]
async fn retry_after_is_heeded() {
    let (platform, ada) = start("").await;
    platform.clock.advance(TimeDelta::zero());
    let hook = Hook::new(&ada, &[READY]).await;
    hook.receiver.answer(503, "");
    hook.receiver.answer_with_header("retry-after", "7200");
    publish(&platform.staff(), &ada, 0..1).await;
    let delivery = hook.newest_when("pending", 1).await;
    let next: Time = delivery["next_attempt_at"].as_str().unwrap().parse().unwrap();
    assert!((120..=138).contains(&(next - platform.clock.now()).num_minutes()), "{next}");
}

#[tokio::test]
async fn what_an_earlier_release_switched_off_comes_back_and_what_was_deleted_is_forgotten() {
    let (platform, ada) = start("").await;
    let (off, deleted) = (Hook::new(&ada, &[READY]).await, Hook::new(&ada, &[READY]).await);
    let (off, deleted) = (off.in_v2(&ada), deleted.in_v2(&ada));
    let sql = platform.sql("integration").await;
    for (hook, failures) in [(&off, 50), (&deleted, 3)] {
        let disable = sqlx::query(
            "UPDATE endpoints SET active = false, disabled_at = now(), last_failure_at = now(),
                 consecutive_failures = $2
             WHERE 'whk_' || id = $1",
        );
        disable.bind(hook.id()).bind(failures).execute(&sql).await.unwrap();
    }
    deleted.patch(json!({"active": true})).await.problem(409, "conflict");
    let listed = ada.get("/v2/webhooks?state=switched_off").await.expect(200);
    assert_eq!(each(&listed["items"], "id"), [off.id()]);

    platform.clock.advance(TimeDelta::days(31));
    publish(&platform.staff(), &ada, 0..2).await;
    platform.restart_service(Service::Integration).await;
    eventually(async || (ada.get(&deleted.path).await.status == 404).then_some(())).await;
    off.patch(json!({"active": true})).await.expect(200);
    assert_eq!(off.post("replay").await.expect(202), json!({"queued": 2, "replaying": false}));
    off.receiver.wait_for(2).await;
}
