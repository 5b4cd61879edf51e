//! The audit log as a chain that its account can read, check, export and follow.

mod export;
mod stream;
mod verify;

use std::ops::RangeInclusive;

use driftstack_tests::{Account, Client, TestPlatform, Value, json};

use crate::audit::{append, blank_account, entry, pages, platform, with};
use crate::team::{Key, assert_invalid, column};

const LOG: &str = "/v2/account/audit-log";

/// Newest first.
async fn listed(client: &Client, query: &str) -> Vec<Value> {
    let pages = pages(client, &format!("{LOG}?limit=200&{query}")).await;
    pages.iter().flat_map(|page| page["items"].as_array().unwrap().clone()).collect()
}

/// Appends an entry for each number, with that number as its target.
async fn extend(platform: &TestPlatform, account: &Account, numbers: RangeInclusive<i64>) {
    append(platform, numbers.map(|n| entry(account, n))).await;
}

fn sequences(entries: &[Value]) -> Vec<i64> {
    entries.iter().map(|entry| entry["sequence"].as_i64().unwrap()).collect()
}

#[tokio::test]
async fn an_entry_is_v1s_with_its_place_in_the_chain() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    let times = ["2026-05-02T23:59:59.999Z", "2026-05-03T00:00:00Z", "2026-05-01T00:00:00Z"];
    append(&platform, times.map(|at| with(entry(&ada, at), json!({"timestamp": at})))).await;

    let mut entries = listed(&ada, "").await;
    assert_eq!(sequences(&entries), [2, 1, 3]);
    for entry in entries.iter_mut().map(|entry| entry.as_object_mut().unwrap()) {
        entry.remove("sequence");
        assert_eq!(entry.remove("hash").unwrap().as_str().unwrap().len(), 64);
    }
    assert_eq!(ada.get("/v1/account/audit-log").await.expect(200)["data"], json!(entries));

    assert_eq!(sequences(&listed(&ada, "from=2026-05-02&to=2026-05-02").await), [1]);
    assert_eq!(sequences(&listed(&ada, "to=2026-05-01T02:00:00+02:00").await), [3]);
    assert_invalid(ada.get(format!("{LOG}?from=2026-05-03&to=2026-05-02")).await, "from");
    assert_invalid(ada.get(format!("{LOG}?to=May+2")).await, "to");
}

#[tokio::test]
async fn the_log_is_filtered_by_the_account_or_the_credential_that_acted() {
    let platform = platform().await;
    let ada = platform.account("ada@example.com").await;
    let bob = platform.member_of(&ada, "bob@example.com", "admin").await;
    let deploy = Key::mint(&ada, &["account_owner"]).await;
    let by_bob = Key::mint(&bob.acting_as(&ada), &["read"]).await;
    let by_deploy = Key::mint(&deploy.client, &["read"]).await;
    crate::team::audited(&platform, &ada, "api_key.minted").await;

    for (filter, key) in [
        (format!("actor_account_id={}&action=api_key.minted", bob.id), by_bob),
        (format!("actor_key_id={}", deploy.id), by_deploy),
    ] {
        let entries = json!(listed(&ada, &filter).await);
        assert_eq!(column(&entries, "target_resource_id"), json!([key.id]));
    }
    let by_address = ada.get(format!("{LOG}?actor_account_id={}", bob.email)).await;
    assert_invalid(by_address, "actor_account_id");
}
