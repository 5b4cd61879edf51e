//! Direct publishing never overwrites someone else's change, and a failure changes nothing.

use driftstack_tests::GitStep;

use super::*;

#[tokio::test]
async fn a_lost_race_is_retried_unless_the_winner_changed_a_bound_file() {
    let rig = Rig::start().await;
    let bound = rig.imported().await;
    for (round, step) in [GitStep::StartPush, GitStep::FinishPush].into_iter().enumerate() {
        bound.put_rules("ssh.xml", &rule(100_001, &format!("round {round}"))).await;
        let pause = rig.server.pause_next(step);
        let (published, theirs) = tokio::join!(bound.run("publish"), async {
            let _held = pause.reached().await;
            rig.repository.commit("main", &[("README.md", round.to_string())])
        });
        assert_eq!(published.expect(200)["commit_sha"], rig.repository.head("main"));
        assert_eq!(rig.repository.head("main^"), theirs);
    }

    bound.put_rules("ssh.xml", &rule(100_001, "ours")).await;
    let pause = rig.server.pause_next(GitStep::FinishPush);
    let (refused, theirs) = tokio::join!(bound.run("publish"), async {
        let _held = pause.reached().await;
        rig.repository.commit("main", &[("rules/web.xml", rule(100_002, "theirs"))])
    });
    assert_eq!(
        refused.problem(409, "remote_changed")["details"]["paths"],
        json!(["rules/web.xml"])
    );
    assert_eq!(rig.repository.head("main"), theirs);
    assert_eq!(bound.versions().await, ["archived", "published"]);
}

#[tokio::test]
async fn a_commit_that_was_taken_off_the_branch_is_not_brought_back() {
    let rig = Rig::start().await;
    let kept = rig.repository.head("main");
    rig.repository.commit("main", &[("leak.txt", "oops")]);
    let bound = rig.imported().await;
    bound.put_rules("new.xml", &rule(100_005, "new")).await;
    let pause = rig.server.pause_next(GitStep::StartPush);
    let (published, _) = tokio::join!(bound.run("publish"), async {
        let _held = pause.reached().await;
        rig.repository.git(&["update-ref", "refs/heads/main", &kept])
    });
    published.expect(200);
    assert_eq!(rig.repository.head("main^"), kept);
}

#[tokio::test]
async fn with_no_base_nothing_is_deleted_or_replaced_then_or_later() {
    let rig = Rig::start().await;
    let bound = rig.bind(&rig.connect_plain().await, json!({})).await;
    bound.put_rules("ssh.xml", &rule(100_001, "ours")).await;
    bound.run("publish").await.problem(409, "remote_changed");
    bound.delete_rules("ssh.xml").await;
    for (description, status) in [("first", "A"), ("second", "M")] {
        bound.put_rules("new.xml", &rule(100_005, description)).await;
        bound.run("publish").await.expect(200);
        let touched = rig.repository.git(&["diff", "--name-status", "main^", "main"]);
        assert_eq!(touched, format!("{status}\trules/new.xml"));
    }
    assert_eq!(bound.run("import").await.expect(200)["counts"]["rule_files"], 3);
}

#[tokio::test]
async fn a_refused_push_or_a_failed_gate_leaves_a_failed_run_and_nothing_else() {
    let rig = Rig::start().await;
    let (bound, head) = (rig.imported().await, rig.repository.head("main"));
    bound.put_rules("ssh.xml", "<group name=\"x\"><rule>").await;
    let gate = bound.run("publish").await.problem(422, "quality_gate_failed");
    assert_eq!(gate["details"], bound.run("preflight").await.expect(200)["gate"]);

    let before = bound.put_rules("ssh.xml", &rule(100_001, "sound")).await;
    rig.repository.guard_pushes(&format!("echo 'main is protected, {TOKEN}' >&2; exit 1"));
    let refusal = bound.run("publish").await;
    let problem = refusal.problem(409, "push_rejected");
    assert_says(&problem, "main is protected");
    assert!(text(&problem["hint"]).contains("review") && !refusal.text().contains(TOKEN));
    rig.server.refuse_next(GitStep::StartPush, 403);
    bound.run("publish").await.problem(502, "provider_auth_failed");

    assert_eq!((rig.repository.head("main"), bound.read_workspace().await), (head, before));
    assert!(bound.versions().await.is_empty());
    let runs = bound.get("runs?limit=3").await;
    assert_eq!(column(&runs, "status"), ["failed"; 3]);
    assert_eq!(bound.record().await["last_error"], runs[0]["error"]);
}

