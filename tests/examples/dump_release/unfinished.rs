//! Work that is under way as the dump is taken, which fills the tables that are empty at rest.
//!
//! Locks keep the services from finishing it. It is all another account's, so no answer changes.

use anyhow::Result;
use driftstack_tests::{Method, eventually, json};

use crate::database::Database;
use crate::scene::Scene;

/// The work stays unfinished until what this gives is dropped.
pub async fn begin(scene: &mut Scene<'_>, database: &Database) -> Result<impl Sized + use<>> {
    let latecomer = scene.account("latecomer", "free").await;
    let (id, receiver) = (scene.fact("/ids/latecomer"), &scene.outside.receiver);
    let record = async |event: &str, meter: &str, quantity: i64| {
        let event = json!({"id": event, "account_id": id, "meter": meter, "quantity": quantity});
        scene.staff.post("/v1/admin/usage-events", json!({"events": [event]})).await.expect(200);
    };
    record("long ago", "navigate", 1).await;
    database.age_usage_event("long ago").await?;

    receiver.answer(503, "down");
    let new = json!({"url": format!("{}/retried", receiver.url()), "events": ["report.ready"]});
    latecomer.post("/v1/webhooks", new).await.expect(201);
    let event = json!({"id": "1", "account_id": id, "type": "report.ready"});
    scene.staff.post("/v1/admin/events", json!({"events": [event]})).await.expect(200);
    eventually(async || receiver.received().into_iter().find(|it| it.path == "/retried")).await;
    let stream = latecomer.request(Method::GET, "/v1/notifications/stream").send().await?;
    database.settle().await?;

    let mut locks = database.connect().await?;
    let mut lock = async |tables: &str| {
        let lock = format!("BEGIN; LOCK TABLE {tables} IN EXCLUSIVE MODE");
        sqlx::raw_sql(sqlx::AssertSqlSafe(lock)).execute(&mut locks).await.map(drop)
    };
    lock("audit.entries, integration.events").await?;
    latecomer.post("/v1/api-keys", json!({"name": "late", "scopes": ["read"]})).await.expect(201);
    latecomer.post("/v1/profiles", json!({"name": "late"})).await.expect(200);
    latecomer.post("/v1/platform/projects", json!({"name": "late"})).await.expect(201);
    record("alert unsent", "session_minute", 24).await;
    database.wait_for_rows("usage.outbox").await;
    lock("usage.quota_alerts").await?;
    record("unchecked", "session_minute", 6).await;
    database.wait_for_rows("usage.quota_checks").await;
    lock("usage.rollups").await?;
    record("unfolded", "session_minute", 1).await;
    Ok((locks, stream))
}
