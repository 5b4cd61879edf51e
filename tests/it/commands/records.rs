//! `driftstack admin usage record`, `audit record` and `events record`, with files as people save them.

use std::fs::{self, File};

use driftstack_tests::programs::{Ended, Process};
use driftstack_tests::{Account, TestPlatform, Value, json};
use tempfile::NamedTempFile;

use super::admin_on;

fn event(account: &Account, id: impl ToString) -> Value {
    json!({"id": id.to_string(), "account_id": account.id, "meter": "navigate", "quantity": 1})
}

fn lines(records: &[Value]) -> String {
    records.iter().map(|record| format!("{record}\n")).collect()
}

async fn record(platform: &TestPlatform, group: &str, bytes: impl AsRef<[u8]>) -> Ended {
    let file = NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    Process::run(admin_on(platform, &format!("{group} record --json")).arg(file.path())).await
}

async fn navigates(account: &Account) -> Value {
    account.get("/v1/usage").await.expect(200)["totals"]["navigate"].clone()
}

#[tokio::test]
async fn every_layout_and_encoding_holds_the_same_events() {
    let platform = TestPlatform::start().await;
    let ada = platform.account("ada@example.com").await;
    let events = [event(&ada, "café"), event(&ada, "🚀")];
    let first = record(&platform, "usage", lines(&events)).await.json();
    assert_eq!(first, json!({"accepted": 2, "duplicates": 0}));

    let windows = format!("\u{feff}{:#}", json!(events)).replace('\n', "\r\n");
    let repeated = json!({"accepted": 0, "duplicates": 2});
    for bytes in [
        json!({"events": events}).to_string().into_bytes(),
        format!("\u{feff}{}\r\n\r\n\u{feff}{}", events[0], events[1]).into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.into_bytes(),
    ] {
        assert_eq!(record(&platform, "usage", bytes).await.json(), repeated);
    }
    let file = NamedTempFile::new().unwrap();
    fs::write(&file, lines(&events)).unwrap();
    for arguments in ["usage record --json", "usage record --json -"] {
        let mut piped = admin_on(&platform, arguments);
        assert_eq!(Process::run(piped.stdin(File::open(&file).unwrap())).await.json(), repeated);
    }
    assert_eq!(navigates(&ada).await, 2);
}

#[tokio::test]
async fn a_faulty_file_stores_nothing_and_says_why() {
    let platform = TestPlatform::start().await;
    let ada = platform.account("ada@example.com").await;
    let good = lines(&[event(&ada, 1)]);
    record(&platform, "usage", format!("{good}{{\"id\": ")).await.failure("line 2");
    record(&platform, "usage", b"{\"id\": \"caf\xe9\"}").await.failure("save it as UTF-8");
    record(&platform, "usage", "").await.failure("it is empty");
    let unknown = good.replace("navigate", "teleport");
    record(&platform, "usage", format!("{good}\n{unknown}")).await.failure("Line 3: `meter`");
    Process::run(&mut admin_on(&platform, "usage record absent.json")).await.failure("absent.json");
    assert_eq!(navigates(&ada).await, 0);
}

#[tokio::test]
async fn a_large_file_goes_in_batches_and_can_be_sent_again_once_mended() {
    let platform = TestPlatform::start().await;
    let ada = platform.account("ada@example.com").await;
    let mut events: Vec<_> = (0..10_005).map(|id| event(&ada, id)).collect();
    events[10_002]["quantity"] = json!(-1);
    let refused = record(&platform, "usage", lines(&events)).await;
    refused.failure("only the first 10000 events").failure("Line 10003: `quantity`");

    events[10_002]["quantity"] = json!(1);
    let counts = record(&platform, "usage", lines(&events)).await.json();
    assert_eq!(counts, json!({"accepted": 5, "duplicates": 10_000}));
    assert_eq!(navigates(&ada).await, 10_005);
}

#[tokio::test]
async fn audit_entries_come_from_a_file_too() {
    let platform = TestPlatform::start().await;
    let ada = platform.account("ada@example.com").await;
    let entry = json!({"id": "r1", "account_id": ada.id, "action": "report.shared"});
    let counts = record(&platform, "audit", json!({"entries": [entry, entry]}).to_string()).await;
    assert_eq!(counts.json(), json!({"accepted": 1, "duplicates": 1}));
    let log = ada.get("/v1/account/audit-log").await.expect(200);
    assert_eq!(log["data"][0]["action"], "report.shared");
}

#[tokio::test]
async fn events_come_from_flags_or_a_file() {
    let platform = TestPlatform::with_settings("events.extra_types = ['report.ready']").await;
    let ada = platform.account("ada@example.com").await;
    let flags =
        r#"events record --account ada@example.com --type report.ready --id 1 --data {"n":1}"#;
    Process::run(&mut admin_on(&platform, flags)).await.success();
    let events =
        ["1", "2"].map(|id| json!({"id": id, "account_id": ada.id, "type": "report.ready"}));
    let counts = record(&platform, "events", lines(&events)).await.json();
    assert_eq!(counts, json!({"accepted": 1, "duplicates": 1}));
    assert_eq!(ada.get("/v1/notifications").await.expect(200)["items"][1]["data"], json!({"n": 1}));
    let undeclared = lines(&events).replace("ready", "lost");
    record(&platform, "events", undeclared).await.failure("Line 1: `type`");
}