#[tokio::test]
async fn a_push_whose_answer_is_lost_still_counts_and_a_retry_replays_it() {
    let rig = Rig::start().await;
    let bound = rig.imported().await;
    bound.put_rules("new.xml", &rule(100_005, "new")).await;
    rig.server.lose_next_push_answer();
    let (client, path) =
        (rig.owner.header("idempotency-key", "once"), format!("{}/publish", bound.binding));
    let published = client.post(&path, json!({})).await.expect(200);
    assert_eq!(published["commit_sha"], rig.repository.head("main"));
    assert_eq!(client.post(&path, json!({})).await.expect(200), published);
    assert_eq!(bound.versions().await, ["published"]);
}

#[tokio::test]
async fn an_edit_made_during_a_publish_stays_as_an_unpublished_edit() {
    let rig = Rig::start().await;
    let bound = rig.imported().await;
    bound.put_rules("ssh.xml", &rule(100_001, "before")).await;
    let pause = rig.server.pause_next(GitStep::FinishPush);
    let (published, _) = tokio::join!(bound.run("publish"), async {
        let _held = pause.reached().await;
        bound.put_rules("ssh.xml", &rule(100_001, "during")).await
    });
    let version =
        format!("{}/versions/{}", bound.project, text(&published.expect(200)["version_id"]));
    assert_eq!(
        rig.owner.get(version).await.expect(200)["files"][0]["content"],
        rule(100_001, "before")
    );
    assert_eq!(bound.read_workspace().await["dirty"], true);
    bound.run("publish").await.expect(200);
    assert_eq!(rig.repository.read("main", "rules/ssh.xml"), rule(100_001, "during").as_bytes());
}

#[tokio::test]
async fn versions_of_one_workspace_publish_one_after_another() {
    let rig = Rig::start().await;
    let bound = rig.imported().await;
    let mut versions = Vec::new();
    for description in ["one", "two"] {
        bound.put_rules("ssh.xml", &rule(100_001, description)).await;
        let version = rig.owner.post(format!("{}/versions", bound.project), json!({})).await;
        versions.push((version.expect(201)["id"].take(), description));
    }
    for (id, description) in versions {
        assert_eq!(
            bound.post("publish", json!({"version_id": id})).await.expect(200)["version_id"],
            id
        );
        assert_eq!(
            rig.repository.read("main", "rules/ssh.xml"),
            rule(100_001, description).as_bytes()
        );
    }
    assert_eq!(bound.versions().await, ["archived", "published"]);
    assert_eq!(bound.read_workspace().await["dirty"], false);
}

#[tokio::test]
async fn importing_another_branch_proposes_its_difference_and_keeps_the_sync_state() {
    let rig = Rig::start().await;
    let (bound, main) = (rig.imported().await, rig.repository.head("main"));
    let draft = rig.repository.commit("draft/x", &[("rules/web.xml", rule(100_002, "draft"))]);
    assert_eq!(
        bound.post("import", json!({"branch": "draft/x"})).await.expect(200)["commit_sha"],
        draft
    );
    assert_eq!(bound.read_workspace().await["base_commit_sha"], main);
    assert_eq!(bound.record().await["last_synced_commit_sha"], main);
    let preflight = bound.run("preflight").await.expect(200);
    assert_eq!(preflight["diff_summary"]["modified"], json!(["rules/web.xml"]));

    for commit in [&draft, "main", "abc", "--all"] {
        bound.post("rollback", json!({"commit_sha": commit})).await.problem(422, "unprocessable");
    }
    bound
        .post("rollback", json!({"commit_sha": main, "workspace_name": "main"}))
        .await
        .problem(409, "conflict");
}
