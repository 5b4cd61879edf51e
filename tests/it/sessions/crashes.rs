//! A browser or a replica dies.

use std::fs;

use chrono::TimeDelta;
use driftstack_tests::programs::{Process, program};
use driftstack_tests::{Client, Service, TestPlatform, eventually, json};
use rustix::process::{Pid, Signal, kill_process};
use uuid::Uuid;

use super::{SETTINGS, Session, Site, assert_usage, browser_turn, event, session_mails};

/// The ids and command lines of the processes whose command line holds `mark`.
fn processes(mark: &str) -> Vec<(Pid, String)> {
    let list = std::process::Command::new("ps").args(["-Aww", "-o", "pid=,args="]).output();
    let list = String::from_utf8_lossy(&list.unwrap().stdout).into_owned();
    let marked = list.lines().filter(|line| line.contains(mark));
    let parts = marked.filter_map(|line| line.trim().split_once(' '));
    parts
        .map(|(pid, line)| (Pid::from_raw(pid.parse().unwrap()).unwrap(), line.to_owned()))
        .collect()
}

#[tokio::test]
async fn a_dead_browser_fails_its_session_and_is_metered_to_its_last_sign_of_life() {
    let _turn = browser_turn().await;
    let mark = format!("--test-{}", Uuid::new_v4());
    let settings = format!("{SETTINGS}sessions.browser_args = ['{mark}']");
    let platform = TestPlatform::with_settings(&settings).await;
    platform.clock.set("2031-03-10T12:00:00Z".parse().unwrap());
    let (ada, bob) =
        (platform.account("ada@example.com").await, platform.account("bob@example.com").await);
    let opt_out = json!({"event_type": "session-failed-first", "opted_in": false});
    assert_eq!(bob.put("/v1/account/email-preferences", opt_out).await.status, 204);
    let (idle, busy) =
        tokio::join!(Session::create(&ada, json!({})), Session::create(&bob, json!({})));
    platform.clock.advance(TimeDelta::seconds(90));
    for account in [&ada, &bob] {
        assert_usage(account, json!({"session_minutes": 2})).await;
    }

    let crash = async {
        busy.reaches("busy").await;
        for (browser, _) in processes(&mark) {
            kill_process(browser, Signal::KILL).unwrap();
        }
    };
    let wait =
        json!({"condition": {"kind": "selector", "selector": "#never"}, "timeout_ms": 120_000});
    tokio::join!(busy.post("wait", wait), crash).0.problem(502, "driver_error");
    platform.clock.advance(TimeDelta::minutes(5));

    for (session, account, operation) in [(&idle, &ada, "heartbeat"), (&busy, &bob, "wait")] {
        assert_eq!(session.reaches("errored").await["destroyed_at"], "2031-03-10T12:01:30.000Z");
        let data = event(&platform, "session.failed", session).await;
        let facts = ["duration_ms", "operation", "error_name"].map(|name| &data[name]);
        assert_eq!(json!(facts), json!([90_000, operation, "driver_error"]));
        assert_usage(account, json!({"session_minutes": 2, "waits": 0})).await;
        assert_eq!(account.get("/v1/account/me").await.expect(200)["concurrent_session_active"], 0);
    }
    assert_eq!(session_mails(&platform, &ada.email).await, ["A session has failed"]);
    assert!(session_mails(&platform, &bob.email).await.is_empty());
}

#[tokio::test]
async fn a_killed_replica_leaves_no_browser_and_another_frees_its_slots() {
    let (_turn, site) = (browser_turn().await, Site::start().await);
    let platform = TestPlatform::with_settings(SETTINGS).await;
    let owner = platform.account("ada@example.com").await;
    let (home, temp) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());

    let shared = &platform.context().settings;
    let mut settings = format!(
        "{SETTINGS}database.url = '{}'\nsecrets.service = '{}'\nsecrets.sealing_keys = ['{}']\n",
        shared.database_url(Service::Session).unwrap().expose(),
        shared.service_secret().unwrap().expose(),
        shared.secrets.sealing_keys[0].expose(),
    );
    for service in Service::ALL {
        let own = (service == Service::Session).then(|| ([127, 0, 0, 1], 0).into());
        let address = own.unwrap_or(shared.services[service].listen);
        settings += &format!("services.{}.listen = '{address}'\n", service.name());
    }
    fs::write(home.path().join("settings.toml"), settings).unwrap();
    let mut command = program("driftstack-session");
    command.arg("--config").arg(home.path().join("settings.toml")).env("TMPDIR", temp.path());
    let mut replica =
        Process::spawn(command.env("DRIFTSTACK_LOG", "info,driftstack_session=debug"));
    replica.wait_until(|replica| replica.stderr().contains("is listening")).await;
    let log = replica.stderr();
    let address = log.split("is listening on ").nth(1).unwrap().trim();
    let gateway =
        platform.start_gateway(&format!("services.session.addresses = ['{address}']")).await;

    let there = Client::new(gateway.url()).with_key(&owner.key);
    let (reaped, destroyed) =
        tokio::join!(Session::create(&there, json!({})), Session::create(&there, json!({})));
    let (reaped, destroyed) = (reaped.through(&owner), destroyed.through(&owner));
    reaped.navigate(&site.page("<form><input name=email><input type=password>")).await.expect(200);
    let typing = json!({"kind": "type", "selector": "[type=password]", "text": "hunter2\n", "sensitive": true});
    reaped.interact(typing).await.expect(200);
    let folder = temp.path().to_str().unwrap();
    assert!(processes(folder).iter().any(|(_, line)| line.contains("--type=renderer")));

    let crash = async {
        reaped.reaches("busy").await;
        replica.stop(Signal::KILL).await
    };
    let wait = json!({"condition": {"kind": "time", "ms": 60_000}, "timeout_ms": 120_000});
    let (cut_off, ended) = tokio::join!(reaped.post("wait", wait), crash);
    cut_off.problem(503, "unavailable");
    let is_clean = || processes(folder).is_empty() && fs::read_dir(folder).unwrap().count() == 0;
    eventually(async || is_clean().then_some(())).await;

    // The browsers asked for nothing but their page, and what was typed is not in the log.
    let mut asked =
        ended.stderr.lines().filter_map(|line| line.split("a browser asks for ").nth(1));
    let own = site.address.to_string();
    assert!(asked.clone().count() > 0 && asked.all(|host| host == own), "{}", ended.stderr);
    assert!(!ended.stderr.contains("hunter2"));

    destroyed.destroy().await;
    assert_eq!(destroyed.get().await["status"], "destroyed");
    platform.clock.advance(TimeDelta::minutes(5));
    let lapse = sqlx::query("UPDATE sessions SET leased_until = now() - interval '1 second'");
    lapse.execute(&platform.sql("session").await).await.unwrap();
    let session = reaped.reaches("errored").await;
    assert!(session["destroyed_at"].as_str() < session["updated_at"].as_str(), "{session}");
    assert_eq!(event(&platform, "session.failed", &reaped).await["error_name"], "driver_error");
    assert_eq!(owner.get("/v1/account/me").await.expect(200)["concurrent_session_active"], 0);
}
