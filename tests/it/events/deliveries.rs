//! Sending, retrying and replaying.

use chrono::TimeDelta;
use driftstack_api::clock::Time;
use driftstack_tests::{Service, eventually, json};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::{Hook, NO_TIMEOUT, READY, each, inbox, publish, start};

#[tokio::test]
async fn a_revoked_key_is_announced_once_and_only_to_subscribers() {
    let (platform, ada) = start("").await;
    let bob = platform.member_of(&ada, "bob@example.com", "admin").await;
    let hook = Hook::new(&ada, &["api_key.revoked"]).await;
    let others = [Hook::new(&ada, &[READY]).await, Hook::new(&bob, &["api_key.revoked"]).await];
    let mint = async |name| {
        let new = json!({"name": name, "scopes": ["read"]});
        bob.acting_as(&ada).post("/v1/api-keys", new).await.expect(201)["id"].take()
    };
    let (first, second) = (mint("café 🚀").await, mint("second").await);
    for _ in 0..2 {
        ada.delete(format!("/v1/api-keys/{}", first.as_str().unwrap())).await.expect(204);
    }

    let sent = hook.receiver.wait_for(1).await.remove(0);
    let (body, time) = (sent.json(), sent.json()["created_at"].take());
    assert_eq!(body["data"], json!({"api_key_id": first, "name": "café 🚀", "revoked_at": time}));
    assert_eq!((&*sent.path, sent.header("content-type")), ("/hook?from=us", "application/json"));
    assert_eq!(body["type"], sent.header("x-driftstack-event-type"));
    assert_eq!(
        [sent.header("x-driftstack-event-id"), sent.header("webhook-id")],
        [body["id"].as_str().unwrap(); 2]
    );
    assert_eq!(hook.newest_when("delivered", 1).await["event_id"], body["id"]);

    let membership = ada.get("/v1/team/members").await.expect(200)["data"][0]["id"].take();
    ada.delete(format!("/v1/team/members/{}", membership.as_str().unwrap())).await.expect(204);
    assert_eq!(hook.receiver.wait_for(2).await[1].json()["data"]["api_key_id"], second);
    assert_eq!(each(&hook.deliveries().await, "id").len(), 2);
    for other in others {
        assert_eq!(other.deliveries().await, json!([]));
    }
}

#[tokio::test]
async fn a_test_send_goes_to_one_endpoint_and_to_no_inbox() {
    let (_platform, ada) = start("").await;
    let (hook, other) = (Hook::new(&ada, &[READY]).await, Hook::new(&ada, &[READY]).await);
    let queued = hook.post("test").await.expect(202);
    let body = hook.receiver.wait_for(1).await[0].json();
    assert_eq!((&body["id"], &body["type"]), (&queued["event_id"], &json!("test.ping")));
    assert_eq!(body["data"]["triggered_by_account_id"], ada.id);
    assert_eq!(hook.newest_when("delivered", 1).await["id"], queued["delivery_id"]);
    assert_eq!((other.deliveries().await, inbox(&ada).await), (json!([]), json!([])));
}

#[tokio::test]
async fn a_failure_waits_a_minute_and_keeps_any_answer_as_text() {
    let (platform, ada) = start("").await;
    platform.clock.advance(TimeDelta::zero());
    let hook = Hook::new(&ada, &[READY]).await;
    hook.receiver.answer(503, [b"a\0b\xff".as_slice(), &[b'x'; 10_000]].concat());
    publish(&platform.staff(), &ada, 0..1).await;

    let delivery = hook.newest_when("pending", 1).await;
    assert_eq!(delivery["last_response_status"], 503);
    assert_eq!(
        delivery["last_response_excerpt"],
        format!("a\u{fffd}b\u{fffd}{}", "x".repeat(4092))
    );
    let next: Time = delivery["next_attempt_at"].as_str().unwrap().parse().unwrap();
    assert!((60..=69).contains(&(next - platform.clock.now()).num_seconds()), "{next}");
    assert_eq!(hook.get().await["consecutive_failures"], 1);
}

#[tokio::test]
async fn the_last_failure_is_a_dead_letter_which_a_replay_sends_again() {
    let (platform, ada) = start("webhooks.retry_seconds = [0, 1]").await;
    let hook = Hook::new(&ada, &[READY]).await;
    hook.receiver.answer(307, "");
    publish(&platform.staff(), &ada, 0..1).await;
    let dead = hook.newest_when("dlq", 3).await;
    assert!(dead["last_error"].as_str().unwrap().contains("Redirects are not followed"));
    assert_eq!(hook.get().await["delivery_counts"], json!({"delivered": 0, "failed": 0, "dlq": 1}));

    hook.receiver.answer(204, "");
    let reset = hook.replay(&dead).await.expect(200);
    assert_eq!((&reset["status"], &reset["attempts"]), (&json!("pending"), &json!(0)));
    assert_eq!((&reset["last_error"], &reset["event_id"]), (&json!(null), &dead["event_id"]));
    hook.newest_when("delivered", 1).await;
    assert_eq!(hook.get().await["consecutive_failures"], 0);
    let sent = hook.receiver.received();
    assert_eq!(sent.len(), 4);
    assert!(sent.iter().all(|one| one.body == sent[0].body && one.path == "/hook?from=us"));
}

#[tokio::test]
async fn an_endpoint_that_never_answers_times_out() {
    let (platform, ada) = start("webhooks.timeout_seconds = 1").await;
    let hook = Hook::new(&ada, &[READY]).await;
    hook.receiver.hold_after(0);
    publish(&platform.staff(), &ada, 0..1).await;
    let delivery = hook.newest_when("pending", 1).await;
    assert_eq!(delivery["last_error"], "The call failed: no answer came in time.");
    assert_eq!(delivery["last_response_status"], json!(null));
}

