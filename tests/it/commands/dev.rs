//! `driftstack dev`

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use driftstack::mailbox::mails_to;
use driftstack_tests::programs::{Process, program};
use driftstack_tests::{Client, TestDatabase, Value, eventually, json};
use rustix::process::Signal;
use sqlx::{Connection, PgConnection};

use super::walk_through::bash;
use super::{Dev, admin};

const PID_FILE: &str = ".driftstack/postgres/cluster/postmaster.pid";

/// Every credential in `dev.json` opens what it should.
async fn assert_usable(dev: &Dev) {
    let owner = &dev.ready["owner"];
    assert_eq!(dev.owner().get("/v1/whoami").await.expect(200)["scopes"], json!(["account_owner"]));
    let login = json!({"email": owner["email"], "password": owner["password"]});
    let signed = dev.anonymous().post("/v1/auth/login", login).await.expect(200);
    assert_eq!(signed["session"]["account_id"], owner["id"]);
    let accounts = dev.staff().get("/v1/admin/accounts").await.expect(200);
    assert_eq!(
        (&accounts["total"], &accounts["items"][0]["tier"]),
        (&json!(1), &json!("api_builder"))
    );
}

async fn ask_for_reset(dev: &Dev, home: &Path) -> driftstack_tests::Mail {
    let request = json!({"email": dev.text("/owner/email")});
    dev.anonymous().post("/v1/auth/password-reset/request", request).await.expect(200);
    mails_to(&home.join(".driftstack/mail"), dev.text("/owner/email")).unwrap().pop().unwrap()
}

async fn records(owner: Client) -> [Value; 2] {
    [owner.get("/v1/usage").await.expect(200), owner.get("/v1/account/audit-log").await.expect(200)]
}

#[tokio::test]
async fn a_first_start_gives_what_a_new_user_needs_and_touches_nothing_else() {
    let (home, elsewhere) = (tempfile::tempdir().unwrap(), TestDatabase::empty().await);
    let (home, data) = (home.path(), home.path().join(".driftstack"));
    fs::create_dir(&data).unwrap();
    let own = format!(
        "tiers.api_builder.profiles = 7\nservices.usage.database_url = '{}'",
        elsewhere.url()
    );
    fs::write(data.join("driftstack.toml"), own).unwrap();
    fs::write(home.join("more.toml"), elsewhere.settings() + "meters.export = {}").unwrap();
    let mut command = Dev::command(home);
    command.args(["--config", "more.toml"]).env("DRIFTSTACK_DATABASE__URL", elsewhere.url());
    let dev = Dev::ready(Process::spawn(&mut command), home).await;

    assert_usable(&dev).await;
    let printed = dev.process.stdout();
    let curl = printed.lines().find(|line| line.contains("curl ")).unwrap();
    assert_eq!(bash(home, curl).await.parse::<Value>().unwrap()["id"], dev.text("/owner/id"));
    for file in ["dev.json", "secrets.toml", "credentials.json"] {
        assert_eq!(
            data.join(file).metadata().unwrap().permissions().mode() & 0o777,
            0o600,
            "{file}"
        );
    }
    // All three of the minute's reset requests are left, and their links lead to this port.
    for _ in 0..3 {
        assert!(ask_for_reset(&dev, home).await.body.contains(dev.text("/url")));
    }

    let usage = dev.owner().get("/v1/usage").await.expect(200);
    assert_eq!(
        (&usage["quotas"]["profiles_limit"], &usage["totals"]["export"]),
        (&json!(7), &json!(0))
    );
    assert!(dev.process.stderr().contains("DRIFTSTACK_DATABASE__URL"));
    let mut connection = PgConnection::connect(&elsewhere.url()).await.unwrap();
    let tables = sqlx::query("SELECT FROM pg_stat_user_tables").fetch_all(&mut connection).await;
    assert!(tables.unwrap().is_empty());

    Process::run(&mut Dev::command(home)).await.failure("in use by another process");
    let port = dev.text("/url").rsplit(':').next().unwrap();
    let mut rival = program("driftstack");
    rival.current_dir(home).args(["dev", "--data-dir", "other", "--port", port]);
    Process::run(&mut rival).await.failure("choose another with --port");
    assert!(data.join("dev.json").exists());

    dev.process.stop(Signal::INT).await.success();
    assert!(!data.join("dev.json").exists() && !home.join(PID_FILE).exists());
}

