use driftstack_api::Origin;
use driftstack_api::audit::AuditEntry;
use driftstack_api::id::AccountId;
use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1::AppendEntriesRequest;
use driftstack_proto::internal::v1::audit_intake_service_client::AuditIntakeServiceClient;
use driftstack_tests::{Service, Value, json};
use tokio::task::JoinSet;
use uuid::Uuid;

use super::{
    ACTION, ENTRIES, NOBODY, NOW, append, blank_account, entry, intact, platform, read_log, send,
    targets, verify, with,
};

#[tokio::test]
async fn an_entry_reads_back_as_it_was_sent() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    let full = json!({
        "id": "0190a6b2-7c1e-7abc-8def-0123456789ab",
        "account_id": ada.id,
        "actor_type": "customer",
        "actor_account_id": ada.id,
        "actor_key_id": "key_1",
        "action": ACTION,
        "target_resource_id": "report 7",
        "payload": {"n": 5_000_000_000u64, "x": 0.1, "list": [null, true, {}], "text": "é\"\n🦀"},
        "ip_address": "203.0.113.9",
        "user_agent": "curl/8",
        "timestamp": "2019-01-02T03:04:05.678Z",
    });
    let bare = json!({"id": "order-17", "account_id": ada.id, "action": ACTION});
    assert_eq!(append(&platform, [full.clone(), bare]).await, (2, 0));

    let filled = json!({
        "id": Uuid::new_v5(&AccountId::parse(&ada.id).unwrap().0, b"order-17").to_string(),
        "account_id": ada.id,
        "actor_type": "system",
        "actor_account_id": null,
        "actor_key_id": null,
        "action": ACTION,
        "target_resource_id": null,
        "payload": null,
        "ip_address": null,
        "user_agent": null,
        "timestamp": NOW,
    });
    assert_eq!(read_log(&ada, "").await, [filled, full]);
    assert_eq!(verify(&platform, &ada).await, intact(2));
}

#[tokio::test]
async fn a_repeated_id_is_dropped_and_leaves_no_gap() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    let bob = blank_account(&platform, "bob@example.com").await;
    let uuid = "0190a6b2-7c1e-7abc-8def-0123456789ab";
    let other = json!({"target_resource_id": "other", "occurred_at": "2020-01-01T00:00:00Z"});

    let first = [entry(&ada, "a"), with(entry(&ada, "a"), other), entry(&ada, uuid)];
    assert_eq!(append(&platform, first).await, (2, 1));
    let second = [entry(&ada, uuid.to_uppercase()), entry(&ada, "b"), entry(&bob, uuid)];
    assert_eq!(append(&platform, second).await, (2, 1));
    assert_eq!(append(&platform, [entry(&ada, "a")]).await, (0, 1));
    assert_eq!(append(&platform, []).await, (0, 0));

    let log = read_log(&ada, "").await;
    let mut kept = targets(&log);
    kept.sort_unstable();
    assert_eq!(kept, [uuid, "a", "b"]);
    assert_eq!(verify(&platform, &ada).await, intact(3));
    assert_eq!(verify(&platform, &bob).await, intact(1));
}

#[tokio::test]
async fn a_refused_batch_names_the_field_and_stores_nothing() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    let nested = |levels| (0..levels).fold(json!(1), |inner, _| json!({"a": inner}));
    for (field, value) in [
        ("id", json!("")),
        ("id", json!("x".repeat(129))),
        ("account_id", json!(NOBODY)),
        ("account_id", json!("ada")),
        ("action", json!(" ")),
        ("action", json!("two\nlines")),
        ("actor_type", json!("robot")),
        ("actor_account_id", json!("ada")),
        ("target_resource_id", json!("x".repeat(257))),
        ("user_agent", json!("nul\0")),
        ("payload", json!([1])),
        ("payload", json!({"text": "x".repeat(16 << 10)})),
        ("payload", json!({"order": 9_007_199_254_740_993u64})),
        ("payload", nested(21)),
        ("occurred_at", json!("2026-05-09T12:05:00.001Z")),
    ] {
        let batch = [entry(&ada, "good"), with(entry(&ada, "bad"), json!({field: value}))];
        let problem = send(&platform, batch).await.problem(400, "validation_failed");
        let detail = problem["detail"].as_str().unwrap();
        assert!(detail.contains(&format!("entries[1].{field}")), "{detail}");
    }
    assert_eq!(read_log(&ada, "").await, [] as [Value; 0]);

    let at_the_limits = json!({
        "payload": nested(20),
        "action": "🦀".repeat(128),
        "target_resource_id": "🦀".repeat(256),
        "timestamp": "0001-01-01T00:00:00.000Z",
    });
    append(&platform, [with(entry(&ada, "edge"), at_the_limits.clone())]).await;
    let stored = read_log(&ada, "").await.remove(0);
    assert_eq!(with(stored.clone(), at_the_limits), stored);
    assert_eq!(verify(&platform, &ada).await, intact(1));
}

#[tokio::test]
async fn racing_appends_keep_one_chain_for_each_account() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    let bob = blank_account(&platform, "bob@example.com").await;

    let mut racers = JoinSet::new();
    for racer in 0..8 {
        let entries = (0..20).flat_map(|n| {
            let action = json!({"action": format!("step.{n}")});
            [with(entry(&ada, n), action), entry(&bob, format!("{racer}-{n}"))]
        });
        let mut entries: Vec<_> = entries.collect();
        if racer % 2 == 1 {
            entries.reverse();
        }
        let staff = platform.staff();
        racers.spawn(async move { staff.post(ENTRIES, json!({"entries": entries})).await });
    }
    let mut accepted = 0;
    while let Some(reply) = racers.join_next().await {
        accepted += reply.unwrap().expect(200)["accepted"].as_i64().unwrap();
        assert_eq!(verify(&platform, &bob).await["faults"], json!([]));
    }
    assert_eq!(accepted, 180);
    assert_eq!(verify(&platform, &ada).await, intact(20));
    assert_eq!(verify(&platform, &bob).await, intact(160));
}

#[tokio::test]
async fn an_idempotency_key_replays_the_first_counts() {
    let platform = platform().await;
    let ada = platform.account("ada@example.com").await;
    let staff = platform.staff().header("idempotency-key", "batch-1");
    for _ in 0..2 {
        let reply = staff.post(ENTRIES, json!({"entries": [entry(&ada, "a")]})).await;
        assert_eq!(reply.expect(200), json!({"accepted": 1, "duplicates": 0}));
    }
}

#[tokio::test]
async fn a_service_may_deliver_an_entry_twice() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    let payload = json!({"name": "nul\0"});
    let record = AuditEntry::named(AccountId::parse(&ada.id).unwrap(), "profile.created")
        .payload(payload.clone())
        .into_record(&Origin::default(), platform.clock.now());

    let mut intake = AuditIntakeServiceClient::new(
        Peer::new(&platform.context().settings, Service::Audit).unwrap(),
    );
    for _ in 0..2 {
        intake
            .append_entries(AppendEntriesRequest { records: vec![record.clone()] })
            .await
            .unwrap();
    }
    let log = read_log(&ada, "").await;
    assert_eq!([&log[0]["id"], &log[0]["payload"]], [&json!(record.id), &payload]);
    assert_eq!(verify(&platform, &ada).await, intact(1));
}
