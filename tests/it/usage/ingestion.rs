use chrono::TimeDelta;
use driftstack_api::clock;
use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1::metering_service_client::MeteringServiceClient;
use driftstack_proto::internal::v1::{RecordUsageRequest, UsageRecord};
use driftstack_tests::{Service, TestPlatform, Value, eventually, json};
use futures_util::future::join_all;
use tokio::task::JoinSet;

use super::{EVENTS, NOW, event, event_at, folded, navigates, platform_at, record, send, with};

const NOBODY: &str = "acc_00000000-0000-4000-8000-000000000000";

#[tokio::test]
async fn an_id_counts_once_for_each_account_and_its_first_use_wins() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    let bob = platform.account("bob@example.com").await;

    let first = [event(&ada, "a", 1), event(&ada, "a", 10), event(&bob, "a", 100)];
    assert_eq!(record(&platform, first).await, (2, 1));
    let second = [with(event(&ada, "a", 1000), "meter", "wait"), event(&ada, "A", 2)];
    assert_eq!(record(&platform, second).await, (1, 1));
    assert_eq!(record(&platform, []).await, (0, 0));

    assert_eq!((navigates(&ada).await, navigates(&bob).await), (3, 100));
    assert_eq!(ada.get("/v1/usage").await.expect(200)["totals"]["wait"], 0);
}

#[tokio::test]
async fn any_text_serves_as_an_id() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    let ids = ["NULL", " ", "a", "a ", "{\"x\",\\}", "'); --", "line\nbreak", &"🦀".repeat(128)];
    let events = ids.map(|id| event(&ada, id, 1));
    assert_eq!(record(&platform, events.clone()).await, (8, 0));
    assert_eq!(record(&platform, events).await, (0, 8));
}

#[tokio::test]
async fn a_repeat_is_recognised_whatever_time_it_carries() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    let oldest = event_at(&ada, "old", 1, "2025-04-04T12:00:00Z");
    let latest = event_at(&ada, "soon", 2, "2026-05-09T12:05:00Z");
    assert_eq!(record(&platform, [oldest.clone(), latest]).await, (2, 0));

    platform.clock.advance(TimeDelta::days(1));
    let retry = [
        oldest,
        event_at(&ada, "soon", 2, "2031-01-01T00:00:00Z"),
        event(&ada, "new", 4),
        event_at(&ada, "new", 4, "1999-01-01T00:00:00Z"),
    ];
    assert_eq!(record(&platform, retry).await, (1, 3));
    assert_eq!(navigates(&ada).await, 6);
}

#[tokio::test]
async fn a_refused_batch_names_the_field_and_stores_nothing() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    for (field, value) in [
        ("id", json!("")),
        ("id", json!("x".repeat(129))),
        ("id", json!("nul\0")),
        ("account_id", json!(NOBODY)),
        ("account_id", json!("ada@example.com")),
        ("meter", json!("teleport")),
        ("meter", json!("navigates")),
        ("quantity", json!(-1)),
        ("quantity", json!(1.5)),
        ("quantity", json!(i64::MAX)),
        ("quantity", Value::Null),
        ("occurred_at", json!("2025-04-04T11:59:59.999Z")),
        ("occurred_at", json!("2026-05-09T12:05:00.001Z")),
        ("occurred_at", json!("yesterday")),
    ] {
        let batch = [event(&ada, "good", 1), with(event(&ada, "bad", 1), field, value)];
        let problem = send(&platform, batch).await.problem(400, "validation_failed");
        let detail = problem["detail"].as_str().unwrap();
        assert!(detail.contains(&format!("events[1].{field}")), "{detail}");
    }
    assert_eq!(navigates(&ada).await, 0);
    assert_eq!(record(&platform, [event(&ada, "good", 1), event(&ada, "bad", 0)]).await, (2, 0));
}

#[tokio::test]
async fn the_largest_batch_of_the_largest_events_is_counted_exactly() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    let events = |count| {
        (0..count).map(|n| event_at(&ada, &format!("{n:0128}"), 1_000_000_000_000 - n % 2, NOW))
    };
    send(&platform, events(10_001)).await.problem(400, "validation_failed");
    assert_eq!(record(&platform, events(10_000)).await, (10_000, 0));
    assert_eq!(navigates(&ada).await, 9_999_999_999_995_000);
}

#[tokio::test]
async fn racing_batches_count_each_event_once() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    let bob = platform.account("bob@example.com").await;

    // Every racer sends the shared events in an order of its own, and some that only it has, which
    // fall into the same rollups.
    let mut racers = JoinSet::new();
    for racer in 0..8 {
        let mut events = Vec::new();
        for n in 0..200 {
            let time = format!("2026-05-0{}T{:02}:00:00Z", 1 + n % 7, n % 24);
            events.push(event_at(&ada, &format!("shared-{n}"), 1, &time));
            events.push(event_at(&bob, &format!("own-{racer}-{n}"), 1, &time));
        }
        events.rotate_left(racer * 50);
        if racer % 2 == 1 {
            events.reverse();
        }
        let staff = platform.staff();
        racers.spawn(async move { staff.post(EVENTS, json!({"events": events})).await });
    }
    let replies = racers.join_all().await;
    let accepted = replies.iter().map(|reply| reply.expect(200)["accepted"].as_i64().unwrap());
    assert_eq!(accepted.sum::<i64>(), 1800);
    assert_eq!((navigates(&ada).await, navigates(&bob).await), (200, 1600));
}