#[tokio::test]
async fn a_restart_keeps_everything_after_a_stop_or_a_kill_in_a_long_path() {
    let temp = tempfile::tempdir().unwrap();
    let home = temp.path().join("a project's \"long\" név ".repeat(8)).join("x".repeat(200));
    fs::create_dir_all(&home).unwrap();
    let file = home.join(".driftstack/dev.json");
    let mut dev = Dev::start(&home).await;
    for (quantity, signal) in [(1, Signal::TERM), (2, Signal::KILL)] {
        let record =
            format!("usage record --account owner@example.com --meter wait --quantity {quantity}");
        Process::run(admin(&record).current_dir(&home)).await.success();
        let (before, Dev { process, ready }) = (records(dev.owner()).await, dev);
        process.stop(signal).await;
        eventually(async || (!file.exists()).then_some(())).await;

        // A file left by a power cut goes before anything that could be slow or fail.
        fs::write(&file, ready.to_string()).unwrap();
        Process::run(Dev::command(&home).args(["--config", "absent"])).await.failure("absent");
        assert!(!file.exists());

        dev = Dev::start(&home).await;
        assert_eq!(
            (&dev.ready["owner"], &dev.ready["staff_key"]),
            (&ready["owner"], &ready["staff_key"])
        );
        assert!(dev.process.stdout().contains(dev.text("/owner/key")));
        assert_eq!(records(dev.owner()).await, before);
    }
    assert_eq!(records(dev.owner()).await[0]["totals"]["wait"], 3);
    dev.stop().await;
}

#[tokio::test]
async fn a_restart_replaces_the_credentials_that_no_longer_work() {
    let temp = tempfile::tempdir().unwrap();
    let home = temp.path();
    let run = async |arguments: &str| Process::run(admin(arguments).current_dir(home)).await;
    let dev = Dev::start(home).await;
    let first = dev.ready.clone();

    let mail = ask_for_reset(&dev, home).await;
    let reset = json!({"token": mail.token(), "new_password": "one of my own choosing"});
    dev.anonymous().post("/v1/auth/password-reset/confirm", reset).await.expect(200);
    dev.stop().await;
    let dev = Dev::start(home).await;
    assert_usable(&dev).await;
    assert_eq!(dev.ready["owner"]["key"], first["owner"]["key"]);

    let key = dev.owner().get("/v1/whoami").await.expect(200)["api_key_id"].clone();
    dev.owner().delete(format!("/v1/api-keys/{}", key.as_str().unwrap())).await.expect(204);
    run("accounts update owner@example.com --status suspended").await.success();
    let key = run("staff-keys list --json").await.json()["items"][0]["id"].clone();
    run(&format!("staff-keys revoke {}", key.as_str().unwrap())).await.success();
    run("accounts list").await.failure("401");
    dev.stop().await;
    run("accounts list").await.failure("no `driftstack dev` is running in .driftstack");

    let dev = Dev::start(home).await;
    assert_usable(&dev).await;
    assert_eq!(dev.ready["owner"]["id"], first["owner"]["id"]);
    dev.stop().await;

    fs::remove_file(home.join(".driftstack/secrets.toml")).unwrap();
    Process::run(&mut Dev::command(home)).await.failure("secrets.toml is missing");
}

#[tokio::test]
async fn a_first_start_that_was_stopped_or_killed_part_way_is_finished_by_the_next() {
    let temp = tempfile::tempdir().unwrap();
    let (home, data) = (temp.path(), temp.path().join(".driftstack"));
    let start_until = async |file: &str| {
        let mut process = Process::spawn(&mut Dev::command(home));
        process.wait_until(|_| data.join(file).exists()).await;
        process
    };
    start_until("postgres").await.stop(Signal::TERM).await.success();
    assert!(!home.join(PID_FILE).exists());
    start_until("credentials.json").await.stop(Signal::KILL).await;
    let dev = Dev::start(home).await;
    assert_usable(&dev).await;
    dev.stop().await;

    // As if killed after making each credential, and before saving it.
    fs::remove_file(data.join("credentials.json")).unwrap();
    let dev = Dev::start(home).await;
    assert_usable(&dev).await;
    dev.stop().await;
}
