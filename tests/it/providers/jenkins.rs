use driftstack_tests::json;

use super::forge::{Answer, Flavor, Forge, PASSWORD};
use super::{Rig, assert_says};

#[tokio::test]
async fn a_password_comes_with_a_crumb_and_its_session() {
    let (rig, forge) = (Rig::start().await, Forge::start(Flavor::Jenkins).await);
    let mut body = forge.integration("ci");
    body["credentials"]["token"] = json!(PASSWORD);
    rig.create(body).await.trigger(json!({})).await.expect(200);
    assert_eq!(forge.calls("POST").len(), 1);
}

#[tokio::test]
async fn parameters_are_sent_as_a_form_and_none_is_dropped_in_silence() {
    let (rig, forge) = (Rig::start().await, Forge::start(Flavor::Jenkins).await);
    forge.state().parameters = vec!["REF", "NOTE"];
    let ci = rig.create_with(&forge, "ci", "branch_parameter", json!("REF")).await;
    let problem = ci.trigger(json!({"inputs": {"NOET": 1}})).await.problem(422, "unprocessable");
    assert_says(&problem, "`NOET`");
    ci.trigger(json!({"inputs": {"REF": "x"}})).await.problem(400, "validation_failed");
    ci.trigger(json!({"branch": "a/b", "inputs": {"NOTE": "x&REF=y"}})).await.expect(200);
    assert_eq!(json!(forge.calls("POST")[0].form()), json!({"REF": "a/b", "NOTE": "x&REF=y"}));
}

#[tokio::test]
async fn a_branch_of_a_multibranch_job_is_encoded_twice() {
    let rig = Rig::start().await;
    let (forge, unaware) = rig.connect(Flavor::Jenkins, "ci").await;
    forge.state().multibranch = true;
    assert_says(&unaware.trigger(json!({})).await.problem(422, "unprocessable"), "`multibranch`");

    let ci = rig.create_with(&forge, "ci", "multibranch", json!(true)).await;
    let run = ci.trigger(json!({"branch": "fix/a"})).await.expect(200);
    forge.state().runs[0].status = "building";
    let read = ci.read(&run).await.expect(200);
    let build = format!("{}/job/soc/job/deploy%20rules/job/fix%252Fa/1/", forge.url());
    assert_eq!((&read["url"], &read["logs_url"]), (&json!(build), &json!(build + "console")));
}

#[tokio::test]
async fn a_trigger_that_joins_a_queued_twin_follows_the_same_build() {
    let rig = Rig::start().await;
    let (forge, ci) = rig.connect(Flavor::Jenkins, "ci").await;
    let runs = [ci.trigger(json!({})).await.expect(200), ci.trigger(json!({})).await.expect(200)];
    assert_eq!(forge.calls("POST")[1].status, 303);
    forge.state().runs[0].status = "building";
    for run in runs {
        assert_eq!(ci.read(&run).await.expect(200)["status"], "running");
    }
}

#[tokio::test]
async fn a_run_is_found_after_its_queue_item_is_forgotten() {
    let rig = Rig::start().await;
    let (forge, ci) = rig.connect(Flavor::Jenkins, "ci").await;
    let mut runs = Vec::new();
    for (place, status) in ["building", "cancelled", "cancelled"].into_iter().enumerate() {
        runs.push(ci.trigger(json!({})).await.expect(200));
        forge.state().runs[place].status = status;
    }
    assert_eq!(ci.read(&runs[1]).await.expect(200)["status"], "canceled");
    forge.state().runs.iter_mut().for_each(|run| run.unlisted = true);
    assert_eq!(ci.read(&runs[0]).await.expect(200)["status"], "running");
    assert_eq!(ci.read(&runs[1]).await.expect(200)["status"], "canceled");
    assert_says(&ci.read(&runs[2]).await.problem(422, "unprocessable"), "forgotten");
}

#[tokio::test]
async fn a_disabled_job_or_a_sign_in_page_is_not_taken_for_a_run() {
    let rig = Rig::start().await;
    let (forge, ci) = rig.connect(Flavor::Jenkins, "ci").await;
    forge.refuse_next("GET", Answer::json(200, json!({"buildable": false})));
    assert_says(&ci.trigger(json!({})).await.problem(422, "unprocessable"), "disabled");
    forge.refuse_next("POST", Answer::page(409, "not buildable"));
    ci.trigger(json!({})).await.problem(422, "unprocessable");
    forge.refuse_next("POST", Answer::text(303, "").header("location", "/login"));
    ci.trigger(json!({})).await.problem(502, "provider_error");
}
