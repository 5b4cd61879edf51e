//! What has had its time is deleted, in batches.

use driftstack_tests::{Service, TestPlatform, eventually};
use sqlx::AssertSqlSafe;

/// A statement that deletes more stored answers than this fails, as one would at its time limit.
const LIMITED_DELETES: &str = "
    CREATE FUNCTION limit_deletes() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        ASSERT (SELECT count(*) FROM gone) <= 2000;
        RETURN NULL;
    END $$;
    CREATE TRIGGER limited AFTER DELETE ON usage.idempotency_keys REFERENCING OLD TABLE AS gone
        FOR EACH STATEMENT EXECUTE FUNCTION limit_deletes();";

/// A table, columns, and their values for a row of the age `age`. The number `n` tells rows apart.
const ROWS: [(&str, &str, &str); 5] = [
    (
        "usage.idempotency_keys",
        "id, fingerprint, holder, leased_until, expires_at",
        "int4send(n), '', gen_random_uuid(), now(), now() + '1 day' - age",
    ),
    (
        "usage.quota_alerts",
        "account_id, month, meter, type",
        "gen_random_uuid(), now() - age, 'navigate', 'quota.exceeded'",
    ),
    (
        "team.outbox",
        "id, destination, payload, created_at",
        "gen_random_uuid(), 'mail', '', now() - age",
    ),
    (
        "integration.git_push_deliveries",
        "connection_id, delivery, received_at",
        "gen_random_uuid(), '', now() - age",
    ),
    ("integration.triggers_in_doubt", "key_hash, expires_at", "int4send(n), now() + '1 day' - age"),
];

#[tokio::test]
async fn a_backlog_of_old_rows_goes_in_batches_from_the_start_and_new_rows_stay() {
    let platform = TestPlatform::start().await;
    let sql = platform.sql("public").await;
    sqlx::raw_sql(LIMITED_DELETES).execute(&sql).await.unwrap();
    for (table, columns, values) in ROWS {
        let insert = format!(
            "INSERT INTO {table} ({columns}) SELECT {values}
             FROM generate_series(0, 4500) AS n, make_interval(days => least(n, 1) * 500) AS age"
        );
        sqlx::query(AssertSqlSafe(insert)).execute(&sql).await.unwrap();
    }
    for service in [Service::Usage, Service::Team, Service::Integration] {
        platform.restart_service(service).await;
    }
    for (table, ..) in ROWS {
        let rows = || sqlx::query(AssertSqlSafe(format!("SELECT FROM {table} LIMIT 2")));
        eventually(async || (rows().fetch_all(&sql).await.unwrap().len() == 1).then_some(())).await;
    }
}
