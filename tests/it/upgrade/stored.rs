//! Each release's dump, opened by this build at the time that it was taken.

use std::fs;

use driftstack_api::Clock;
use driftstack_local::{Durability, Postgres};
use driftstack_tests::programs::{Process, program};
use driftstack_tests::{Client, TestDatabase, Value, eventually, json};
use rustix::process::Signal;

use super::release::{Release, text};
use super::scene::{Outside, PASSWORD, Scene, sign};

/// Asking changes it.
const UNSTEADY: [&str; 1] = ["last_used_at"];

#[tokio::test]
async fn what_a_release_stored_gives_its_answers_and_its_credentials_and_secrets_work() {
    for release in Release::all() {
        let (database, mail) = (TestDatabase::empty().await, tempfile::tempdir().unwrap());
        let clock = Clock::system();
        clock.set(text(&release.facts["time"]).parse().unwrap());
        let outside = Outside::start(clock.clone()).await;
        release.restore(&database.url()).await;
        release.move_in(&database.url(), &outside).await;
        let [own, secrets] = ["driftstack.toml", "secrets.toml"].map(|name| release.file(name));
        let platform =
            super::start(&[&database.settings(), &own, &secrets], mail.path(), clock).await;

        let visitor = Client::new(platform.url());
        let scene = Scene {
            staff: visitor.with_key(&text(&release.facts["credentials"]["staff"])),
            visitor,
            mail: mail.path().to_owned(),
            outside: &outside,
            domain: "acme.example",
            facts: release.facts.clone(),
        };
        let head = answers_are_the_same(&release, &scene).await;
        people_still_sign_in(&scene).await;
        sealed_values_open(&scene).await;
        unfinished_work_is_finished(&scene).await;
        nothing_is_counted_or_announced_again(&scene).await;
        the_audit_chain_goes_on_from(&head, &scene).await;
    }
}

#[tokio::test]
async fn dev_takes_up_a_releases_data_folder_with_the_same_credentials() {
    for release in Release::all() {
        let data = tempfile::tempdir().unwrap();
        for name in ["credentials.json", "driftstack.toml", "secrets.toml"] {
            fs::write(data.path().join(name), release.file(name)).unwrap();
        }
        let postgres = Postgres::start(&data.path().join("postgres"), Durability::Throwaway).await;
        let (postgres, outside) = (postgres.unwrap(), Outside::start(Clock::system()).await);
        release.restore(&postgres.url("postgres")).await;
        release.move_in(&postgres.url("postgres"), &outside).await;
        postgres.stop().await.unwrap();

        let (mut dev, ready) = (program("driftstack"), data.path().join("dev.json"));
        let mut dev =
            Process::spawn(dev.args(["dev", "--port", "0", "--data-dir"]).arg(data.path()));
        dev.wait_until(|_| ready.exists()).await;
        let ready: Value = fs::read_to_string(ready).unwrap().parse().unwrap();
        let saved: Value = release.file("credentials.json").parse().unwrap();
        assert_eq!([&ready["staff_key"], &ready["owner"]], [&saved["staff_key"], &saved["owner"]]);
        dev.stop(Signal::TERM).await.success();
    }
}

/// Gives the audit log's head, as the release handed it out.
async fn answers_are_the_same(release: &Release, scene: &Scene<'_>) -> Value {
    let (mut differences, mut head) = (Vec::new(), Value::Null);
    for line in release.file("answers.jsonl").lines() {
        let old: Value = line.parse().unwrap();
        let (caller, path) = (text(&old["caller"]), text(&old["path"]));
        let reply = scene.client(&caller).get(&path).await;
        assert_eq!(old["status"], reply.status, "{caller} {path}: {reply:?}");
        let new = release.with_old_urls(&reply.text(), scene.outside).parse().unwrap();
        compare(&old["body"], &new, &format!("{caller} {path} "), &mut differences);
        if path.ends_with("/verify") {
            head = old["body"]["head"].clone();
        }
    }
    for (key, old) in scene.facts["replays"].as_object().unwrap() {
        let client = scene.client(&text(&old["caller"])).header("idempotency-key", key);
        let reply = client.post(text(&old["path"]), old["request"].clone()).await;
        assert!(reply.headers.contains_key("idempotent-replayed"), "{old}: {reply:?}");
        compare(&old["body"], &reply.json(), &text(&old["path"]), &mut differences);
    }
    assert!(differences.is_empty(), "{differences:#?}");
    head
}

/// Notes where `new` does not say all that `old` did. It may have more fields.
fn compare(old: &Value, new: &Value, place: &str, differences: &mut Vec<String>) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (name, old) in old {
                match new.get(name) {
                    None => differences.push(format!("{place}.{name} is gone")),
                    Some(_) if UNSTEADY.contains(&name.as_str()) => {}
                    Some(new) => compare(old, new, &format!("{place}.{name}"), differences),
                }
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                compare(old, new, &format!("{place}[{index}]"), differences);
            }
        }
        _ if old == new => {}
        _ => differences.push(format!("{place} was {old}, and is {new}")),
    }
}

