//! `driftstack init` and `serve`, and what every program says about itself.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use driftstack_settings::{Settings, Source};
use driftstack_tests::programs::{Ended, Process, program};
use driftstack_tests::{Client, Service, TestDatabase, eventually, json};
use rustix::process::Signal;
use sqlx::Connection;

use super::{Install, listening};
use crate::commands::walk_through;

const DATABASE_URL: &str = "postgres://ada:hunter2@127.0.0.1/driftstack";

async fn init(folder: &Path, database_url: &str) -> Ended {
    let mut init = program("driftstack");
    init.arg("init").arg(folder).args(["--site-url", "https://api.example.com/", "--json"]);
    init.args(["--mail-dir", "/var/\"spool\"", "--database-url", database_url]);
    Process::run(&mut init).await
}

fn secrets_in(folder: &Path) -> Vec<String> {
    let settings = Settings::from_sources([Source::File(&folder.join("driftstack.toml"))]).unwrap();
    assert_eq!(settings.database.url.unwrap().expose(), DATABASE_URL);
    assert_eq!(settings.mail.directory.unwrap(), Path::new("/var/\"spool\""));
    let secrets = settings.secrets;
    let all = secrets.sealing_keys.iter().chain(&secrets.service).chain(&secrets.audit_chain_key);
    all.map(|secret| secret.expose().to_owned()).collect()
}

#[tokio::test]
async fn init_writes_private_files_with_fresh_secrets_and_never_overwrites() {
    let temp = tempfile::tempdir().unwrap();
    let [first, second] = ["first", "second"].map(|name| temp.path().join(name));
    let refused = init(&first, "mysql://ada:hunter2@127.0.0.1").await.failure("--database-url");
    assert!(!refused.stderr.contains("hunter2") && !first.exists());

    let written = init(&first, DATABASE_URL).await.json();
    for file in written["files"].as_array().unwrap() {
        let mode = fs::metadata(file.as_str().unwrap()).unwrap().permissions().mode();
        assert_eq!(mode & 0o777, 0o600, "{file}");
    }
    init(&second, DATABASE_URL).await.success();
    let secrets = secrets_in(&first);
    let distinct: std::collections::BTreeSet<_> =
        secrets.iter().cloned().chain(secrets_in(&second)).collect();
    assert_eq!(distinct.len(), 6);
    let shown = fs::read_to_string(first.join("driftstack.toml")).unwrap() + &written.to_string();
    assert!(!shown.contains("hunter2") && !secrets.iter().any(|secret| shown.contains(secret)));

    init(&first, DATABASE_URL).await.failure("driftstack.toml exists, and nothing was written");
    assert_eq!(secrets_in(&first), secrets);
    for file in ["driftstack.toml", "secrets/database-url", "secrets/audit-chain-key"] {
        fs::remove_file(second.join(file)).unwrap();
    }
    init(&second, DATABASE_URL).await.failure("sealing-key exists");
    assert_eq!(fs::read_dir(second.join("secrets")).unwrap().count(), 2);
}

#[tokio::test]
async fn no_program_but_dev_has_a_default_for_a_secret() {
    let refused = Process::run(program("driftstack").arg("serve")).await;
    let all =
        "`database.url`, `secrets.service`, `secrets.sealing_keys`, `secrets.audit_chain_key`";
    refused.failure(all).failure("`driftstack init` writes one");

    let install = Install::on(TestDatabase::migrated().await);
    let whole: toml::Table = fs::read_to_string(install.config()).unwrap().parse().unwrap();
    let services = Service::ALL.map(Service::name);
    for (secret, parts) in [
        ("service", &[&services[..], &["gateway"]].concat()[..]),
        ("sealing_keys", &services),
        ("audit_chain_key", &["audit"]),
    ] {
        let mut settings = whole.clone();
        settings["secrets"].as_table_mut().unwrap().remove(secret).unwrap();
        fs::write(install.config(), settings.to_string()).unwrap();
        for part in parts {
            let ended = install.run(&format!("driftstack-{part}")).await;
            ended.failure(&format!("`secrets.{secret}` is required"));
        }
    }
}

#[tokio::test]
async fn serve_passes_the_walk_through_from_a_windows_file_and_finishes_a_call_when_stopped() {
    let install = Install::on(TestDatabase::empty().await);
    let text = format!("\u{feff}{}", fs::read_to_string(install.config()).unwrap());
    let text = text.replace('\n', "\r\n");
    fs::write(install.config(), text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
        .unwrap();
    let (server, url) = listening(&mut install.command("driftstack serve")).await;
    install.run("driftstack serve").await.failure("cannot use the setting `gateway.listen`");

    let key = install.run("driftstack admin staff-keys create ops --json").await.json();
    let key = key["plaintext"].as_str().unwrap();
    let staff = Client::new(&url).with_key(key);
    let owner = json!({"email": "owner@example.com", "tier": "api_builder"});
    let owner = staff.post("/v1/admin/accounts", owner).await.expect(201);
    let ready = json!({"url": url, "staff_key": key, "owner": {"id": owner["id"], "key": owner["api_key"]}});
    fs::write(install.home.path().join(".driftstack/dev.json"), ready.to_string()).unwrap();
    walk_through::follow(install.home.path()).await;

    let mut blocker = install.sql().await;
    sqlx::raw_sql("BEGIN; LOCK team.api_keys IN SHARE MODE").execute(&mut blocker).await.unwrap();
    let call = staff.post("/v1/admin/accounts", json!({"email": "late@example.com"}));
    let (late, ()) = tokio::join!(call, async {
        let waiting = "pg_stat_activity WHERE datname = current_database() \
                       AND wait_event = 'relation' AND query ILIKE '%INSERT INTO api_keys%'";
        eventually(async || (install.count(waiting).await > 0).then_some(())).await;
        server.signal(Signal::TERM);
        eventually(async || server.stderr().contains("stopping").then_some(())).await;
        blocker.close().await.unwrap();
    });
    let late = late.expect(201)["id"].as_str().unwrap().replace("acc_", "");
    server.finish().await.success();
    assert_eq!(install.count("team.outbox").await, 0);
    assert!(install.count(&format!("audit.entries WHERE account_id = '{late}'")).await > 0);
}

#[tokio::test]
async fn every_program_gives_its_version_and_commands_show_examples_and_complete() {
    let run = async |name: &str, arguments: &[&str]| {
        Process::run(program(name).args(arguments)).await.success()
    };
    let parts = Service::ALL.map(Service::name).into_iter().chain(["gateway", "contract"]);
    for name in parts.map(|part| format!("driftstack-{part}")).chain(["driftstack".to_owned()]) {
        let expected = format!("{name} {}\n", env!("CARGO_PKG_VERSION"));
        assert_eq!(run(&name, &["--version"]).await, expected);
    }
    for command in ["dev", "init", "serve", "migrate", "doctor", "admin", "completions"] {
        assert!(run("driftstack", &[command, "--help"]).await.contains("Examples:"), "{command}");
    }
    for shell in ["zsh", "fish"] {
        assert!(run("driftstack", &["completions", shell]).await.contains("staff-keys"));
    }
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("script"), run("driftstack", &["completions", "bash"]).await)
        .unwrap();
    let complete = "set +u; source ./script; COMP_WORDS=(driftstack migrate --ch); COMP_CWORD=2
        _driftstack driftstack --ch migrate; echo \"${COMPREPLY[@]}\"";
    assert_eq!(walk_through::bash(home.path(), complete).await, "--check\n");
}
