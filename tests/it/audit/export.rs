use std::collections::HashSet;

use driftstack_tests::{Account, Method, TestPlatform, json};

use super::{
    LOG, NOW, append, blank_account, entry, platform, platform_with, read_log, tamper, with,
};

const EXPORT: &str = "/v1/account/audit-log/export";
const TRUNCATED: &str = "x-driftstack-export-truncated";
const CSV_HEADER: &str = "timestamp,action,actor_type,actor_account_id,actor_key_id,\
                          target_resource_id,ip_address,user_agent,payload\r\n";

#[tokio::test]
async fn a_json_export_holds_the_entries_byte_for_byte_as_the_list_does() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    let payload = json!({"payload": {"z": 1e-7, "a": ["=1+1", "é\u{2028}🦀", 5_000_000_000u64]}});
    append(&platform, [with(entry(&ada, "=a"), payload), entry(&ada, "b")]).await;

    let export = ada.get(EXPORT).await;
    assert_eq!(export.header("content-type"), "application/json; charset=utf-8");
    assert_eq!(
        export.header("content-disposition"),
        "attachment; filename=\"driftstack-audit-log-2026-05-09.json\""
    );
    assert_eq!(export.header(TRUNCATED), "false");
    assert_eq!(
        export.expect(200),
        json!({
            "generated_at": NOW,
            "account_id": ada.id,
            "row_count": 2,
            "truncated": false,
            "data": read_log(&ada, "").await,
        })
    );
    let data = |text: String| text[text.find('[').unwrap()..=text.rfind(']').unwrap()].to_owned();
    assert_eq!(data(export.text()), data(ada.get(LOG).await.text()));
}

#[tokio::test]
async fn an_empty_log_exports_as_a_whole_file() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    let export = ada.get(EXPORT).await.expect(200);
    assert_eq!([&export["row_count"], &export["data"]], [&json!(0), &json!([])]);
    assert_eq!(ada.get(format!("{EXPORT}?format=csv")).await.text(), CSV_HEADER);
}

#[tokio::test]
async fn a_csv_export_quotes_text_and_defuses_formulas() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    let risky = json!({
        "action": "=cmd()",
        "actor_key_id": "+1",
        "target_resource_id": "-1,\"2\"\n3",
        "ip_address": "@home",
        "user_agent": "\tcafé",
        "payload": {"a": "=b"},
    });
    let older = json!({"timestamp": "2026-05-01T00:00:00Z", "user_agent": "\rx"});
    append(&platform, [with(entry(&ada, "a"), risky), with(entry(&ada, "a=b"), older)]).await;

    let export = ada.get(format!("{EXPORT}?format=csv")).await;
    assert_eq!(export.header("content-type"), "text/csv; charset=utf-8");
    assert!(export.header("content-disposition").ends_with("2026-05-09.csv\""));
    let rows = [
        CSV_HEADER,
        "2026-05-09T12:00:00.000Z,'=cmd(),system,,'+1,\"'-1,\"\"2\"\"\n3\",'@home,'\tcafé,",
        "\"{\"\"a\"\":\"\"=b\"\"}\"\r\n",
        "2026-05-01T00:00:00.000Z,report.shared,system,,,a=b,,\"'\rx\",\r\n",
    ];
    assert_eq!(export.text(), rows.concat());
}

#[tokio::test]
async fn a_large_export_has_the_newest_ten_thousand_and_says_if_there_are_more() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    fill(&platform, &ada, 10_000, 300).await;

    let whole = ada.get(EXPORT).await;
    assert!(whole.body.len() > 4 << 20);
    assert_eq!(whole.header(TRUNCATED), "false");
    let whole = whole.expect(200);
    let ids = whole["data"].as_array().unwrap().iter().map(|entry| &entry["id"]);
    assert_eq!((ids.collect::<HashSet<_>>().len(), &whole["row_count"]), (10_000, &json!(10_000)));

    let oldest = with(entry(&ada, "oldest"), json!({"timestamp": "2001-01-01T00:00:00Z"}));
    append(&platform, [oldest]).await;
    let cut = ada.get(EXPORT).await;
    assert_eq!(cut.header(TRUNCATED), "true");
    assert!(cut.expect(200) == with(whole, json!({"truncated": true})));
    let csv = ada.get(format!("{EXPORT}?format=csv")).await;
    assert_eq!((csv.header(TRUNCATED), csv.text().lines().count()), ("true", 10_001));
}

#[tokio::test]
async fn a_slow_reader_holds_no_connection_and_gets_the_log_as_it_was() {
    let platform = platform_with("database.max_connections = 1").await;
    let ada = blank_account(&platform, "ada@example.com").await;
    let mut download = stalled_download(&platform, &ada).await;

    // Its time places it among the entries that are still to be read.
    let late = with(entry(&ada, "late"), json!({"timestamp": "2026-01-01T00:00:02Z"}));
    assert_eq!(append(&platform, [late]).await, (1, 0));

    let mut file = Vec::new();
    while let Some(chunk) = download.chunk().await.unwrap() {
        file.extend_from_slice(&chunk);
    }
    let file = String::from_utf8(file).unwrap();
    assert_eq!(file.lines().count(), 1 + STALLING_ENTRIES);
    assert!(!file.contains("late"));
}

#[tokio::test]
async fn an_export_that_the_database_fails_does_not_end_cleanly() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    let mut download = stalled_download(&platform, &ada).await;
    tamper(&platform, &ada, "ALTER TABLE entries RENAME TO elsewhere").await;

    let ending = loop {
        match download.chunk().await {
            Ok(Some(_)) => {}
            ending => break ending,
        }
    };
    assert!(ending.is_err_and(|error| !error.is_timeout()));
    ada.get(EXPORT).await.problem(500, "internal");
}

/// Enough large entries to overflow every buffer between the service and the client.
pub const STALLING_ENTRIES: usize = 3000;

/// A CSV export that has begun, and cannot end before it is read.
async fn stalled_download(platform: &TestPlatform, account: &Account) -> reqwest::Response {
    fill(platform, account, STALLING_ENTRIES, 16_000).await;
    let request = account.request(Method::GET, format!("{EXPORT}?format=csv"));
    request.send().await.unwrap().error_for_status().unwrap()
}

/// Writes unsigned entries straight into an empty log, seven to each second.
pub async fn fill(platform: &TestPlatform, account: &Account, count: usize, payload_bytes: usize) {
    let sql = format!(
        "INSERT INTO entries (account_id, id, position, occurred_at, actor_type, action, payload, mac)
         SELECT {{account}}, gen_random_uuid(), n,
                '2026-01-01Z'::timestamptz + n / 7 * interval '1 second', 'system', 'filler',
                json_build_object('text', repeat('x', {payload_bytes})), ''
         FROM generate_series(1, {count}) AS n"
    );
    tamper(platform, account, &sql).await;
}
