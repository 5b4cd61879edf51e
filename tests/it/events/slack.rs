//! Slack, against a stand-in that can fail on demand. `tests/interop` has the emulator.

use driftstack_tests::{Account, Receiver, Value, eventually, json};

use super::{NO_TIMEOUT, READY, audited, platform_path, publish, start};

const TOKEN: &str = "xoxb-s3cret";

/// Gives the connection's path.
async fn connect(account: &Account, slack: &Receiver, events: Value) -> String {
    let new = json!({
        "name": slack.url(), "kind": "messaging", "provider": "slack",
        "settings": {"api_url": format!("{}/api/", slack.url()), "channel": "soc", "events": events},
        "credentials": {"token": TOKEN},
    });
    let made = account.post(platform_path(account, "integrations"), new).await.expect(200);
    platform_path(account, &format!("integrations/{}", made["id"].as_str().unwrap()))
}

#[tokio::test]
async fn a_test_reports_each_failure_and_is_kept_until_the_connection_changes() {
    let (_platform, ada) = start("").await;
    let slack = Receiver::start().await;
    let path = connect(&ada, &slack, json!(null)).await;
    let last_test = async || {
        ada.get(platform_path(&ada, "integrations")).await.json()["items"][0]["last_test"].take()
    };
    for (status, answer, code) in [
        (200, json!({"ok": true}), None),
        (200, json!({"ok": false, "error": "channel_not_found"}), Some("provider_error")),
        (200, json!({"ok": false, "error": "invalid_auth"}), Some("provider_auth_failed")),
        (200, json!("a sign-in page"), Some("provider_error")),
        (429, json!({}), Some("provider_rate_limited")),
        (302, json!({}), Some("provider_error")),
        (500, json!({"error": format!("bad token {TOKEN}")}), Some("provider_error")),
    ] {
        slack.answer(status, answer.to_string());
        let result = ada.post(format!("{path}/test"), json!({})).await.expect(200);
        assert_eq!(
            (&result["ok"], result["error"]["code"].as_str()),
            (&json!(code.is_none()), code)
        );
        assert!(!result.to_string().contains(TOKEN));
        assert_eq!(last_test().await, result);
    }
    for sent in slack.received() {
        assert_eq!(sent.path, "/api/chat.postMessage");
        assert_eq!(sent.header("authorization"), format!("Bearer {TOKEN}"));
    }
    ada.patch(&path, json!({"credentials": {"token": "another"}})).await.expect(200);
    assert_eq!(last_test().await, json!(null));

    let settings = json!({"api_url": format!("{}/api/", slack.url()), "channel": "ops"});
    ada.patch(&path, json!({"name": slack.url(), "settings": settings})).await.expect(200);
    let updates = audited(&ada, "integration.updated", 2).await;
    assert_eq!(updates[0]["changes"], json!({"settings.channel": {"from": "soc", "to": "ops"}}));
    assert_eq!(updates[0]["changed"], json!(["settings"]));
    assert_eq!(updates[1]["changed_credentials"], json!(["token"]));
}

#[tokio::test]
async fn feedback_is_posted_escaped_and_retried_while_slack_says_not_ok() {
    let (platform, ada) = start("webhooks.retry_seconds = [0, 0]").await;
    let slack = Receiver::start().await;
    connect(&ada, &slack, json!(null)).await;
    slack.answer(200, r#"{"ok": false, "error": "internal_error"}"#);
    publish(&platform.staff(), &ada, 0..1).await;
    let report = json!({"kind": "bug", "title": "<!channel> R&D", "description": "…"});
    ada.post(platform_path(&ada, "feedback-reports"), report).await.expect(200);
    for sent in slack.wait_for(3).await {
        let text = sent.json()["text"].as_str().unwrap().to_owned();
        assert!(text.starts_with("`feedback.created`\n"), "{text}");
        assert!(text.ends_with("\ntitle: &lt;!channel&gt; R&amp;D"), "{text}");
    }
}

#[tokio::test]
async fn a_stalled_channel_holds_up_no_other_and_gets_nothing_more_once_deleted() {
    let (platform, ada) = start(NO_TIMEOUT).await;
    let (stalled, healthy) = (Receiver::start().await, Receiver::start().await);
    stalled.hold_after(0);
    healthy.answer(200, r#"{"ok": true}"#);
    stalled.answer(200, r#"{"ok": true}"#);
    let path = connect(&ada, &stalled, json!([READY])).await;
    connect(&ada, &healthy, json!([READY])).await;
    publish(&platform.staff(), &ada, 0..50).await;
    healthy.wait_for(50).await;

    stalled.wait_for(8).await;
    ada.delete(&path).await.expect(204);
    stalled.release();
    let sql = platform.sql("integration").await;
    let unfinished = || sqlx::query("SELECT FROM deliveries WHERE due_at IS NOT NULL");
    eventually(async || unfinished().fetch_all(&sql).await.unwrap().is_empty().then_some(())).await;
    assert_eq!(stalled.received().len(), 8);
}