#[tokio::test]
async fn an_endpoint_that_keeps_failing_is_disabled_once() {
    let (platform, ada) = start("webhooks.disable_after_failures = 5").await;
    let hook = Hook::new(&ada, &[READY]).await;
    hook.receiver.answer(500, "");
    publish(&platform.staff(), &ada, 0..40).await;
    let all_failed = |shown: &serde_json::Value| shown["delivery_counts"]["failed"] == 40;
    let shown = eventually(async || Some(hook.get().await).filter(all_failed)).await;
    assert!(shown["disabled_at"].is_string() && shown["active"] == false);
    let actors = eventually(async || {
        let log = ada.get("/v1/account/audit-log?action=webhook_endpoint.disabled").await;
        Some(each(&log.expect(200)["data"], "actor_type")).filter(|found| !found.is_empty())
    });
    assert_eq!(actors.await, ["system"]);
}

#[tokio::test]
async fn an_attempt_that_ends_after_a_replay_records_nothing() {
    let (platform, ada) =
        start(&format!("{NO_TIMEOUT}\nwebhooks.max_in_flight_per_endpoint = 1")).await;
    let hook = Hook::new(&ada, &[READY]).await;
    hook.receiver.hold_after(0);
    hook.receiver.answer(500, "late");
    publish(&platform.staff(), &ada, 0..1).await;
    hook.receiver.wait_for(1).await;
    hook.replay(&hook.newest_when("in_flight", 0).await).await.expect(200);

    hook.receiver.answer(200, "fresh");
    hook.receiver.release();
    assert_eq!(hook.newest_when("delivered", 1).await["last_response_excerpt"], "fresh");
    assert_eq!(hook.get().await["last_failure_at"], json!(null));
}

#[tokio::test]
async fn stalled_endpoints_with_backlogs_hold_up_no_other() {
    let (platform, ada) = start(&format!("{NO_TIMEOUT}\ndatabase.max_connections = 2")).await;
    let bob = platform.account("bob@example.com").await;
    let mut stalled = Vec::new();
    for _ in 0..5 {
        stalled.push(Hook::new(&ada, &[READY]).await);
        stalled.last().unwrap().receiver.hold_after(0);
    }
    publish(&platform.staff(), &ada, 0..500).await;
    let held = || stalled.iter().map(|hook| hook.receiver.received().len()).sum::<usize>();
    eventually(async || (held() >= 32).then_some(())).await;

    for account in [&ada, &bob] {
        let healthy = Hook::new(account, &[READY]).await;
        publish(&platform.staff(), account, 500..520).await;
        healthy.receiver.wait_for(20).await;
    }
    assert_eq!(held(), 32);
}

#[tokio::test]
async fn history_is_paged_and_filtered() {
    let (platform, ada) = start("").await;
    let hook = Hook::new(&ada, &[READY]).await;
    publish(&platform.staff(), &ada, 0..5).await;
    eventually(async || (hook.get().await["delivery_counts"]["delivered"] == 5).then_some(()))
        .await;
    let list = async |query: &str| ada.get(format!("{}/deliveries?{query}", hook.path)).await;

    let first = list("status=delivered&limit=3").await.expect(200);
    let cursor = first["next_cursor"].as_str().unwrap();
    let second = list(&format!("status=delivered&cursor={cursor}")).await.expect(200);
    let events = [each(&first["data"], "event_id"), each(&second["data"], "event_id")].concat();
    assert_eq!((events, &second["has_more"]), (each(&inbox(&ada).await, "id"), &json!(false)));
    assert_eq!(list("status=dlq").await.expect(200)["data"], json!([]));
    list("status=lost").await.problem(400, "validation_failed");
}

#[tokio::test]
async fn old_events_are_forgotten_unless_they_are_still_being_delivered() {
    let (platform, ada) = start("events.retention_days = 7").await;
    let hook = Hook::new(&ada, &[READY]).await;
    publish(&platform.staff(), &ada, 0..1).await;
    let first = hook.newest_when("delivered", 1).await;
    ada.post("/v1/notifications/read", json!({"ids": [first["event_id"]]})).await.expect(200);
    hook.receiver.answer(500, "");
    publish(&platform.staff(), &ada, 1..2).await;
    hook.newest_when("pending", 1).await;
    platform.clock.advance(TimeDelta::days(8));
    publish(&platform.staff(), &ada, 2..3).await;

    platform.restart_service(Service::Integration).await;
    let left = eventually(async || {
        let reply = ada.get("/v1/notifications").await;
        Some(each(reply.json().get("items")?, "data")).filter(|left| left.len() < 3)
    });
    assert_eq!(left.await, [json!({"n": "2"}), json!({"n": "1"})]);
    assert_eq!(each(&hook.deliveries().await, "id").len(), 2);
}

#[tokio::test]
async fn a_200_is_a_success_though_its_body_never_comes() {
    let (platform, ada) = start(NO_TIMEOUT).await;
    let hook = Hook::new(&ada, &[READY]).await;
    let listener = driftstack::listen_on_loopback(0).await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    hook.patch(json!({"url": url})).await.expect(200);
    publish(&platform.staff(), &ada, 0..1).await;
    let (mut socket, _) = listener.accept().await.unwrap();
    socket.read_u8().await.unwrap();
    socket.write_all(b"HTTP/1.1 200 OK\r\ncontent-length: 99\r\n\r\nso far").await.unwrap();
    assert_eq!(hook.newest_when("delivered", 1).await["last_response_excerpt"], "so far");
}
