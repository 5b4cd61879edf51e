//! Leases, the schedule and announced pushes.

use chrono::TimeDelta;
use driftstack_tests::{Method, Service};
use ring::hmac;

use super::*;

const SECRET: &str = "a shared secret";

/// The binding's runs, once there are this many and all have ended.
async fn ended_runs(bound: &Bound, count: usize) -> Value {
    let ended = |runs: &Value| {
        let statuses = column(runs, "status");
        statuses.len() >= count && statuses.iter().all(|status| status != "running")
    };
    eventually(async || Some(bound.get("runs").await).filter(ended)).await
}

async fn announce(rig: &Rig, url: &str, secret: &str, delivery: &str, reference: &str) -> Reply {
    let body = json!({"ref": reference, "after": "1f", "repository": {"full_name": "Acme/Rules"}})
        .to_string();
    let tag = hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, secret.as_bytes()), body.as_bytes());
    let hex: String = tag.as_ref().iter().map(|byte| format!("{byte:02x}")).collect();
    let client = (rig.platform.anonymous())
        .header("content-type", "application/json")
        .header("x-hub-signature-256", format!("sha256={hex}"))
        .header("x-github-event", "push")
        .header("x-github-delivery", delivery);
    Reply::of(client.request(Method::POST, url).body(body)).await
}

async fn hook_path(rig: &Rig, integration: &str) -> String {
    let list = rig.owner.get(rig.path("integrations")).await.expect(200);
    let record = list["items"].as_array().unwrap().iter().find(|item| item["id"] == integration);
    text(&record.unwrap()["webhook_url"]).replace(rig.platform.url(), "")
}

#[tokio::test]
async fn a_run_on_one_replica_keeps_out_the_other_and_survives_its_restart() {
    let rig = Rig::start().await;
    let bound = rig.bind(&rig.connect_plain().await, json!({})).await;
    let listener = driftstack::listen_on_loopback(0).await.unwrap();
    let address = format!("services.integration.listen = '{}'", listener.local_addr().unwrap());
    let _replica =
        driftstack_integration::start(rig.platform.context().clone(), listener).await.unwrap();
    let gateway = rig.platform.start_gateway(&address).await;

    let (pause, there) = (rig.server.pause_next(GitStep::StartFetch), rig.owner.via(&gateway));
    let (import, ()) =
        tokio::join!(there.post(format!("{}/import", bound.binding), json!({})), async {
            let _held = pause.reached().await;
            bound.run("discover").await.problem(409, "conflict");
            rig.owner
                .patch(&bound.binding, json!({"branch": "other"}))
                .await
                .problem(409, "conflict");
            rig.platform.restart_service(Service::Integration).await;
            bound.run("publish").await.problem(409, "conflict");
            assert_eq!(column(&bound.get("runs").await, "status"), ["running"]);
        });
    assert_eq!(import.expect(200)["run"]["status"], "succeeded");
}

#[tokio::test]
async fn a_run_whose_lease_lapsed_is_failed_and_can_no_longer_write_or_push() {
    let rig = Rig::start().await;
    let bound = rig.imported().await;
    let (head, sql) = (rig.repository.head("main"), rig.platform.sql("integration").await);
    let before = bound.put_rules("new.xml", &rule(100_005, "new")).await;
    for (action, body) in [("import", json!({"force": true})), ("publish", json!({}))] {
        let pause = rig.server.pause_next(GitStep::StartFetch);
        let (stale, ()) = tokio::join!(bound.post(action, body), async {
            let _held = pause.reached().await;
            eventually(async || {
                let lapse = "UPDATE git_runs SET leased_until = now() - interval '1 second'";
                sqlx::query(lapse).execute(&sql).await.unwrap();
                (bound.get("runs").await[0]["status"] == "failed").then_some(())
            })
            .await
        });
        assert_says(&stale.problem(503, "unavailable"), "interrupted");
        assert_eq!((&bound.read_workspace().await, &rig.repository.head("main")), (&before, &head));
    }
    bound.run("publish").await.expect(200);
}

