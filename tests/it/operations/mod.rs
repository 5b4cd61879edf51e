//! What an operator does: setting up, migrating, checking, serving, and backing up.

mod backup;
mod doctor;
mod schemas;
mod setup;
mod sweeps;

use std::fs;
use std::path::PathBuf;

use driftstack_tests::programs::{Ended, Process, free_address, program};
use driftstack_tests::{Service, TestDatabase, Value};
use sqlx::{AssertSqlSafe, Connection, PgConnection};
use tempfile::TempDir;
use tokio::process::Command;

/// A settings file with every secret, a database, and ports of its own.
struct Install {
    home: TempDir,
    database: TestDatabase,
}

impl Install {
    fn on(database: TestDatabase) -> Self {
        let install = Self { home: tempfile::tempdir().unwrap(), database };
        let mut settings = install.database.settings() + "mail.directory = '.driftstack/mail'\n";
        for key in listen_keys() {
            settings += &format!("{key} = '{}'\n", free_address());
        }
        fs::write(install.config(), settings).unwrap();
        install
    }

    fn config(&self) -> PathBuf {
        self.home.path().join("driftstack.toml")
    }

    /// A command line of one of our programs, split at spaces, with this install's settings.
    fn command(&self, line: &str) -> Command {
        let mut words = line.split(' ');
        let mut command = program(words.next().unwrap());
        command.args(words).env("DRIFTSTACK_CONFIG", self.config()).current_dir(self.home.path());
        command
    }

    async fn run(&self, line: &str) -> Ended {
        Process::run(&mut self.command(line)).await
    }

    async fn sql(&self) -> PgConnection {
        PgConnection::connect(&self.database.url()).await.unwrap()
    }

    async fn execute(&self, statements: &str) {
        sqlx::raw_sql(AssertSqlSafe(statements)).execute(&mut self.sql().await).await.unwrap();
    }

    async fn count(&self, rows: &str) -> i64 {
        let query = sqlx::query_scalar(AssertSqlSafe(format!("SELECT count(*) FROM {rows}")));
        query.fetch_one(&mut self.sql().await).await.unwrap()
    }
}

fn listen_keys() -> impl Iterator<Item = String> {
    let services = Service::ALL.map(|service| format!("services.{}.listen", service.name()));
    services.into_iter().chain(["gateway.listen".to_owned()])
}

/// The variable that sets `key`.
fn variable(key: &str) -> String {
    format!("DRIFTSTACK_{}", key.replace('.', "__").to_uppercase())
}

/// Starts a server, and gives it with its URL once it listens.
async fn listening(command: &mut Command) -> (Process, String) {
    let mut process = Process::spawn(command);
    let address = |process: &Process| {
        Some(process.stderr().split_once("is listening on ")?.1.split_once('\n')?.0.to_owned())
    };
    process.wait_until(|process| address(process).is_some()).await;
    let url = format!("http://{}", address(&process).unwrap());
    (process, url)
}

/// One finding of `doctor --json`, as `status: detail -> remedy`.
#[track_caller]
fn finding(doctor: &Ended, check: &str) -> String {
    let report: Value = doctor.stdout.parse().unwrap();
    let found = report["checks"].as_array().unwrap().iter().find(|it| it["check"] == check);
    let found = found.unwrap_or_else(|| panic!("no check {check:?} in {report:#}"));
    let text = |key: &str| found[key].as_str().unwrap_or_default();
    format!("{}: {} -> {}", text("status"), text("detail"), text("remedy"))
}

#[track_caller]
fn assert_finding(doctor: &Ended, check: &str, status: &str, text: &str) {
    let found = finding(doctor, check);
    assert!(found.starts_with(status) && found.contains(text), "{check}: {found}");
}
