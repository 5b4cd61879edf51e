//! `quota.warning_80pct` and `quota.exceeded`.

use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1::metering_service_client::MeteringServiceClient;
use driftstack_proto::internal::v1::{RecordUsageRequest, UsageRecord};
use driftstack_tests::{Account, Service, TestPlatform, Value, eventually, json};
use futures_util::future::join_all;
use uuid::Uuid;

use super::{Counts, Hook, each, inbox, start};

const WARNING: &str = "quota.warning_80pct";
const EXCEEDED: &str = "quota.exceeded";

/// The account has 30 minutes a month, and a rate limit that is in no test's way.
async fn start_in_may(settings: &str) -> (TestPlatform, Account) {
    let roomy = "tiers.free.rate_limits.global = { capacity = 60000, refill = 1000 }";
    let (platform, _) = start(&format!("{roomy}\n{settings}")).await;
    platform.clock.set("2026-05-09T12:00:00Z".parse().unwrap());
    let account = platform.account_on("bob@example.com", "free").await;
    (platform, account)
}

fn minutes(account: &Account, quantity: i64) -> Value {
    json!({"id": Uuid::new_v4().to_string(), "account_id": account.id, "meter": "session_minute", "quantity": quantity})
}

async fn record(platform: &TestPlatform, event: Value) {
    platform.staff().post("/v1/admin/usage-events", json!({"events": [event]})).await.expect(200);
}

/// The inbox, oldest first, once every batch has been checked and its alerts delivered.
async fn alerts(platform: &TestPlatform, account: &Account) -> Value {
    let sql = platform.sql("usage").await;
    let waiting = || {
        sqlx::query(
            "SELECT FROM pending_batches UNION ALL SELECT FROM quota_checks UNION ALL SELECT FROM outbox",
        )
    };
    eventually(async || waiting().fetch_all(&sql).await.unwrap().is_empty().then_some(())).await;
    inbox(account).await.as_array().unwrap().iter().rev().cloned().collect()
}

#[tokio::test]
async fn one_batch_past_the_quota_gives_two_webhooks_two_notifications_and_a_count() {
    let (platform, bob) = start_in_may("").await;
    let hook = Hook::new(&bob, &[WARNING, EXCEEDED]).await;
    let mut counts = Counts::open(&bob).await;
    counts.expect(0).await;
    record(&platform, minutes(&bob, 31)).await;

    counts.expect(2).await;
    let alerts = alerts(&platform, &bob).await;
    assert_eq!(each(&alerts, "type"), [WARNING, EXCEEDED]);
    let data = json!({
        "tier": "free", "metric": "session_minutes", "used": 31, "limit": 30, "percentage": 103,
        "period_start": "2026-05-01T00:00:00.000Z", "period_end": "2026-06-01T00:00:00.000Z",
    });
    let mut sent: Vec<_> = hook.receiver.wait_for(2).await.iter().map(|one| one.json()).collect();
    sent.sort_by_key(|body| body["type"] == EXCEEDED);
    let sent = Value::from(sent);
    assert_eq!(each(&sent, "id"), each(&alerts, "id"));
    assert_eq!(each(&sent, "data"), [data.clone(), data]);
}

#[tokio::test]
async fn each_line_alerts_when_it_is_reached_and_again_only_next_month() {
    let (platform, bob) = start_in_may("").await;
    for (quantity, expected) in [(23, 0), (1, 1), (5, 1), (1, 2), (100, 2)] {
        record(&platform, minutes(&bob, quantity)).await;
        assert_eq!(each(&alerts(&platform, &bob).await, "id").len(), expected);
    }
    platform.clock.set("2026-06-01T00:00:00Z".parse().unwrap());
    record(&platform, minutes(&bob, 24)).await;
    assert_eq!(each(&alerts(&platform, &bob).await, "type"), [WARNING, EXCEEDED, WARNING]);
}

#[tokio::test]
async fn each_quota_has_alerts_of_its_own_once() {
    let (platform, bob) = start_in_may("").await;
    let account = format!("/v1/admin/accounts/{}", bob.id);
    for (quota, quantity, expected) in [(30, 31, 2), (100, 1, 2), (100, 70, 4), (30, 1, 4)] {
        let quotas = json!({"custom_quotas": {"session_minute": quota}});
        platform.staff().patch(&account, quotas).await.expect(200);
        record(&platform, minutes(&bob, quantity)).await;
        assert_eq!(each(&alerts(&platform, &bob).await, "id").len(), expected);
    }
    let data = each(&alerts(&platform, &bob).await, "data").into();
    assert_eq!(each(&data, "limit"), [30, 30, 100, 100]);
}

#[tokio::test]
async fn racing_batches_on_two_replicas_alert_once() {
    let (platform, _) = start("").await;
    let bob = platform.account_on("bob@example.com", "free").await;
    let (_replica, address) = platform.spawn_replica(Service::Usage, "").await;
    let gateway =
        platform.start_gateway(&format!("services.usage.addresses = ['{address}']")).await;
    let staff = [platform.staff(), platform.staff().via(&gateway)];
    let batches = (0..30).map(|turn| {
        staff[turn % 2].post("/v1/admin/usage-events", json!({"events": [minutes(&bob, 1)]}))
    });
    assert!(join_all(batches).await.iter().all(|reply| reply.status == 200));
    let mut types = each(&alerts(&platform, &bob).await, "type");
    types.sort_by_key(|name| name == EXCEEDED);
    assert_eq!(types, [WARNING, EXCEEDED]);
}

#[tokio::test]
async fn a_late_event_for_a_past_month_alerts_nobody() {
    let (platform, bob) = start_in_may("").await;
    let mut late = minutes(&bob, 100);
    late["occurred_at"] = json!("2026-04-30T23:59:59.999Z");
    record(&platform, late).await;
    record(&platform, minutes(&bob, 1)).await;
    assert_eq!(alerts(&platform, &bob).await, json!([]));
}

#[tokio::test]
async fn an_operators_meter_alerts_apart_from_the_minutes() {
    let (platform, bob) = start_in_may("meters.token = {}\ntiers.free.quotas.token = 1000").await;
    let mut tokens = minutes(&bob, 800);
    tokens["meter"] = json!("token");
    record(&platform, tokens).await;
    alerts(&platform, &bob).await;
    record(&platform, minutes(&bob, 24)).await;
    let data = each(&alerts(&platform, &bob).await, "data").into();
    assert_eq!(each(&data, "metric"), ["token", "session_minutes"]);
}

#[tokio::test]
async fn usage_is_taken_while_the_team_service_is_down_and_its_alerts_survive_a_restart() {
    let (platform, bob) = start_in_may("").await;
    platform.stop_service(Service::Team).await;
    let records = vec![UsageRecord {
        id: "1".to_owned(),
        account_id: bob.id.clone(),
        meter: "session_minute".to_owned(),
        quantity: 30,
        occurred_at: None,
    }];
    let mut metering = MeteringServiceClient::new(
        Peer::new(&platform.context().settings, Service::Usage).unwrap(),
    );
    metering.record_usage(RecordUsageRequest { records }).await.unwrap();
    platform.restart_service(Service::Usage).await;
    platform.restart_service(Service::Team).await;
    assert_eq!(each(&alerts(&platform, &bob).await, "type"), [WARNING, EXCEEDED]);
}
