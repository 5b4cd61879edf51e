//! A folder of `tests/releases`, as `make release-dump` made it.

use std::fs;
use std::path::PathBuf;

use driftstack_tests::Value;
use sqlx::{AssertSqlSafe, Connection, PgConnection};

use super::scene::Outside;

pub struct Release {
    pub name: String,
    pub facts: Value,
    folder: PathBuf,
}

impl Release {
    pub fn all() -> Vec<Self> {
        let folders = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/releases")).unwrap();
        let folders = folders.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir());
        let releases = folders.map(|folder| Self {
            name: folder.file_name().unwrap().to_string_lossy().into_owned(),
            facts: fs::read_to_string(folder.join("facts.json")).unwrap().parse().unwrap(),
            folder,
        });
        let releases: Vec<_> = releases.collect();
        assert!(!releases.is_empty());
        releases
    }

    pub fn file(&self, name: &str) -> String {
        fs::read_to_string(self.folder.join(name)).unwrap()
    }

    pub async fn restore(&self, url: &str) {
        // This names the release in the output of a failure.
        println!("release {}", self.name);
        execute(url, self.file("database.sql")).await;
    }

    /// Points a restored database at this run's servers, and makes its retries due. Those go by
    /// PostgreSQL's clock, which no test can set.
    pub async fn move_in(&self, url: &str, outside: &Outside) {
        let moved = |column: &str, server: &str| {
            let [old, new] = [&self.facts["urls"], &outside.urls()].map(|urls| text(&urls[server]));
            format!("replace({column}::text, '{old}', '{new}')")
        };
        let mut statements = vec![
            format!("UPDATE integration.endpoints SET url = {}", moved("url", "receiver")),
            format!("UPDATE team.identity_providers SET issuer = {}", moved("issuer", "issuer")),
            format!(
                "UPDATE integration.connections SET settings = {}::jsonb",
                moved("settings", "forge")
            ),
            "UPDATE integration.deliveries SET due_at = now() WHERE due_at IS NOT NULL".to_owned(),
        ];
        let outboxes = ["team", "usage", "integration", "session"];
        statements
            .extend(outboxes.map(|it| format!("UPDATE {it}.outbox SET available_at = now()")));
        execute(url, statements.join(";")).await;
    }

    /// An answer's text, with this run's servers named as the release knew them.
    pub fn with_old_urls(&self, answer: &str, outside: &Outside) -> String {
        let urls = outside.urls();
        urls.as_object().unwrap().iter().fold(answer.to_owned(), |answer, (server, url)| {
            answer.replace(&text(url), &text(&self.facts["urls"][server]))
        })
    }
}

pub fn text(value: &Value) -> String {
    value.as_str().unwrap_or_else(|| panic!("{value} is not text")).to_owned()
}

async fn execute(url: &str, statements: String) {
    let mut connection = PgConnection::connect(url).await.unwrap();
    sqlx::raw_sql(AssertSqlSafe(statements)).execute(&mut connection).await.unwrap();
    connection.close().await.unwrap();
}
