//! What today's migrations may do to a release's schema.

use driftstack::schema_of;
use driftstack_tests::{Service, TestDatabase};
use sqlx::postgres::types::Oid;
use sqlx::{AssertSqlSafe, Connection, PgPool};

use super::release::Release;

/// The tables whose `*` ede4e04 returns. Its prepared statements fail when their columns change.
const READ_WITH_A_STAR: [&str; 11] = [
    "team.identity_providers",
    "team.sso_flows",
    "usage.deprecations",
    "integration.connections",
    "integration.deliveries",
    "integration.endpoints",
    "integration.feedback_reports",
    "integration.git_reviews",
    "integration.git_runs",
    "integration.pipeline_runs",
    "integration.projects",
];

#[tokio::test]
async fn no_released_migration_has_changed_or_gone() {
    for release in Release::all() {
        let database = TestDatabase::empty().await;
        release.restore(&database.url()).await;
        for schema in Service::ALL.map(schema_of) {
            let connection = schema.connect(&super::settings(&[&database.settings()])).await;
            let state = schema.state(&mut connection.unwrap()).await.unwrap();
            assert_eq!(state.edited, [], "these were released: put the change in a new migration");
            assert_eq!(
                [state.newer, state.too_new].concat(),
                [],
                "these were released, and are gone"
            );
        }
    }
}

#[tokio::test]
async fn no_migration_changes_the_columns_of_a_table_that_ede4e04_reads_with_a_star() {
    let (released, migrated) = (TestDatabase::empty().await, TestDatabase::migrated().await);
    let release = Release::all().into_iter().find(|release| release.name == "ede4e04").unwrap();
    release.restore(&released.url()).await;
    let released = PgPool::connect(&released.url()).await.unwrap();
    let migrated = PgPool::connect(&migrated.url()).await.unwrap();
    for table in READ_WITH_A_STAR {
        let (then, now) = (columns(&released, table).await, columns(&migrated, table).await);
        assert_eq!(then, now, "put what {table} needs in a new table");
    }
}

/// A live write may take two tables in the other order, and the two would deadlock.
#[tokio::test]
async fn no_new_migration_blocks_the_writes_of_two_tables() {
    const BLOCKED: &str =
        "SELECT DISTINCT relname::text FROM pg_locks JOIN pg_class ON oid = relation
        WHERE pid = pg_backend_pid() AND oid = ANY($1)
            AND mode NOT IN ('AccessShareLock', 'RowShareLock', 'RowExclusiveLock')";
    for release in Release::all() {
        let database = TestDatabase::empty().await;
        release.restore(&database.url()).await;
        for schema in Service::ALL.map(schema_of) {
            let connection = schema.connect(&super::settings(&[&database.settings()])).await;
            let mut connection = connection.unwrap();
            let tables = sqlx::query_scalar("SELECT oid FROM pg_class WHERE relkind = 'r'");
            let tables: Vec<Oid> = tables.fetch_all(&mut connection).await.unwrap();
            for step in schema.state(&mut connection).await.unwrap().pending {
                let path = format!("{}/../migrations/{step}.sql", env!("CARGO_MANIFEST_DIR"));
                let sql = AssertSqlSafe(std::fs::read_to_string(path).unwrap());
                let mut tx = connection.begin().await.unwrap();
                sqlx::raw_sql(sql).execute(&mut *tx).await.unwrap();
                let blocked = sqlx::query_scalar(BLOCKED).bind(&tables).fetch_all(&mut *tx);
                let blocked: Vec<String> = blocked.await.unwrap();
                assert!(blocked.len() <= 1, "split {step}, which locks {blocked:?}");
                tx.commit().await.unwrap();
            }
        }
    }
}

async fn columns(pool: &PgPool, table: &str) -> Vec<String> {
    let columns = sqlx::query_scalar(
        "SELECT concat_ws(' ', attname, format_type(atttypid, atttypmod), attcollation::regcollation)
         FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped
         ORDER BY attnum",
    );
    columns.bind(table).fetch_all(pool).await.unwrap()
}
