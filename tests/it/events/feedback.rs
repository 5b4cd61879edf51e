//! Feedback reports.

use driftstack_tests::json;

use super::{Hook, each, platform_path, refused, start};

#[tokio::test]
async fn a_report_is_stored_listed_and_announced() {
    let (platform, ada) = start("").await;
    let bob = platform.member_of(&ada, "bob@example.com", "admin").await;
    let hook = Hook::new(&ada, &["feedback.created"]).await;
    let path = platform_path(&ada, "feedback-reports");
    let links = json!([{"name": "Log", "url": format!("{}/log.txt", hook.receiver.url())}]);
    let new = json!({"kind": "feature_request", "title": " Dark mode ", "description": "a\nb", "attachments": links});
    let report = bob.acting_as(&ada).post(&path, new).await.expect(200);
    assert_eq!((&report["title"], &report["status"]), (&json!("Dark mode"), &json!("open")));
    assert_eq!((&report["attachments"], &report["created_by"]), (&links, &json!(bob.id)));

    let data = hook.receiver.wait_for(1).await[0].json()["data"].take();
    assert_eq!((&data["feedback_id"], &data["organization_id"]), (&report["id"], &json!(ada.id)));

    ada.post(&path, json!({"kind": "bug", "title": "Slow", "description": "Very."}))
        .await
        .expect(200);
    let list = async |query| ada.get(format!("{path}?{query}")).await.expect(200);
    assert_eq!(each(&list("status=open").await["items"], "title"), ["Slow", "Dark mode"]);
    assert_eq!(list("status=closed").await["total"], 0);
    let page = json!({"items": [report], "total": 1, "limit": 50, "offset": 0});
    assert_eq!(list("kind=feature_request").await, page);
    assert_eq!(each(&list("sort=title&order=asc&offset=1").await["items"], "title"), ["Slow"]);
}

#[tokio::test]
async fn a_bad_report_is_refused_by_field() {
    let (_platform, ada) = start("").await;
    for (field, value, cause) in [
        ("kind", json!("rant"), "`kind`"),
        ("title", json!(" "), "`title`"),
        ("attachments", json!([{"name": "a", "url": "javascript:1"}]), "`attachments[0].url`"),
    ] {
        let mut new = json!({"kind": "bug", "title": "Slow", "description": "Very."});
        new[field] = value;
        refused(ada.post(platform_path(&ada, "feedback-reports"), new).await, 400, cause);
    }
}
