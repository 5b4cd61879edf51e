//! What today's migrations may do to a release's schema.

use driftstack::schema_of;
use driftstack_tests::{Service, TestDatabase};
use sqlx::PgPool;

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

async fn columns(pool: &PgPool, table: &str) -> Vec<String> {
    let columns = sqlx::query_scalar(
        "SELECT concat_ws(' ', attname, format_type(atttypid, atttypmod), attcollation::regcollation)
         FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped
         ORDER BY attnum",
    );
    columns.bind(table).fetch_all(pool).await.unwrap()
}
