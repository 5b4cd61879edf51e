use driftstack_tests::{Value, json};
use futures_util::future::join_all;

use super::forge::{Answer, FINISHED_AT, Flavor, Forge, STARTED_AT};
use super::{Rig, assert_says};

const FAMILIES: [Flavor; 4] = [Flavor::GitHub, Flavor::GitLab, Flavor::Gitea, Flavor::Jenkins];

/// Our status, then the provider's words for it, as `status` or `status:conclusion`.
fn statuses(flavor: Flavor) -> [(&'static str, &'static str); 5] {
    let words = match flavor {
        Flavor::GitLab => [
            "created waiting_for_resource preparing pending scheduled manual",
            "running canceling waiting_for_callback novel",
            "success",
            "failed",
            "canceled skipped",
        ],
        Flavor::Forgejo => {
            ["waiting blocked", "running novel", "success", "failure", "cancelled skipped"]
        }
        Flavor::Jenkins => [
            "queued",
            "building building:FAILURE",
            "done:SUCCESS",
            "done:FAILURE done:UNSTABLE",
            "done:ABORTED done:NOT_BUILT",
        ],
        _ => [
            "queued requested waiting pending",
            "in_progress novel",
            "completed:success completed:neutral",
            "completed:failure completed:timed_out completed:action_required completed:novel",
            "completed:cancelled completed:skipped completed:stale",
        ],
    };
    let ours = ["queued", "running", "succeeded", "failed", "canceled"];
    std::array::from_fn(|place| (ours[place], words[place]))
}

fn page(forge: &Forge, place: usize) -> Value {
    let id = forge.state().runs[place].id;
    format!("{}/runs/{id}", forge.url()).into()
}

#[tokio::test]
async fn a_run_keeps_its_id_through_every_status_of_its_provider() {
    let rig = Rig::start().await;
    let more = [Flavor::GitHubEnterprise, Flavor::OldGitea, Flavor::Forgejo];
    for flavor in FAMILIES.into_iter().chain(more) {
        let (forge, ci) = rig.connect(flavor, "ci").await;
        let run = ci.trigger(json!({})).await.expect(200);
        assert_eq!(run["status"], "queued");
        for (ours, words) in statuses(flavor) {
            for word in words.split(' ') {
                {
                    let (theirs, mut parts) = (&mut forge.state().runs[0], word.split(':'));
                    (theirs.status, theirs.conclusion) = (parts.next().unwrap(), parts.next());
                }
                let read = ci.read(&run).await.expect(200);
                let (started, ended) = (ours != "queued", !["queued", "running"].contains(&ours));
                assert_eq!(read["status"], ours, "{flavor:?} {word}");
                assert_eq!(read["external_run_id"], run["external_run_id"]);
                assert_eq!(read["started_at"], json!(started.then_some(STARTED_AT)));
                assert_eq!(read["finished_at"], json!(ended.then_some(FINISHED_AT)));
                if flavor != Flavor::Jenkins {
                    assert_eq!([&read["url"], &read["logs_url"]], [&page(&forge, 0); 2]);
                }
            }
        }
        assert_eq!(forge.state().runs.len(), 1);
    }
}

#[tokio::test]
async fn inputs_reach_each_provider_in_its_own_form_and_stay_out_of_the_log() {
    let rig = Rig::start().await;
    let inputs = json!({"count": 3, "dry": true, "note": "a&b=\"c\"\n"});
    let text = json!({"count": "3", "dry": "true", "note": inputs["note"]});
    let variables = ["count", "dry", "note"].map(|key| json!({"key": key, "value": text[key]}));
    for (flavor, field, expected) in [
        (Flavor::GitHub, "inputs", &text),
        (Flavor::Forgejo, "inputs", &text),
        (Flavor::GitLab, "variables", &json!(variables)),
        (Flavor::GitLab, "inputs", &inputs),
    ] {
        let (forge, mut ci) = rig.connect(flavor, "ci").await;
        if flavor == Flavor::GitLab {
            ci = rig.create_with(&forge, "ci", "inputs_as", json!(field)).await;
        }
        forge.state().repositories[0].branches.push(("a/b".to_owned(), false));
        ci.trigger(json!({"branch": " a/b ", "inputs": inputs})).await.expect(200);
        let sent = forge.calls("POST")[0].json();
        assert_eq!((&sent["ref"], &sent[field]), (&json!("a/b"), expected));
    }
    let log =
        rig.owner.get("/v1/account/audit-log?action=pipeline_run.triggered").await.expect(200);
    assert_eq!(log["data"][0]["payload"]["inputs"], json!(["count", "dry", "note"]));
}

#[tokio::test]
async fn a_bad_trigger_names_its_cause_and_starts_nothing() {
    let rig = Rig::start().await;
    let (forge, ci) = rig.connect(Flavor::GitHub, "ci").await;
    let many = |count| (0..count).map(|number| (format!("i{number}"), number)).collect::<Value>();
    for (body, words) in [
        (json!({"branch": ""}), "`branch`"),
        (json!({"branch": "-x"}), "`branch`"),
        (json!({"branch": "../main"}), "`branch`"),
        (json!({"inputs": {"a": null}}), "`inputs.a`"),
        (json!({"inputs": {"a": [1]}}), "`inputs.a`"),
        (json!({"inputs": {"": 1}}), "`inputs`"),
        (json!({"inputs": many(26)}), "25"),
        (json!({"inputs": many(101)}), "100"),
    ] {
        assert_says(&ci.trigger(body).await.problem(400, "validation_failed"), words);
    }
    assert!(forge.state().calls.is_empty());
    for flavor in [Flavor::GitHub, Flavor::GitLab, Flavor::Gitea] {
        let (forge, ci) = rig.connect(flavor, "ci").await;
        let problem = ci.trigger(json!({"branch": "missing"})).await.problem(422, "unprocessable");
        assert_says(&problem, "No ref found");
        assert!(forge.state().runs.is_empty());
    }
}

