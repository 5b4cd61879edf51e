//! `driftstack admin versions`

use driftstack_tests::programs::Process;
use driftstack_tests::{eventually, json};

use super::admin_on;

#[tokio::test]
async fn an_operator_sees_who_calls_v1_then_announces_postpones_and_withdraws_its_sunset() {
    let platform = crate::versions::start("").await;
    let ada = platform.account("ada@example.com").await;
    let run = async |arguments: &str| {
        Process::run(&mut admin_on(&platform, &format!("versions {arguments}"))).await
    };
    assert!(run("list").await.success().contains("Nothing is deprecated."));
    ada.get("/v1/whoami").await.expect(200);
    let usage = "usage --version v1 --account ada@example.com";
    let is_counted = |text: &String| text.contains(&ada.id) && text.contains("GET /v1/whoami");
    eventually(async || Some(run(usage).await.success()).filter(is_counted)).await;
    assert_eq!(run("usage --version v2 --json").await.json()["items"], json!([]));

    let announce = "announce --version v1 --guide https://example.com/v2 --json --sunset";
    run(&format!("{announce} 2031-03-31")).await.failure("90 days");
    let refusal = run(&format!("{announce} 01/07/2031")).await;
    assert!(!refusal.status.success() && refusal.stderr.contains("must be a day such as"));
    let made = run(&format!("{announce} 2031-04-01")).await.json();
    let id = made["id"].as_str().unwrap();
    run(&format!("postpone {id} --sunset 2032-01-01T12:00:00+01:00")).await.success();
    assert_eq!(ada.get("/v1/whoami").await.header("sunset"), "Thu, 01 Jan 2032 11:00:00 GMT");
    assert_eq!(
        run("list --json").await.json()["versions"][0]["sunset_at"],
        "2032-01-01T11:00:00.000Z"
    );

    run("withdraw v1").await.failure("`versions list`");
    run(&format!("withdraw {id}")).await.success();
    assert!(!run("list").await.success().contains(id));
    assert!(run("list --all").await.success().contains(id));
}
