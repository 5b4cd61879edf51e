//! Several workers on one queue, and what happens when one dies.

use std::collections::{BTreeMap, BTreeSet};

use driftstack_tests::{Service, eventually, json};
use rustix::process::Signal;

use super::{Counts, Hook, NO_TIMEOUT, READY, inbox, publish, start};

#[tokio::test]
async fn every_event_arrives_under_its_own_id_though_the_service_is_killed_midway() {
    let (platform, ada) = start("").await;
    let hook = Hook::new(&ada, &[READY]).await;
    platform.stop_service(Service::Integration).await;
    let (first, address) = platform.spawn_replica(Service::Integration, NO_TIMEOUT).await;
    let gateway =
        platform.start_gateway(&format!("services.integration.addresses = ['{address}']")).await;

    hook.receiver.hold_after(400);
    publish(&platform.staff().via(&gateway), &ada, 0..1000).await;
    hook.receiver.wait_for(408).await;
    first.stop(Signal::KILL).await;
    hook.receiver.release();
    let _second = platform.spawn_replica(Service::Integration, "").await;

    // The eight that were under way are sent again.
    let mut ids = BTreeMap::<_, BTreeSet<_>>::new();
    for sent in hook.receiver.wait_for(1008).await {
        let number = sent.json()["data"]["n"].to_string();
        ids.entry(number).or_default().insert(sent.header("webhook-id").to_owned());
    }
    assert_eq!(ids.len(), 1000);
    assert_eq!(ids.into_values().flatten().collect::<BTreeSet<_>>().len(), 1000);
    platform.restart_service(Service::Integration).await;
    let delivered =
        async || ada.get(&hook.path).await.json()["delivery_counts"]["delivered"] == 1000;
    eventually(async || delivered().await.then_some(())).await;
}

#[tokio::test]
async fn replicas_share_the_queue_and_keep_their_leases_while_they_wait() {
    let (platform, ada) = start(NO_TIMEOUT).await;
    let _other = platform.spawn_replica(Service::Integration, "").await;
    let hook = Hook::new(&ada, &[READY]).await;
    hook.receiver.hold_after(0);
    publish(&platform.staff(), &ada, 0..100).await;
    hook.receiver.wait_for(16).await;

    let sql = platform.sql("integration").await;
    let renewed =
        "SELECT count(*) FROM deliveries WHERE due_at > created_at + interval '13 seconds'";
    let count = async || sqlx::query_scalar::<_, i64>(renewed).fetch_one(&sql).await.unwrap();
    eventually(async || (count().await == 16).then_some(())).await;
    hook.receiver.release();
    eventually(async || (hook.get().await["delivery_counts"]["delivered"] == 100).then_some(()))
        .await;
    assert_eq!(hook.receiver.received().len(), 100);
}

#[tokio::test]
async fn stream_caps_hold_across_gateways_and_replicas() {
    let caps = "gateway.max_streams_per_caller = 2\ngateway.max_streams_per_account = 3";
    let (platform, ada) = start(caps).await;
    let bob = platform.member_of(&ada, "bob@example.com", "member").await.acting_as(&ada);
    let (replica, address) = platform.spawn_replica(Service::Integration, "").await;
    let gateway =
        platform.start_gateway(&format!("services.integration.addresses = ['{address}']")).await;

    let (near, mut far) = (Counts::open(&ada).await, Counts::open(&ada.via(&gateway)).await);
    assert_eq!(Counts::try_open(&ada).await.err(), Some(429));
    let _third = Counts::open(&bob).await;
    assert_eq!(Counts::try_open(&bob.via(&gateway)).await.err(), Some(429));
    far.expect(0).await;
    publish(&platform.staff(), &ada, 0..1).await;
    far.expect(1).await;

    drop(near);
    let _reopened = eventually(async || Counts::try_open(&bob).await.ok()).await;
    replica.stop(Signal::KILL).await;
    eventually(async || Counts::try_open(&ada).await.ok()).await;
}

#[tokio::test]
async fn streams_are_woken_again_after_the_database_drops_the_listener() {
    let (platform, ada) = start("").await;
    let mut counts = Counts::open(&ada).await;
    counts.expect(0).await;
    let sql = platform.sql("integration").await;
    let drop_listener = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity
        WHERE datname = current_database() AND query LIKE 'LISTEN %'";
    eventually(async || sqlx::query(drop_listener).fetch_optional(&sql).await.unwrap()).await;
    for count in 1..=2 {
        publish(&platform.staff(), &ada, count - 1..count).await;
        counts.expect(count as u32).await;
    }
}

#[tokio::test]
async fn a_change_succeeds_while_the_service_is_down_and_its_event_follows() {
    let (platform, ada) = start("").await;
    let hook = Hook::new(&ada, &["api_key.revoked"]).await;
    let key =
        ada.post("/v1/api-keys", json!({"name": "old", "scopes": ["read"]})).await.expect(201);
    platform.stop_service(Service::Integration).await;
    ada.delete(format!("/v1/api-keys/{}", key["id"].as_str().unwrap())).await.expect(204);
    platform.restart_service(Service::Integration).await;
    let sent = hook.receiver.wait_for(1).await[0].json();
    assert_eq!(inbox(&ada).await[0]["id"], sent["id"]);
}
