use driftstack_tests::{Client, Value, json};

use super::{LOG, extend, listed};
use crate::audit::{blank_account, pages, platform, tamper};
use crate::team::{assert_invalid, column, text};

async fn verify(client: &Client, query: &str) -> Value {
    client.get(format!("{LOG}/verify?{query}")).await.expect(200)
}

/// The query that asks for a head, or an entry, to be still there.
fn holding(head: &Value) -> String {
    format!("earlier_sequence={}&earlier_hash={}", head["sequence"], text(&head["hash"]))
}

#[track_caller]
fn fault(report: &Value) -> (&str, i64) {
    assert_eq!((&report["status"], &report["head"]), (&json!("broken"), &Value::Null), "{report}");
    let sequence = report["fault"]["sequence"].as_i64().unwrap();
    assert_eq!(report["verified_entries"], sequence - 1);
    (text(&report["fault"]["kind"]), sequence)
}

#[tokio::test]
async fn an_intact_chain_gives_its_head_and_holds_every_earlier_one() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    let intact = |entries: i64, head: Value| {
        json!({
            "status": "intact", "verified_entries": entries, "head": head, "fault": null,
            "next_cursor": null,
        })
    };
    assert_eq!(verify(&ada, "").await, intact(0, Value::Null));
    extend(&platform, &ada, 1..=4).await;
    let entries = listed(&ada, "").await;
    let last = entries.iter().find(|entry| entry["sequence"] == 4).unwrap();
    let whole = intact(4, json!({"sequence": 4, "hash": last["hash"]}));
    assert_eq!(verify(&ada, "").await, whole);
    for entry in &entries {
        assert_eq!(verify(&ada, &holding(entry)).await, whole);
    }

    let hash = text(&last["hash"]);
    let shouted = format!("earlier_sequence=4&earlier_hash=+{}%0A", hash.to_uppercase());
    assert_eq!(verify(&ada, &shouted).await, whole);
    let as_the_head_names_them = format!("sequence=9999&hash={hash}");
    assert_eq!(verify(&ada, &as_the_head_names_them).await["status"], "broken");
    for (query, field) in [
        ("earlier_sequence=4".to_owned(), "earlier_hash"),
        (format!("earlier_hash={hash}"), "earlier_sequence"),
        (format!("earlier_sequence=4&earlier_hash={}", &hash[1..]), "earlier_hash"),
    ] {
        assert_invalid(ada.get(format!("{LOG}/verify?{query}")).await, field);
    }
}

#[tokio::test]
async fn tampering_is_named_with_its_place() {
    let platform = platform().await;
    let cases = [
        ("UPDATE entries SET action = 'other' WHERE {own} AND position = 2", ("edited", 2)),
        ("DELETE FROM entries WHERE {own} AND position = 3", ("missing", 3)),
        ("DELETE FROM entries WHERE {own} AND position > 3", ("missing", 4)),
        ("DELETE FROM heads WHERE {own}", ("missing", 6)),
        ("TRUNCATE entries", ("missing", 1)),
    ];
    for (case, (statement, expected)) in cases.into_iter().enumerate() {
        let ada = blank_account(&platform, &format!("ada{case}@example.com")).await;
        extend(&platform, &ada, 1..=5).await;
        tamper(&platform, &ada, statement).await;
        assert_eq!(fault(&verify(&ada, "").await), expected, "{statement}");
    }
}

#[tokio::test]
async fn a_rollback_shows_against_an_earlier_head_even_once_the_log_has_grown_again() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    extend(&platform, &ada, 1..=3).await;
    tamper(&platform, &ada, "CREATE TABLE saved AS SELECT * FROM heads").await;
    extend(&platform, &ada, 4..=5).await;
    let kept = holding(&verify(&ada, "").await["head"]);

    let rollback = "DELETE FROM entries WHERE position > 3;
        DELETE FROM heads; INSERT INTO heads SELECT * FROM saved";
    tamper(&platform, &ada, rollback).await;
    assert_eq!(verify(&ada, "").await["status"], "intact");
    assert_eq!(fault(&verify(&ada, &kept).await), ("missing", 4));

    extend(&platform, &ada, 6..=9).await;
    assert_eq!(fault(&verify(&ada, &kept).await), ("edited", 5));

    tamper(&platform, &ada, "TRUNCATE entries, heads").await;
    assert_eq!(fault(&verify(&ada, &kept).await), ("missing", 1));
}

#[tokio::test]
async fn a_long_chain_takes_several_calls_whose_cursor_keeps_the_earlier_head() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    for numbers in [1..=5000, 5001..=10_020] {
        extend(&platform, &ada, numbers).await;
    }
    let calls = json!(pages(&ada, &format!("{LOG}/verify?")).await);
    assert_eq!(column(&calls, "status"), json!(["incomplete", "intact"]));
    assert_eq!(column(&calls, "verified_entries"), json!([10_000, 10_020]));
    assert_eq!(calls[0]["head"], Value::Null);

    let wrong = holding(&json!({"sequence": 10_010, "hash": calls[1]["head"]["hash"]}));
    let cursor = format!("cursor={}", text(&verify(&ada, &wrong).await["next_cursor"]));
    for query in [cursor.clone(), format!("{cursor}&{wrong}")] {
        assert_eq!(fault(&verify(&ada, &query).await), ("edited", 10_010));
    }

    let bob = platform.account("bob@example.com").await;
    for (client, query) in [
        (&ada, format!("cursor={}&{wrong}", text(&calls[0]["next_cursor"]))),
        (&ada, cursor.replacen("=A", "=B", 1)),
        (&bob, cursor.clone()),
    ] {
        client.get(format!("{LOG}/verify?{query}")).await.problem(400, "bad_request");
    }
}
