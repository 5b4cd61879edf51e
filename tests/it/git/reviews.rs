//! Publishing through pull and merge requests.

use super::*;
use crate::providers::forge::Answer;

async fn edited(rig: &Rig, flavor: Flavor) -> (Forge, Bound) {
    let (forge, integration) = rig.connect_forge(flavor, None).await;
    let bound = rig.bind(&integration, json!({})).await;
    bound.run("import").await.expect(200);
    bound.put_rules("ssh.xml", &rule(100_001, "proposed")).await;
    (forge, bound)
}

fn merge_latest(rig: &Rig, forge: &Forge) -> String {
    let mut state = forge.state();
    let review = state.reviews.last_mut().unwrap();
    rig.repository.git(&["update-ref", "refs/heads/main", &review.source]);
    review.merged.insert(rig.repository.head("main")).clone()
}

#[tokio::test]
async fn a_review_is_opened_added_to_and_publishes_its_version_once_merged() {
    for flavor in [Flavor::GitHub, Flavor::GitLab, Flavor::Gitea] {
        let rig = Rig::start().await;
        let ((forge, bound), main) = (edited(&rig, flavor).await, rig.repository.head("main"));
        assert_eq!(bound.get("review-status").await["state"], "none");

        let opened = bound.post("publish", json!({"title": "Tune ssh"})).await.expect(200);
        let branch = format!("publish/{}/1", bound.id);
        assert_eq!(
            [&opened["outcome"], &opened["review"]["source_branch"]],
            ["review_opened", &branch]
        );
        assert_eq!(opened["commit_sha"], rig.repository.head(&branch));
        assert_eq!(forge.calls("POST")[0].json()["title"], "Tune ssh");
        assert_eq!(bound.run("publish").await.expect(200)["outcome"], "no_changes");

        bound.put_rules("new.xml", &rule(100_005, "more")).await;
        let updated = bound.run("publish").await.expect(200);
        assert_eq!(updated["outcome"], "review_updated");
        assert_eq!(opened["commit_sha"], rig.repository.head(&format!("{branch}^")));
        assert_eq!((rig.repository.head("main"), forge.state().reviews.len()), (main, 1));
        assert_eq!(bound.get("review-status").await["state"], "open");
        assert_eq!(bound.versions().await, ["draft", "draft"]);

        let merged = merge_latest(&rig, &forge);
        let status = bound.get("review-status").await;
        assert_eq!([&status["state"], &status["merge_commit_sha"]], ["merged", &merged]);
        assert_eq!(bound.versions().await, ["draft", "published"]);
        let workspace = bound.read_workspace().await;
        assert_eq!(
            (&workspace["dirty"], &workspace["base_commit_sha"]),
            (&json!(false), &json!(merged))
        );

        bound.delete_rules("new.xml").await;
        assert_eq!(bound.run("publish").await.expect(200)["review"]["number"], 2);
        merge_latest(&rig, &forge);
        assert_eq!(bound.run("import").await.expect(200)["changed"], false);
        assert_eq!(bound.versions().await, ["draft", "archived", "published"]);
    }
}

#[tokio::test]
async fn a_reviewers_commit_is_not_overwritten_until_it_has_been_imported() {
    let rig = Rig::start().await;
    let (_forge, bound) = edited(&rig, Flavor::GitHub).await;
    let branch = text(&bound.run("publish").await.expect(200)["review"]["source_branch"]);
    let theirs = rig.repository.commit(&branch, &[("rules/ssh.xml", rule(100_001, "suggested"))]);
    bound.put_rules("web.xml", &rule(100_002, "more")).await;
    assert_eq!(bound.run("preflight").await.expect(200)["conflicts"], json!(["rules/ssh.xml"]));
    assert_eq!(
        bound.run("publish").await.problem(409, "remote_changed")["details"]["head_sha"],
        theirs
    );

    bound.post("import", json!({"branch": branch, "force": true})).await.expect(200);
    bound.put_rules("ssh.xml", &rule(100_001, "suggested, and improved")).await;
    assert_eq!(bound.run("publish").await.expect(200)["outcome"], "review_updated");
    assert_eq!(rig.repository.head(&format!("{branch}^")), theirs);
}