#[tokio::test]
async fn the_schedule_imports_and_never_overwrites_edits() {
    let rig = Rig::start().await;
    let bound =
        rig.bind(&rig.connect_plain().await, json!({"scheduled_sync_interval_minutes": 60})).await;
    let due = text(&bound.record().await["next_sync_at"]);
    rig.platform.clock.advance(TimeDelta::minutes(61));
    let runs = ended_runs(&bound, 1).await;
    assert_eq!([&runs[0]["trigger"], &runs[0]["status"]], ["schedule", "succeeded"]);
    assert!(text(&bound.record().await["next_sync_at"]) > due);

    let edited = bound.put_rules("ssh.xml", &rule(100_001, "ours")).await;
    rig.platform.clock.advance(TimeDelta::minutes(61));
    assert_eq!(ended_runs(&bound, 2).await[0]["error"]["code"], "workspace_dirty");
    assert_eq!(bound.read_workspace().await, edited);
    let event = eventually(async || rig.events("git.sync_failed").await.pop()).await;
    assert_eq!([&event["binding_id"], &event["trigger"]], [&bound.id, "schedule"]);

    let entry = rig.audited("git_binding.run_failed").await;
    assert_eq!(
        [&entry["actor_type"], &entry["payload"]["error"]["code"]],
        ["system", "workspace_dirty"]
    );
    bound.run("import").await.problem(409, "workspace_dirty");
    assert_eq!(rig.audited("git_binding.run_failed").await["actor_account_id"], rig.owner.id);

    let off = rig.owner.patch(&bound.binding, json!({"scheduled_sync_interval_minutes": 0})).await;
    assert_eq!(off.expect(200)["next_sync_at"], Value::Null);
    assert_eq!(
        rig.audited("git_binding.updated").await["payload"]["changes"],
        json!({"scheduled_sync_interval_minutes": {"from": 60, "to": 0}})
    );
}

#[tokio::test]
async fn a_suspended_accounts_imports_wait_until_it_is_reinstated() {
    let rig = Rig::start().await;
    let (_forge, integration) = rig.connect_forge(Flavor::GitHub, Some(SECRET)).await;
    let terms = json!({"sync_on_webhook": true, "scheduled_sync_interval_minutes": 60});
    let (bound, url) = (rig.bind(&integration, terms).await, hook_path(&rig, &integration).await);
    let (staff, account) = (rig.platform.staff(), format!("/v1/admin/accounts/{}", rig.owner.id));
    let sql = rig.platform.sql("integration").await;
    let is_put_off = async || {
        let idle = "SELECT FROM git_bindings WHERE next_sync_at > $1 AND NOT sync_requested";
        sqlx::query(idle).bind(rig.platform.clock.now()).fetch_optional(&sql).await.unwrap()
    };

    staff.patch(&account, json!({"status": "suspended"})).await.expect(200);
    announce(&rig, &url, SECRET, "1", "refs/heads/main").await.expect(202);
    eventually(is_put_off).await;
    rig.platform.clock.advance(TimeDelta::minutes(61));
    eventually(is_put_off).await;
    staff.patch(&account, json!({"status": "active"})).await.expect(200);
    assert_eq!(bound.get("runs").await, json!([]));
    rig.platform.clock.advance(TimeDelta::minutes(5));
    assert_eq!(column(&ended_runs(&bound, 1).await, "status"), ["succeeded"]);
}

#[tokio::test]
async fn a_push_whose_run_died_before_recording_it_gets_its_version() {
    let rig = Rig::start().await;
    let bound = rig.imported().await;
    bound.put_rules("new.xml", &rule(100_005, "pushed")).await;
    rig.publish_and_die(&bound).await;
    bound.put_rules("new.xml", &rule(100_005, "edited since")).await;

    let entry = rig.audited("git_binding.push_recovered").await;
    let path = format!("{}/versions/{}", bound.project, text(&entry["payload"]["version_id"]));
    let version = rig.owner.get(path).await.expect(200);
    assert_eq!(
        [&version["status"], &version["commit_sha"], &version["created_by"]],
        ["published", &rig.repository.head("main"), &rig.owner.id]
    );
    assert!(column(&version["files"], "content").contains(&rule(100_005, "pushed")));
    assert_eq!(bound.run("publish").await.expect(200)["outcome"], "committed");
    assert_eq!(bound.versions().await, ["archived", "published"]);
}