#[tokio::test]
async fn small_batches_that_share_a_commit_each_get_their_own_counts() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    record(&platform, [event(&ada, "old", 1)]).await;

    // Racer `n` has `n` events of its own, one that is old, and one that only the first can add.
    let counts = join_all((0..40).map(|n| {
        let own = (0..n).map(|i| event(&ada, &format!("own-{n}-{i}"), 1));
        let events: Vec<_> = own.chain([event(&ada, "old", 1), event(&ada, "shared", 1)]).collect();
        record(&platform, events)
    }));
    let counts = (0..).zip(counts.await).map(|(n, (accepted, repeats))| (accepted - n, repeats));
    let mut counts: Vec<_> = counts.collect();
    counts.sort();
    assert_eq!(counts, [vec![(0, 2); 39], vec![(1, 1)]].concat());
    assert_eq!(navigates(&ada).await, 2 + (0..40).sum::<i64>());
}

#[tokio::test]
async fn totals_are_the_same_before_and_after_a_fold_and_across_a_restart() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    record(&platform, [event_at(&ada, "a", 1, "2026-05-08T00:00:00Z")]).await;
    folded(&platform).await;

    // While this lock is held, no fold can finish.
    let mut lock = platform.sql("usage").await.begin().await.unwrap();
    sqlx::query("LOCK rollups IN SHARE MODE").execute(&mut *lock).await.unwrap();
    let late = [("b", 2, "2026-05-08T23:59:59Z"), ("c", 4, "2026-04-30T23:59:59Z")];
    record(&platform, late.map(|(id, quantity, time)| event_at(&ada, id, quantity, time))).await;
    let series = ada.get("/v1/usage/series?days=9").await.expect(200);
    let day = |index: usize| &series["buckets"][index]["totals"]["navigate"];
    assert_eq!((navigates(&ada).await, day(0), day(8)), (3, &json!(4), &json!(3)));
    lock.rollback().await.unwrap();

    platform.restart_service(Service::Usage).await;
    folded(&platform).await;
    let after =
        || async { Some(ada.get("/v1/usage/series?days=9").await).filter(|r| r.status == 200) };
    assert_eq!(eventually(after).await.json(), series);
}

#[tokio::test]
async fn an_idempotency_key_replays_the_first_counts() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    let staff = platform.staff().header("idempotency-key", "batch-1");
    for _ in 0..2 {
        let reply = staff.post(EVENTS, json!({"events": [event(&ada, "a", 5_000_000_000)]})).await;
        assert_eq!(reply.expect(200), json!({"accepted": 1, "duplicates": 0}));
    }
    assert_eq!(navigates(&ada).await, 5_000_000_000);
}

#[tokio::test]
async fn events_are_summed_by_utc_hour_too() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    let events = [
        event_at(&ada, "a", 1, "2026-05-09T09:59:59.999999999Z"),
        event_at(&ada, "b", 2, "2026-05-09T10:00:00Z"),
        event_at(&ada, "c", 4, "2026-05-09T16:29:59+05:30"),
    ];
    record(&platform, events).await;
    folded(&platform).await;
    let hours: Vec<(clock::Time, i64)> = sqlx::query_as(
        "SELECT starts_at, total::bigint FROM rollups WHERE span = 'hour' ORDER BY starts_at",
    )
    .fetch_all(&platform.sql("usage").await)
    .await
    .unwrap();
    let hour = |hour| format!("2026-05-09T{hour}:00:00Z").parse().unwrap();
    assert_eq!(hours, [(hour("09"), 1), (hour("10"), 6)]);
}

#[tokio::test]
async fn a_service_may_deliver_usage_late_and_twice() {
    let platform = TestPlatform::start().await;
    let ada = platform.account("ada@example.com").await;
    let then = NOW.parse().unwrap();
    platform.clock.set(then + TimeDelta::days(500));
    platform.stop_service(Service::Team).await;

    let mut metering = MeteringServiceClient::new(
        Peer::new(&platform.context().settings, Service::Usage).unwrap(),
    );
    let late = UsageRecord {
        id: "late".into(),
        account_id: ada.id.clone(),
        meter: "navigate".into(),
        quantity: 3,
        occurred_at: Some(clock::to_proto(then)),
    };
    for _ in 0..2 {
        metering.record_usage(RecordUsageRequest { records: vec![late.clone()] }).await.unwrap();
    }
    let negative = UsageRecord { id: "negative".into(), quantity: -1, ..late };
    let refusal = metering.record_usage(RecordUsageRequest { records: vec![negative] }).await;
    assert_eq!(refusal.unwrap_err().code(), tonic::Code::InvalidArgument);

    platform.restart_service(Service::Team).await;
    platform.clock.set(then);
    driftstack_tests::eventually(async || (ada.get("/v1/usage").await.status == 200).then_some(()))
        .await;
    assert_eq!(navigates(&ada).await, 3);
}

#[tokio::test]
async fn a_large_batch_is_stored_the_same_whether_or_not_it_holds_repeats() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    let batch = |numbers: std::ops::Range<i64>| {
        let time = "2026-05-09T09:59:59.999999999Z";
        numbers.map(|n| event_at(&ada, &format!("é\t\\N\n\\.{n}"), 7, time)).collect::<Vec<_>>()
    };
    assert_eq!(record(&platform, batch(0..300)).await, (300, 0));
    assert_eq!(record(&platform, batch(299..600)).await, (300, 1));
    assert_eq!(record(&platform, batch(600..900)).await, (300, 0));
    assert_eq!(navigates(&ada).await, 6300);

    let kinds: Vec<(i64,)> = sqlx::query_as(
        "SELECT count(*) FROM events
         GROUP BY account_id, left(id, 7), meter, quantity, occurred_at, recorded_at",
    )
    .fetch_all(&platform.sql("usage").await)
    .await
    .unwrap();
    assert_eq!(kinds, [(900,)]);
}
