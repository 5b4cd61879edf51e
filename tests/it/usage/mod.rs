//! Usage: what staff send in, and what customers read back.

mod ingestion;
mod retention;
mod totals;

use driftstack_tests::{Account, Reply, TestPlatform, Value, eventually, json};

const EVENTS: &str = "/v1/admin/usage-events";
pub const NOW: &str = "2026-05-09T12:00:00Z";

pub async fn platform_at(time: &str) -> TestPlatform {
    let platform = TestPlatform::start().await;
    platform.clock.set(time.parse().unwrap());
    platform
}

/// An event of the meter `navigate`.
pub fn event(account: &Account, id: &str, quantity: i64) -> Value {
    json!({"id": id, "account_id": account.id, "meter": "navigate", "quantity": quantity})
}

pub fn event_at(account: &Account, id: &str, quantity: i64, time: &str) -> Value {
    with(event(account, id, quantity), "occurred_at", time)
}

pub fn with(mut event: Value, field: &str, value: impl Into<Value>) -> Value {
    event[field] = value.into();
    event
}

async fn send(platform: &TestPlatform, events: impl IntoIterator<Item = Value>) -> Reply {
    platform.staff().post(EVENTS, json!({"events": Value::from_iter(events)})).await
}

/// How many events were accepted, and how many were duplicates.
pub async fn record(
    platform: &TestPlatform,
    events: impl IntoIterator<Item = Value>,
) -> (i64, i64) {
    let counts = send(platform, events).await.expect(200);
    (counts["accepted"].as_i64().unwrap(), counts["duplicates"].as_i64().unwrap())
}

/// Waits until every stored batch is in the rollups.
pub async fn folded(platform: &TestPlatform) {
    let sql = platform.sql("usage").await;
    let pending = || sqlx::query("SELECT FROM pending_batches").fetch_all(&sql);
    eventually(async || pending().await.unwrap().is_empty().then_some(())).await;
}

async fn navigates(account: &Account) -> i64 {
    account.get("/v1/usage").await.expect(200)["totals"]["navigate"].as_i64().unwrap()
}