#[tokio::test]
async fn a_workflow_may_be_named_by_its_path_but_cannot_change_the_url() {
    let (rig, forge) = (Rig::start().await, Forge::start(Flavor::GitHub).await);
    let ci = rig.create_with(&forge, "ci", "workflow", json!(".github/workflows/deploy.yml")).await;
    ci.trigger(json!({})).await.expect(200);
    let ci = rig.create_with(&forge, "ci", "workflow", json!("../x?y")).await;
    ci.trigger(json!({})).await.problem(422, "unprocessable");
    assert!(forge.calls("POST")[1].path.ends_with("/workflows/..%2Fx%3Fy/dispatches"));
    let ci = rig.create_with(&forge, "ci", "workflow", json!("..")).await;
    ci.trigger(json!({})).await.problem(400, "validation_failed");
}

#[tokio::test]
async fn dispatches_with_no_id_each_claim_their_own_run() {
    let rig = Rig::start().await;
    for flavor in [Flavor::GitHubEnterprise, Flavor::OldGitea] {
        let (forge, ci) = rig.connect(flavor, "ci").await;
        forge.state().add_run("main");
        forge.state().add_run("other").unlisted = true;
        forge.state().add_run("main").unlisted = true;
        forge.state().runs[2].workflow = "other.yml".to_owned();
        let mut runs = Vec::new();
        for place in 3..7 {
            runs.push(ci.trigger(json!({})).await.expect(200));
            forge.state().runs[place].unlisted = true;
        }
        let early = ci.read(&runs[0]).await.expect(200);
        assert_eq!((&early["status"], &early["url"]), (&json!("queued"), &Value::Null));

        forge.state().runs.iter_mut().for_each(|run| run.unlisted = false);
        (0..120).for_each(|_| forge.state().add_run("main").status = "in_progress");
        let replies = join_all(runs.iter().rev().map(|run| ci.read(run))).await;
        for (reply, place) in replies.iter().zip((3..7).rev()) {
            assert_eq!(reply.expect(200)["url"], page(&forge, place), "{flavor:?}");
        }
    }
}

#[tokio::test]
async fn a_retry_with_the_same_key_gets_the_same_run() {
    let rig = Rig::start().await;
    let (forge, ci) = rig.connect(Flavor::GitLab, "ci").await;
    let ci = ci.with_idempotency_key("deploy-1");
    let first = ci.trigger(json!({})).await.expect(200);
    assert_eq!(ci.trigger(json!({})).await.expect(200), first);
    assert_eq!(forge.calls("POST").len(), 1);
}

#[tokio::test]
async fn a_trigger_whose_answer_was_lost_is_never_sent_again() {
    let rig = Rig::start().await;
    for flavor in FAMILIES {
        for answer in [Answer::page(502, ""), Answer::page(504, ""), Answer::text(200, "{")] {
            let (forge, ci) = rig.connect(flavor, "ci").await;
            let ci = ci.with_idempotency_key(&ci.path);
            forge.garble_next("POST", answer);
            assert!(ci.trigger(json!({})).await.status >= 502);
            assert_says(&ci.trigger(json!({})).await.problem(409, "conflict"), "may have started");
            assert_eq!(forge.calls("POST").len(), 1);
        }
    }
}

#[tokio::test]
async fn a_trigger_that_surely_started_nothing_may_be_retried() {
    let rig = Rig::start().await;
    for flavor in FAMILIES {
        let (forge, ci) = rig.connect(flavor, "ci").await;
        let ci = ci.with_idempotency_key(&ci.path);
        forge.refuse_next("GET", Answer::page(503, ""));
        ci.trigger(json!({})).await.problem(502, "provider_error");
        forge.refuse_next("POST", Answer::page(429, ""));
        ci.trigger(json!({})).await.problem(503, "provider_rate_limited");
        ci.trigger(json!({})).await.expect(200);
        assert_eq!(forge.state().runs.len(), 1);
    }
}

#[tokio::test]
async fn a_run_is_read_only_where_it_was_started() {
    let rig = Rig::start().await;
    let (forge, ci) = rig.connect(Flavor::GitLab, "ci").await;
    let run = ci.trigger(json!({})).await.expect(200);
    rig.create(forge.integration("ci")).await.read(&run).await.problem(404, "not_found");
    let theirs = forge.state().runs[0].id;
    ci.get(&format!("pipeline-runs/{theirs}")).await.problem(404, "not_found");

    let settings = json!({"base_url": forge.url(), "repository": "acme/other"});
    rig.owner.patch(&ci.path, json!({"settings": settings})).await.expect(200);
    ci.read(&run).await.problem(409, "conflict");
    assert_eq!(rig.owner.delete(&ci.path).await.status, 204);
    ci.read(&run).await.problem(404, "not_found");
}

#[tokio::test]
async fn a_link_or_a_time_that_is_unfit_to_show_is_null() {
    let rig = Rig::start().await;
    let (forge, ci) = rig.connect(Flavor::GitLab, "ci").await;
    let run = ci.trigger(json!({})).await.expect(200);
    let odd = json!({"id": 1, "status": "failed", "web_url": "javascript:alert(1)",
                     "started_at": "0001-01-01T00:00:00Z", "finished_at": "+20000-01-01T00:00:00Z"});
    forge.refuse_next("GET", Answer::json(200, odd));
    let read = ci.read(&run).await.expect(200);
    assert_eq!(
        ["url", "logs_url", "started_at", "finished_at"].map(|key| &read[key]),
        [&Value::Null; 4]
    );
}
