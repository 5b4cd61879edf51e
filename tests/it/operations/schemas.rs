//! `driftstack migrate`, and which schemas a binary serves.

use std::fs;

use driftstack_settings::{Settings, Source};
use driftstack_store::Schema;
use driftstack_tests::programs::Process;
use driftstack_tests::{Service, TestDatabase, Value, eventually, json};
use futures_util::future::join_all;
use rustix::process::Signal;
use sqlx::migrate::{Migration, MigrationType, Migrator};
use sqlx::{Connection, SqlStr};

use super::{Install, listening};

const MIGRATIONS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../migrations");

/// The name and text of each file in one folder of `migrations/`.
fn files(folder: &str) -> Vec<(String, String)> {
    let read = |path: std::path::PathBuf| {
        (path.file_stem().unwrap().display().to_string(), fs::read_to_string(&path).unwrap())
    };
    let entries = fs::read_dir(format!("{MIGRATIONS}/{folder}")).unwrap();
    entries.map(|entry| read(entry.unwrap().path())).collect()
}

fn statuses(report: &Value) -> Vec<&str> {
    report["schemas"].as_array().unwrap().iter().map(|it| it["status"].as_str().unwrap()).collect()
}

/// The audit schema as a later release would have it, with these migrations numbered from 9001.
fn later_release(more: &[(&'static str, &'static str)]) -> Schema {
    let mut migrations: Vec<_> = sqlx::migrate!("../migrations/audit").iter().cloned().collect();
    for (version, (name, sql)) in (9001..).zip(more) {
        let (name, sql) = (name.replace('_', " ").into(), SqlStr::from_static(sql));
        migrations.push(Migration::new(version, name, MigrationType::Simple, sql, false));
    }
    Schema::new(Service::Audit, Migrator::with_migrations(migrations))
}

fn settings_of(install: &Install) -> Settings {
    Settings::from_sources([Source::File(&install.config())]).unwrap()
}

#[tokio::test]
async fn racing_commands_and_a_starting_server_apply_each_migration_once() {
    let install = Install::on(TestDatabase::empty().await);
    let mut serve = install.command("driftstack serve");
    let racers = join_all((0..3).map(|_| install.run("driftstack migrate --json")));
    let (reports, (server, _)) = tokio::join!(racers, listening(&mut serve));

    let mut applied = Vec::new();
    for report in reports.into_iter().map(|ended| ended.json()) {
        assert_eq!(statuses(&report), ["current"; 5]);
        for schema in report["schemas"].as_array().unwrap() {
            let steps = schema["applied"].as_array().unwrap();
            applied.extend(steps.iter().map(|step| format!("{} {step}", schema["service"])));
        }
    }
    let count = applied.len();
    applied.sort();
    applied.dedup();
    assert_eq!(applied.len(), count);
    for name in Service::ALL.map(Service::name) {
        let recorded = install.count(&format!("{name}._sqlx_migrations")).await;
        assert_eq!(recorded as usize, files(name).len());
    }
    server.stop(Signal::TERM).await.success();
}

#[tokio::test]
async fn a_binary_that_may_not_migrate_waits_for_the_command() {
    let install = Install::on(TestDatabase::empty().await);
    let mut audit = install.command("driftstack-audit");
    audit.env("DRIFTSTACK_DATABASE__MIGRATE_ON_START", "false");
    Process::run(&mut audit).await.failure("run `driftstack migrate` first");
    let check = install.run("driftstack migrate --check --json").await.failure("are pending");
    let check: Value = check.stdout.parse().unwrap();
    assert_eq!((statuses(&check), &check["ready"]), (vec!["pending"; 5], &json!(false)));
    assert_eq!(install.count("pg_stat_user_tables").await, 0);

    let printed = install.run("driftstack migrate --only audit").await.success();
    assert!(printed.contains("applied in audit: audit/0001_entries_and_chains"), "{printed}");
    assert_eq!(install.count("pg_stat_user_tables WHERE schemaname <> 'audit'").await, 0);
    install.run("driftstack migrate --check --only audit").await.success();
    listening(&mut audit).await.0.stop(Signal::TERM).await.success();
}

