//! This build serves on while a later one adds columns.

use std::cell::Cell;
use std::fs;
use std::path::{Path, PathBuf};

use driftstack::StaffKeys;
use driftstack_api::Clock;
use driftstack_tests::{Client, Service, TestDatabase, json};
use sqlx::{AssertSqlSafe, PgPool};

use super::scene::{self, Outside, Scene};

/// Each as a schema and a name.
async fn relations(pool: &PgPool, kinds: &str) -> Vec<(String, String)> {
    let relations = sqlx::query_as(
        "SELECT table_schema::text, table_name::text FROM information_schema.tables
         WHERE table_schema = ANY($1) AND table_type LIKE $2",
    );
    relations.bind(Service::ALL.map(Service::name)).bind(kinds).fetch_all(pool).await.unwrap()
}

#[tokio::test]
async fn no_request_fails_while_or_after_a_column_is_added_to_every_table() {
    let (database, mail) = (TestDatabase::migrated().await, tempfile::tempdir().unwrap());
    // One connection, which forgets no statement, meets each again as it was first prepared.
    let warm = format!(
        "database.url = '{}?statement-cache-capacity=10000'\ndatabase.max_connections = 1",
        database.url()
    );
    let layers = [&database.settings(), scene::SETTINGS, &warm];
    let platform = super::start(&layers, mail.path(), Clock::system()).await;
    let staff_key = StaffKeys::new(&platform.context().settings).unwrap().create("tests").await;
    let visitor = Client::new(platform.url());
    let staff = visitor.with_key(&staff_key.unwrap().plaintext);
    let outsides = [Outside::start(Clock::system()).await, Outside::start(Clock::system()).await];
    let scene = |outside, domain| {
        let (visitor, staff, mail) = (visitor.clone(), staff.clone(), mail.path().to_owned());
        Scene { visitor, staff, mail, outside, domain, facts: json!({}) }
    };
    let mut before = scene(&outsides[0], "before.example");
    before.play().await;
    let withdrawal = format!("/v1/admin/deprecations/{}/withdraw", before.fact("/ids/deprecation"));
    staff.post(withdrawal, json!({})).await.expect(200);

    let (sql, is_done) = (PgPool::connect(&database.url()).await.unwrap(), Cell::new(false));
    let add_columns = async {
        for (schema, table) in relations(&sql, "BASE TABLE").await {
            let add = format!("ALTER TABLE {schema}.{table} ADD added_later text");
            sqlx::query(AssertSqlSafe(add)).execute(&sql).await.unwrap();
        }
        is_done.set(true);
    };
    let write = async {
        for round in (0..).take_while(|_| !is_done.get()) {
            write_to_every_service(&before, round).await;
        }
    };
    tokio::join!(write, add_columns);
    scene(&outsides[1], "after.example").play().await;
}

/// The audit service gets an entry from most of them.
async fn write_to_every_service(scene: &Scene<'_>, round: u32) {
    let (owner, name) = (scene.client("owner"), format!("round {round}"));
    let used =
        json!({"id": name, "account_id": scene.fact("/ids/owner"), "meter": "wait", "quantity": 1});
    let (team, usage, integration, session) = tokio::join!(
        owner.patch("/v1/account/me", json!({"name": name})),
        scene.staff.post("/v1/admin/usage-events", json!({"events": [used]})),
        owner.post("/v1/platform/projects", json!({"name": name})),
        owner.post("/v1/profiles", json!({"name": name})),
    );
    for reply in [team, usage, integration, session] {
        assert!(reply.status < 300, "{reply:?}");
    }
}

#[tokio::test]
async fn no_statement_asks_for_all_of_a_tables_columns() {
    let database = TestDatabase::migrated().await;
    let tables = relations(&PgPool::connect(&database.url()).await.unwrap(), "%").await;
    let stars_in = |code: &str| stars(code, |word| tables.iter().any(|(_, table)| table == word));
    let wrong = "SELECT * FROM accounts; SELECT a.* FROM accounts AS a; DELETE RETURNING id, *";
    assert_eq!(stars_in(wrong).len(), 3);
    assert_eq!(stars_in("SELECT count(*), * FROM unnest($1); let accounts = *all;"), [""; 0]);

    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let mut found = Vec::new();
    for file in
        ["cli", "crates", "services", "tools"].iter().flat_map(|folder| sources(&root.join(folder)))
    {
        let stars = stars_in(&fs::read_to_string(&file).unwrap());
        found.extend(stars.iter().map(|star| format!("{}: {star}", file.display())));
    }
    assert!(found.is_empty(), "name the columns: {found:#?}");
}

/// Each `*` in the code's strings that stands for the columns of a table, with the words around it.
fn stars(code: &str, is_table: impl Fn(&str) -> bool) -> Vec<String> {
    let mut found = Vec::new();
    for statement in code.split(['"', ';']) {
        let words = statement.split(|c: char| c.is_whitespace() || ",()\\".contains(c));
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        let names_table = |name: &str| {
            is_table(name) || words.windows(3).any(|it| is_table(it[0]) && it[1..] == ["AS", name])
        };
        for (at, word) in words.iter().enumerate() {
            let (before, after) = (&words[..at], &words[at + 1..]);
            let clause = before.iter().rfind(|word| ["SELECT", "RETURNING"].contains(word));
            let source = after.iter().skip_while(|word| **word != "FROM").nth(1);
            let is_all = *word == "*"
                && before.last() != Some(&"count")
                && (before.last() == clause || after.first().is_none_or(|next| *next == "FROM"));
            let is_of_table = match (word.strip_suffix(".*"), clause) {
                (Some(name), _) => names_table(name),
                (None, Some(&"RETURNING")) => is_all,
                (None, Some(_)) => is_all && source.is_some_and(|name| is_table(name)),
                (None, None) => false,
            };
            if is_of_table {
                found.push(words[at.saturating_sub(3)..words.len().min(at + 3)].join(" "));
            }
        }
    }
    found
}

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}
