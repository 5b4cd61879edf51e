//! A cursor keeps its place while the list changes.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use driftstack_tests::{Reply, Value, json};

use super::stock::Stock;
use crate::git::rule;

const INTEGRATIONS: &str = "/platform/organizations/{}/integrations";

/// One field of each item in a page, and the page's cursor as a parameter.
async fn page(stock: &Stock, address: &str, field: &str) -> (Value, String) {
    let page = get(stock, address).await.expect(200);
    let values = page["items"].as_array().unwrap().iter().map(|item| item[field].clone());
    (values.collect(), format!("&cursor={}", page["next_cursor"].as_str().unwrap_or_default()))
}

async fn get(stock: &Stock, address: &str) -> Reply {
    stock.owner.get(stock.fill(&format!("/v2{address}"))).await
}

async fn connect(stock: &mut Stock, name: &str) -> Value {
    let mut integration = stock.forge.integration("git");
    integration["name"] = name.into();
    stock.create("v2", INTEGRATIONS, integration).await
}

#[tokio::test]
async fn rows_that_come_and_go_between_pages_cause_no_repeat_or_gap() {
    let mut stock = Stock::empty().await;
    let last_listed = connect(&mut stock, "d").await;
    for name in ["f", "c", "e"] {
        connect(&mut stock, name).await;
    }
    let list = format!("{INTEGRATIONS}?sort=name&order=asc&limit=2");
    let (names, cursor) = page(&stock, &list, "name").await;
    assert_eq!(names, json!(["c", "d"]));

    let path = stock.fill(&format!("/v1{INTEGRATIONS}/{}", last_listed.as_str().unwrap()));
    assert!(stock.owner.delete(path).await.status < 300);
    assert_eq!(page(&stock, &format!("{list}{cursor}"), "name").await.0, json!(["e", "f"]));
    for name in ["a", "b"] {
        connect(&mut stock, name).await;
    }
    assert_eq!(page(&stock, &format!("{list}{cursor}"), "name").await.0, json!(["e", "f"]));
}

#[tokio::test]
async fn the_longest_title_fits_in_a_cursor_and_an_altered_cursor_is_refused() {
    let mut stock = Stock::empty().await;
    let reports = "/platform/organizations/{}/feedback-reports";
    for _ in 0..2 {
        let report = json!({"kind": "bug", "title": "😀".repeat(200), "description": "Long."});
        stock.create("v2", reports, report).await;
    }
    let list = format!("{reports}?sort=title&limit=1");
    let (first, cursor) = page(&stock, &list, "id").await;
    let second = page(&stock, &format!("{list}{cursor}"), "id").await.0;
    assert!(second[0].is_string() && first != second);

    let id = uuid::Uuid::nil().to_string();
    for (sort, key) in [
        ("title", json!([7, id])),
        ("title", json!(["\0", id])),
        ("title", json!(["a", "b"])),
        ("created_at", json!(["a", id])),
        ("created_at", json!([i64::MIN, id])),
    ] {
        let cursor = BASE64_URL_SAFE_NO_PAD.encode(json!([sort, true, key]).to_string());
        get(&stock, &format!("{reports}?sort={sort}&cursor={cursor}"))
            .await
            .problem(400, "bad_request");
    }
}

#[tokio::test]
async fn commits_go_on_past_a_push_and_not_past_a_rewrite() {
    let mut stock = Stock::empty().await;
    stock.bind("v2").await;
    let root = stock.repository.head("main");
    let commit = |text: &str| stock.repository.commit("main", &[("README.md", text)]);
    let (second, third) = (commit("second"), commit("third"));
    let list = "/platform/organizations/{}/git-bindings/{}/commits?limit=2";
    let (commits, cursor) = page(&stock, list, "sha").await;
    assert_eq!(commits, json!([third, second]));

    commit("fourth");
    assert_eq!(page(&stock, &format!("{list}{cursor}"), "sha").await.0, json!([root]));
    stock.repository.git(&["update-ref", "refs/heads/main", &second]);
    let problem = get(&stock, &format!("{list}{cursor}")).await.problem(400, "bad_request");
    assert!(problem["detail"].as_str().unwrap().contains("no longer has"), "{problem}");
}

#[tokio::test]
async fn rules_keep_their_place_while_their_file_is_edited() {
    let mut stock = Stock::empty().await;
    stock.create("v2", "/platform/projects", json!({"name": "Detections"})).await;
    let id = stock.create("v2", "/platform/projects/{}/workspaces", json!({"name": "draft"})).await;
    let save = async |ids: &[u32]| {
        let file = |path, content| json!({"kind": "rules", "path": path, "content": content});
        let content: String = ids.iter().map(|id| rule(*id, "a rule")).collect();
        let files = json!({"put_files": [file("a.xml", content), file("b.xml", rule(9, "last"))]});
        stock
            .owner
            .patch(stock.fill("/v2/platform/projects/{}/workspaces/{}"), files)
            .await
            .expect(200);
    };
    save(&[1, 2, 3, 4]).await;
    let list =
        format!("/platform/projects/{{}}/rules?limit=2&workspace_id={}", id.as_str().unwrap());
    let (ids, cursor) = page(&stock, &list, "id").await;
    assert_eq!(ids, json!([1, 2]));

    let next = format!("{list}{cursor}");
    for (edited, expected) in [
        (&[7, 8, 1, 2, 3, 4][..], json!([3, 4])),
        (&[3, 4], json!([3, 4])),
        (&[2, 4], json!([4, 9])),
        (&[], json!([9])),
    ] {
        save(edited).await;
        assert_eq!(page(&stock, &next, "id").await.0, expected, "{edited:?}");
    }
    save(&[1, 4]).await;
    get(&stock, &next).await.problem(400, "bad_request");
}

#[tokio::test]
async fn a_provider_is_read_for_the_first_page_alone() {
    let mut stock = Stock::empty().await;
    connect(&mut stock, "host").await;
    for name in ["acme/c", "acme/b"] {
        stock.forge.state().add_repository(name);
    }
    let list = format!("{INTEGRATIONS}/{{}}/repositories?limit=1");
    let (names, cursor) = page(&stock, &list, "full_name").await;
    assert_eq!(names, json!(["acme/b"]));
    let calls = stock.forge.calls("GET").len();
    let next = format!("{list}{cursor}");
    assert_eq!(page(&stock, &next, "full_name").await.0, json!(["acme/c"]));
    assert_eq!(stock.forge.calls("GET").len(), calls);

    stock.forge.state().add_repository("acme/a");
    assert_eq!(page(&stock, &list, "full_name").await.0, json!(["acme/a"]));
    assert_eq!(page(&stock, &next, "full_name").await.0, json!(["acme/c"]));
}
