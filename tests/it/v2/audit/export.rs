use driftstack_tests::{Client, Method, Value, json};

use super::{LOG, extend, listed, sequences};
use crate::audit::export::{STALLING_ENTRIES, fill};
use crate::audit::{append, blank_account, entry, platform, tamper, with};
use crate::team::{assert_invalid, text};

const HEADER: &str = "timestamp,action,actor_type,actor_account_id,actor_key_id,\
    target_resource_id,ip_address,user_agent,payload,id,sequence,hash,is_last\r\n";

/// The sequences in an export, which must be the same, and marked as whole, in both formats.
async fn exported(client: &Client, query: &str) -> Vec<i64> {
    let file = client.get(format!("{LOG}/export?{query}")).await.expect(200);
    let sequences = sequences(file["items"].as_array().unwrap());
    assert_eq!(file["row_count"], sequences.len());

    let csv = client.get(format!("{LOG}/export?format=csv&{query}")).await.text();
    let rows = csv.strip_prefix(HEADER).unwrap().lines().map(|row| {
        let cells: Vec<_> = row.rsplitn(4, ',').collect();
        (cells[2].parse::<i64>().unwrap(), cells[0] == "true")
    });
    assert!(rows.eq(sequences.iter().map(|n| (*n, Some(n) == sequences.last()))), "{query}");
    sequences
}

#[tokio::test]
async fn an_export_has_the_lists_entries_in_the_order_of_the_chain() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    assert!(exported(&ada, "").await.is_empty());
    extend(&platform, &ada, 1..=2).await;
    let late = json!({"timestamp": "2026-01-01T00:00:00Z", "user_agent": "=a,\"b\""});
    append(&platform, [with(entry(&ada, "late"), late)]).await;

    let mut entries = listed(&ada, "").await;
    entries.sort_by_key(|entry| entry["sequence"].as_i64());
    let export = ada.get(format!("{LOG}/export")).await;
    assert!(export.header("content-disposition").ends_with("2026-05-09.json\""));
    assert_eq!(
        export.expect(200),
        json!({
            "generated_at": "2026-05-09T12:00:00.000Z", "account_id": ada.id, "items": entries,
            "row_count": 3,
        })
    );
    let csv = ada.get(format!("{LOG}/export?format=csv&to=2026-01")).await;
    assert_eq!(csv.header("content-type"), "text/csv; charset=utf-8");
    let [id, hash] = ["id", "hash"].map(|field| text(&entries[2][field]));
    let row = r#"2026-01-01T00:00:00.000Z,report.shared,system,,,late,,"'=a,""b""","#;
    assert_eq!(csv.text(), format!("{HEADER}{row},{id},3,{hash},true\r\n"));

    let member = platform.member_of(&ada, "bob@example.com", "member").await.acting_as(&ada);
    let seen = member.get(format!("{LOG}/export")).await.expect(200);
    assert_eq!(seen["items"][2]["user_agent"], Value::Null);
}

#[tokio::test]
async fn an_export_has_no_ceiling_and_takes_a_range() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    fill(&platform, &ada, 21_000, 0).await;
    assert!(exported(&ada, "after_sequence=10900").await.into_iter().eq(10_901..=21_000));
    assert!(exported(&ada, "after_sequence=21000").await.is_empty());
    // `fill` puts seven entries in each second.
    for (query, expected) in [
        ("to=2026-01-01T00:00:00Z", 1..=6),
        ("from=2026-01-01T00:49:00Z&to=2026-01-01T00:49:01Z", 20_580..=20_593),
        ("from=2026-01-01T00:47:37Z&to=2026-01-01T00:47:37Z", 19_999..=20_005),
    ] {
        assert_eq!(exported(&ada, query).await, Vec::from_iter(expected));
    }
    assert_invalid(ada.get(format!("{LOG}/export?after_sequence=21001")).await, "after_sequence");
    assert_invalid(ada.get(format!("{LOG}/export?from=2026-02&to=2026-01")).await, "from");

    let far = "UPDATE entries SET position = 9223372036854775807 WHERE position = 21000";
    tamper(&platform, &ada, far).await;
    assert_eq!(exported(&ada, "after_sequence=20998").await, [20_999, i64::MAX]);
}

#[tokio::test]
async fn an_export_that_breaks_off_shows_it_in_the_transfer_and_in_the_file() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    fill(&platform, &ada, STALLING_ENTRIES, 16_000).await;
    let request = ada.request(Method::GET, format!("{LOG}/export?format=csv"));
    let mut download = request.send().await.unwrap();
    let mut file = download.chunk().await.unwrap().unwrap().to_vec();

    // Only an export that reads as it sends can still need the table.
    tamper(&platform, &ada, "ALTER TABLE entries RENAME TO elsewhere").await;
    let ending = loop {
        match download.chunk().await {
            Ok(Some(chunk)) => file.extend_from_slice(&chunk),
            ending => break ending,
        }
    };
    assert!(ending.is_err_and(|error| !error.is_timeout()));
    let file = String::from_utf8(file).unwrap();
    assert!(file.starts_with(HEADER) && !file.contains(",true\r\n"));
}
