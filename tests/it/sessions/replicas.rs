//! Several replicas, and a shared WebDriver server.

use std::path::Path;

use driftstack_local::Chromedriver;
use driftstack_tests::{Authority, TestPlatform, eventually, json};

use super::{Replica, SETTINGS, Session, Site, assert_usage, browser_turn};

#[tokio::test]
async fn any_replica_serves_a_session_on_a_shared_webdriver_server_over_mutual_tls() {
    let (_turn, site) = (browser_turn().await, Site::start().await);
    let shared = Chromedriver::start(Path::new("chromedriver")).await.unwrap().unwrap();
    // The platform cannot know who runs a remote browser, so root must say so itself.
    let arguments = if rustix::process::geteuid().is_root() { "'--no-sandbox'" } else { "" };
    let (url, authority) = (shared.url(), Authority::generate());
    let tls = authority.service_tls();
    let platform = TestPlatform::with_settings(&format!(
        "{SETTINGS}{tls}sessions.webdriver_url = '{url}'
         sessions.browser_args = [{arguments}]"
    ))
    .await;
    let (owner, replica) =
        (platform.account("ada@example.com").await, Replica::start(&platform).await);
    let session = Session::create(&owner, json!({})).await;
    let elsewhere = session.through(&replica.with_key(&owner.key));

    let page = site.page("<title>Shared</title>");
    for _ in 0..2 {
        let once = elsewhere.through(&elsewhere.client.header("idempotency-key", "open-1"));
        once.navigate(&page).await.expect(200);
    }
    assert_eq!(site.requests_for("/0").len(), 1);
    assert_eq!(session.state().await["title"], "Shared");
    let problem = elsewhere.navigate(&url).await.problem(422, "navigation_failed");
    assert!(problem["detail"].as_str().unwrap().contains("not allowed"), "{problem}");
    assert_usage(&owner, json!({"navigates": 1})).await;

    let sessions = async || {
        let client = reqwest::Client::builder().no_proxy().build().unwrap();
        let answer = client.get(format!("{url}sessions")).send().await.unwrap();
        answer.json::<serde_json::Value>().await.unwrap()["value"].as_array().unwrap().len()
    };
    assert_eq!(sessions().await, 1);
    elsewhere.destroy().await;
    eventually(async || (sessions().await == 0).then_some(())).await;
}