#[tokio::test]
async fn an_old_binary_serves_a_newer_schema_until_a_migration_says_that_it_cannot() {
    let install = Install::on(TestDatabase::migrated().await);
    let settings = settings_of(&install);
    let releases = [
        ("add_notes", "ALTER TABLE actions ADD notes text"),
        ("stop_using_notes", ""),
        ("drop_notes_breaks_before_9002", "ALTER TABLE actions DROP notes"),
    ];
    later_release(&releases[..2]).migrate(&settings).await.unwrap();
    let report = install.run("driftstack migrate --check --json --only audit").await.json();
    assert_eq!(statuses(&report), ["newer"]);
    for migrates in ["true", "false"] {
        let mut audit = install.command("driftstack-audit");
        audit.env("DRIFTSTACK_DATABASE__MIGRATE_ON_START", migrates);
        listening(&mut audit).await.0.stop(Signal::TERM).await.success();
    }

    assert!(later_release(&releases).migrate(&settings).await.unwrap()[0].is_breaking());
    let refusal = "audit/9003_drop_notes_breaks_before_9002, which is too new for this binary";
    for command in ["driftstack-audit", "driftstack serve", "driftstack migrate"] {
        install.run(command).await.failure(refusal).failure("or restore a backup");
    }
    later_release(&releases[..2]).migrate(&settings).await.unwrap();
    later_release(&releases[..1]).migrate(&settings).await.unwrap_err();
}

#[tokio::test]
async fn an_edited_migration_is_named_and_no_other_schema_is_touched() {
    let install = Install::on(TestDatabase::migrated().await);
    install.execute("UPDATE audit._sqlx_migrations SET checksum = 'x' WHERE version = 1").await;
    install.execute("DROP SCHEMA team CASCADE").await;
    let refusal = "another text of the migration audit/0001_entries_and_chains: run a build";
    install.run("driftstack-audit").await.failure(refusal);
    let report = install.run("driftstack migrate --json").await.failure(refusal).stdout;
    let expected = ["pending", "current", "edited", "current", "current"];
    assert_eq!(statuses(&report.parse().unwrap()), expected);
}

#[tokio::test]
async fn a_failed_migration_leaves_nothing_and_a_blocked_one_lets_queries_pass() {
    let install = Install::on(TestDatabase::migrated().await);
    let settings = settings_of(&install);
    let faulty = later_release(&[("faulty", "CREATE TABLE half (); SELECT 1 / 0")]);
    let error = faulty.migrate(&settings).await.unwrap_err().to_string();
    assert!(error.contains("audit/9001_faulty") && error.contains("division by zero"), "{error}");
    assert_eq!(install.count("pg_tables WHERE tablename = 'half'").await, 0);

    let mut backup = install.sql().await;
    sqlx::raw_sql("BEGIN; SELECT FROM audit.actions").execute(&mut backup).await.unwrap();
    let blocked = later_release(&[("add_notes", "ALTER TABLE actions ADD notes text")]);
    let (applied, ()) = tokio::join!(blocked.migrate(&settings), async {
        let waiting = "pg_stat_activity WHERE datname = current_database() \
                       AND application_name = 'driftstack-audit' AND wait_event = 'relation'";
        eventually(async || (install.count(waiting).await > 0).then_some(())).await;
        assert_eq!(install.count("audit.actions").await, 0);
        backup.close().await.unwrap();
    });
    assert_eq!(applied.unwrap().len(), 1);
}

#[test]
fn a_migration_that_is_not_additive_says_so_in_its_name() {
    let breaking =
        ["DROP TABLE", "DROP COLUMN", "DROP FUNCTION", " RENAME ", "SET NOT NULL", " TYPE "];
    for folder in Service::ALL.map(Service::name).into_iter().chain(["kit"]) {
        for (name, text) in files(folder) {
            let code = text.lines().flat_map(|line| line.split("--").next());
            let code = code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
            let changes = code.split(';').map(str::trim);
            let mut changes =
                changes.filter(|it| it.starts_with("ALTER") || it.starts_with("DROP"));
            let found = changes.find(|change| breaking.iter().any(|words| change.contains(words)));
            assert!(
                found.is_none() || name.contains("_breaks_before_"),
                "{folder}/{name} has {found:?}: see \"Migrations\" in docs/architecture.md"
            );
        }
    }
}
