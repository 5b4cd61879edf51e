//! The audit log: appending, reading, exporting, and the chain that shows tampering.

mod appending;
mod chain;
pub mod export;
mod reading;

use driftstack_tests::{Account, Client, Reply, TestPlatform, Value, json};
use sqlx::AssertSqlSafe;

const ENTRIES: &str = "/v1/admin/audit-entries";
const LOG: &str = "/v1/account/audit-log";
const VERIFY: &str = "/v1/admin/audit-log/verify";
const NOW: &str = "2026-05-09T12:00:00.000Z";
const NOBODY: &str = "acc_00000000-0000-4000-8000-000000000000";
/// The action of the tests' entries, which sets them apart from the platform's own.
const ACTION: &str = "report.shared";

pub async fn platform() -> TestPlatform {
    platform_with("").await
}

async fn platform_with(settings: &str) -> TestPlatform {
    let platform = TestPlatform::with_settings(settings).await;
    platform.clock.set(NOW.parse().unwrap());
    platform
}

/// An account whose log is empty: the entries about its own creation are taken away.
pub async fn blank_account(platform: &TestPlatform, email: &str) -> Account {
    let account = platform.account(email).await;
    let team = platform.sql("team").await;
    driftstack_tests::eventually(async || {
        let waiting = "SELECT count(*) FROM outbox WHERE destination = 'audit'";
        let waiting: i64 = sqlx::query_scalar(waiting).fetch_one(&team).await.unwrap();
        (waiting == 0).then_some(())
    })
    .await;
    tamper(platform, &account, "DELETE FROM entries WHERE {own}; DELETE FROM heads WHERE {own}")
        .await;
    account
}

/// Runs SQL with the triggers off, as only a superuser can. `{own}` picks the account's rows.
pub async fn tamper(platform: &TestPlatform, account: &Account, sql: &str) {
    let uuid = account.id.strip_prefix("acc_").unwrap();
    let sql = sql.replace("{own}", "account_id = {account}");
    let sql = sql.replace("{account}", &format!("'{uuid}'::uuid"));
    let sql = format!("SET session_replication_role = replica; {sql}");
    sqlx::raw_sql(AssertSqlSafe(sql)).execute(&platform.sql("audit").await).await.unwrap();
}

/// An entry whose target is its id, by which a test can tell it in the log.
pub fn entry(account: &Account, id: impl ToString) -> Value {
    let id = id.to_string();
    json!({"id": id, "account_id": account.id, "action": ACTION, "target_resource_id": id})
}

pub fn with(mut entry: Value, fields: Value) -> Value {
    entry.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    entry
}

async fn send(platform: &TestPlatform, entries: impl IntoIterator<Item = Value>) -> Reply {
    platform.staff().post(ENTRIES, json!({"entries": Value::from_iter(entries)})).await
}

/// How many entries were accepted, and how many were duplicates.
pub async fn append(
    platform: &TestPlatform,
    entries: impl IntoIterator<Item = Value>,
) -> (i64, i64) {
    let counts = send(platform, entries).await.expect(200);
    (counts["accepted"].as_i64().unwrap(), counts["duplicates"].as_i64().unwrap())
}

/// Every page of a query, such as `limit=2`, joined.
async fn read_log(client: &Client, query: &str) -> Vec<Value> {
    let pages = pages(client, &format!("{LOG}?{query}")).await;
    for page in &pages {
        assert_eq!(page["has_more"], page["next_cursor"].is_string());
    }
    pages.iter().flat_map(|page| page["data"].as_array().unwrap().clone()).collect()
}

/// `path` has a `?`.
pub async fn pages(client: &Client, path: &str) -> Vec<Value> {
    let mut pages = vec![client.get(path).await.expect(200)];
    while let Some(cursor) = pages.last().unwrap()["next_cursor"].as_str() {
        let joint = if path.ends_with('?') { "" } else { "&" };
        pages.push(client.get(format!("{path}{joint}cursor={cursor}")).await.expect(200));
    }
    pages
}

fn targets(entries: &[Value]) -> Vec<&str> {
    entries.iter().map(|entry| entry["target_resource_id"].as_str().unwrap()).collect()
}

/// The report on a chain that one call can check.
async fn verify(platform: &TestPlatform, account: &Account) -> Value {
    platform.staff().get(format!("{VERIFY}?account_id={}", account.id)).await.expect(200)
}

fn intact(entries: i64) -> Value {
    json!({"intact": true, "accounts": 1, "entries": entries, "faults": [], "next_cursor": null})
}