#[tokio::test]
async fn a_provider_that_fails_to_open_the_review_leaves_no_branch_and_no_version() {
    let rig = Rig::start().await;
    let (forge, bound) = edited(&rig, Flavor::GitHub).await;
    forge.refuse_next("POST", Answer::message(429, "Slow down").header("retry-after", 7));
    let refusal = bound.run("publish").await;
    refusal.problem(503, "provider_rate_limited");
    assert_eq!(refusal.header("retry-after"), "7");
    assert_eq!(rig.repository.git(&["branch", "--format=%(refname)"]), "refs/heads/main");
    assert!(bound.versions().await.is_empty());
    assert_eq!(bound.get("runs").await[0]["error"]["code"], "provider_rate_limited");
    assert_eq!(bound.run("publish").await.expect(200)["outcome"], "review_opened");
}

#[tokio::test]
async fn a_closed_reviews_branch_is_left_alone_and_a_new_review_is_opened() {
    let rig = Rig::start().await;
    let (forge, bound) = edited(&rig, Flavor::GitLab).await;
    let opened = bound.run("publish").await.expect(200);
    let branch = text(&opened["review"]["source_branch"]);
    let theirs = rig.repository.commit(&branch, &[("notes.txt", "no")]);
    forge.state().reviews[0].closed = true;
    assert_eq!(bound.get("review-status").await["state"], "closed");

    let again =
        bound.post("publish", json!({"version_id": opened["version_id"]})).await.expect(200);
    assert_eq!(again["review"]["source_branch"], format!("{branch}-2"));
    assert_eq!(rig.repository.head(&branch), theirs);
}

#[tokio::test]
async fn a_commit_that_misses_the_merge_is_not_taken_for_published() {
    let rig = Rig::start().await;
    let (forge, bound) = edited(&rig, Flavor::GitHub).await;
    bound.run("publish").await.expect(200);
    bound.put_rules("late.xml", &rule(100_005, "late")).await;
    let pause = rig.server.pause_next(GitStep::StartPush);
    let (late, _) = tokio::join!(bound.run("publish"), async {
        let _held = pause.reached().await;
        merge_latest(&rig, &forge)
    });
    assert_says(&late.problem(409, "conflict"), "merged meanwhile");
    let again = bound.run("publish").await.expect(200);
    assert_eq!(
        again["run"]["diff_summary"],
        json!({"added": ["rules/late.xml"], "modified": [], "deleted": []})
    );
    assert_eq!(bound.versions().await, ["published", "draft"]);
}

#[tokio::test]
async fn a_late_merge_leaves_a_newer_version_in_force_unless_it_was_sent_after_that() {
    let rig = Rig::start().await;
    let (forge, bound) = edited(&rig, Flavor::GitHub).await;
    let first = bound.run("publish").await.expect(200)["version_id"].take();
    bound.put_rules("ssh.xml", &rule(100_001, "newer")).await;
    let versions = format!("{}/versions", bound.project);
    let newer = text(&rig.owner.post(&versions, json!({})).await.expect(201)["id"]);
    rig.owner.post(format!("{versions}/{newer}/publish"), json!({})).await.expect(200);
    merge_latest(&rig, &forge);
    assert_eq!(bound.get("review-status").await["state"], "merged");
    assert_eq!(bound.versions().await, ["archived", "published"]);
    assert_eq!(rig.audited("version.superseded").await["payload"]["superseded_by"], newer);

    for version in [json!(newer), first] {
        bound.post("publish", json!({"version_id": version})).await.expect(200);
        merge_latest(&rig, &forge);
    }
    bound.get("review-status").await;
    assert_eq!(bound.versions().await, ["published", "archived"]);
}

#[tokio::test]
async fn a_commit_that_a_dead_run_added_to_a_review_is_what_its_merge_publishes() {
    let rig = Rig::start().await;
    let (forge, bound) = edited(&rig, Flavor::GitHub).await;
    bound.run("publish").await.expect(200);
    bound.put_rules("new.xml", &rule(100_005, "more")).await;
    rig.publish_and_die(&bound).await;
    merge_latest(&rig, &forge);
    assert_eq!(bound.get("review-status").await["state"], "merged");
    assert_eq!(bound.versions().await, ["draft", "published"]);
}