async fn people_still_sign_in(scene: &Scene<'_>) {
    let login = json!({"email": scene.email("owner"), "password": PASSWORD});
    scene.visitor.post("/v1/auth/login", login).await.expect(200);
    let refresh = json!({"token": scene.fact("/credentials/web_session")});
    scene.visitor.post("/v1/auth/refresh", refresh).await.expect(200);
    let verification = json!({"token": scene.fact("/tokens/verification")});
    scene.visitor.post("/v1/auth/verify-email", verification).await.expect(200);
    let invite = json!({"token": scene.fact("/tokens/invite")});
    scene.client("invitee").post("/v1/team/invites/accept", invite).await.expect(200);
    assert_eq!(scene.sign_in_as_employee().await["account_id"], scene.fact("/ids/employee"));

    let project = scene.fact("/paths/project");
    scene.client("made_by_admin").patch(&project, json!({"name": "Renamed"})).await.expect(200);
    assert_eq!(scene.client("owner").get(&project).await.expect(200)["name"], "Renamed");
}

async fn sealed_values_open(scene: &Scene<'_>) {
    let (owner, receiver) = (scene.client("owner"), &scene.outside.receiver);
    owner.post(format!("{}/test", scene.fact("/paths/webhook")), json!({})).await.expect(202);
    let sent = eventually(async || receiver.received().into_iter().find(|it| it.path == "/hook"));
    let sent = sent.await;
    let time = sent.header("webhook-timestamp");
    let [new, old] = ["/webhook_secrets/0", "/webhook_secrets/1"]
        .map(|secret| sign(&scene.fact(secret), &format!("{time}.{}", sent.body)));
    assert_eq!(sent.header("x-driftstack-signature"), format!("t={time},v1={new},v1={old}"));

    scene.announce_push("2").await.expect(202);
    let preflight = owner.post(format!("{}/preflight", scene.fact("/paths/binding")), json!({}));
    // The repository is a new one, which never had the commit that the workspace is based on.
    assert_eq!(preflight.await.expect(200)["conflicts"], json!(["rules/ssh.xml"]));

    let session =
        owner.post("/v1/sessions", json!({"profile_id": scene.fact("/ids/profile")})).await;
    let session = format!("/v1/sessions/{}", text(&session.expect(201)["id"]));
    let page = json!({"url": format!("{}/shop", receiver.url())});
    owner.post(format!("{session}/navigate"), page).await.expect(200);
    owner.delete(session).await.expect(204);
    let visit = receiver.received().into_iter().find(|it| it.path == "/shop").unwrap();
    assert_eq!(visit.header("cookie"), "basket=3");
}

async fn unfinished_work_is_finished(scene: &Scene<'_>) {
    let (latecomer, receiver) = (scene.client("latecomer"), &scene.outside.receiver);
    eventually(async || receiver.received().into_iter().find(|it| it.path == "/retried")).await;
    assert_eq!(
        latecomer.get("/v2/usage").await.expect(200)["meters"]["session_minute"]["used"],
        31
    );
    let log = ["api_key.minted", "profile.created", "project.created"];
    let inbox = ["quota.warning_80pct", "quota.exceeded"];
    for (path, wanted) in [("/v2/account/audit-log", &log[..]), ("/v2/notifications", &inbox)] {
        eventually(async || {
            let list = latecomer.get(path).await.text();
            wanted.iter().all(|name| list.contains(name)).then_some(())
        })
        .await;
    }
}

async fn nothing_is_counted_or_announced_again(scene: &Scene<'_>) {
    let (owner, id) = (scene.client("owner"), scene.fact("/ids/owner"));
    let quotas = json!({"custom_quotas": {"navigate": 5, "wait": 1}});
    scene.staff.patch(format!("/v1/admin/accounts/{id}"), quotas).await.expect(200);
    let events = [("used-1", "navigate"), ("used-2", "wait")].map(
        |(event, meter)| json!({"id": event, "account_id": id, "meter": meter, "quantity": 1}),
    );
    let counts = scene.staff.post("/v1/admin/usage-events", json!({"events": events})).await;
    assert_eq!(counts.expect(200), json!({"accepted": 1, "duplicates": 1}));
    // The check that alerts for the new quota has looked at the old one too.
    let limits = eventually(async || {
        let inbox = owner.get("/v2/notifications").await.expect(200);
        let items = inbox["items"].as_array().unwrap().iter();
        let alerts = items.filter(|item| item["type"] == "quota.exceeded");
        let limits: Vec<_> = alerts.map(|item| item["data"]["limit"].clone()).collect();
        limits.contains(&json!(1)).then_some(limits)
    });
    assert_eq!(limits.await, [1, 5]);
}

async fn the_audit_chain_goes_on_from(head: &Value, scene: &Scene<'_>) {
    let earlier =
        format!("earlier_sequence={}&earlier_hash={}", head["sequence"], text(&head["hash"]));
    let verdict =
        scene.client("owner").get(format!("/v2/account/audit-log/verify?{earlier}")).await;
    let verdict = verdict.expect(200);
    assert_eq!(verdict["status"], "intact");
    assert!(verdict["head"]["sequence"].as_i64() > head["sequence"].as_i64());
    let all = scene.staff.get("/v1/admin/audit-log/verify").await.expect(200);
    assert_eq!(all["intact"], true, "{all}");
}