#[tokio::test]
async fn pushes_during_a_run_queue_one_more() {
    let rig = Rig::start().await;
    let (_forge, integration) = rig.connect_forge(Flavor::GitHub, Some(SECRET)).await;
    let bound = rig.bind(&integration, json!({"sync_on_webhook": true})).await;
    let url = hook_path(&rig, &integration).await;
    let push = async |delivery| {
        announce(&rig, &url, SECRET, delivery, "refs/heads/main").await.expect(202)
    };

    let pause = rig.server.pause_next(GitStep::StartFetch);
    assert_eq!(push("1").await, json!({"queued": 1}));
    let held = pause.reached().await;
    assert_eq!([push("2").await, push("3").await], [json!({"queued": 1}), json!({"queued": 1})]);
    drop(held);
    assert_eq!(column(&ended_runs(&bound, 2).await, "trigger"), ["webhook"; 2]);

    let head = rig.repository.commit("main", &[("rules/new.xml", rule(100_005, "new"))]);
    push("4").await;
    assert_eq!(column(&ended_runs(&bound, 3).await, "status"), ["succeeded"; 3]);
    assert_eq!(bound.read_workspace().await["base_commit_sha"], head);
}

#[tokio::test]
async fn a_hook_needs_its_proof_and_queues_only_for_a_new_push_to_a_syncing_branch() {
    let rig = Rig::start().await;
    let (_forge, secretless) = rig.connect_forge(Flavor::GitHub, None).await;
    let (_forge, integration) = rig.connect_forge(Flavor::GitHub, Some(SECRET)).await;
    let bound = rig.bind(&integration, json!({"sync_on_webhook": true})).await;
    let (url, main) = (hook_path(&rig, &integration).await, "refs/heads/main");

    let mut details = Vec::new();
    for (url, secret) in [
        (url.clone(), "another secret"),
        (url.replace(&integration, &secretless), ""),
        (url.replace(&integration, &format!("int_{}", uuid::Uuid::nil())), SECRET),
        (url.replace(&integration, ""), SECRET),
        (url.replace("github", "gitea"), SECRET),
    ] {
        let refusal = announce(&rig, &url, secret, "1", main).await;
        details.push(refusal.problem(401, "unauthorized")["detail"].take());
    }
    details.dedup();
    assert_eq!(details.len(), 1);

    let queued = async |delivery, reference| {
        announce(&rig, &url, SECRET, delivery, reference).await.expect(202)["queued"].take()
    };
    assert_eq!([queued("1", main).await, queued("1", main).await], [1, 0]);
    assert_eq!([queued("2", "refs/tags/main").await, queued("3", "refs/heads/x").await], [0, 0]);
    rig.owner.patch(&bound.project, json!({"status": "archived"})).await.expect(200);
    assert_eq!(queued("4", main).await, 0);
}

#[tokio::test]
async fn a_hook_is_taken_in_both_versions_even_after_the_sunset_of_v1() {
    let rig = Rig::start().await;
    let (_forge, integration) = rig.connect_forge(Flavor::GitHub, Some(SECRET)).await;
    let in_v1 = hook_path(&rig, &integration).await;
    crate::versions::end_v1(&rig.platform).await;
    for url in [&in_v1, &in_v1.replace("/v1/", "/v2/")] {
        let reply = announce(&rig, url, SECRET, url, "refs/heads/main").await;
        assert!(reply.status == 202 && !reply.headers.contains_key("sunset"), "{reply:?}");
        announce(&rig, url, "another secret", url, "refs/heads/main").await.expect(401);
    }
}
