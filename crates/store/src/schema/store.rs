//! The SQL around migrations.

use driftstack_settings::Service;
use sqlx::migrate::Migrator;
use sqlx::{AssertSqlSafe, PgConnection};

const LOCK_NOT_AVAILABLE: &str = "55P03";
const DEADLOCK_DETECTED: &str = "40P01";

/// A folder of migrations, and the table that records which of them a schema has.
pub struct Ledger {
    pub table: String,
    pub folder: &'static str,
    pub migrations: Migrator,
}

#[derive(sqlx::FromRow)]
pub struct Applied {
    pub version: i64,
    pub description: String,
    pub checksum: Vec<u8>,
}

impl Ledger {
    pub fn new(service: Service, table: &str, folder: &'static str, migrations: Migrator) -> Self {
        // Unqualified, a schema that the role may not enter would look empty.
        Self { table: format!("{}.{table}", service.name()), folder, migrations }
    }

    pub async fn applied(&self, connection: &mut PgConnection) -> sqlx::Result<Vec<Applied>> {
        let exists = sqlx::query_scalar("SELECT to_regclass($1) IS NOT NULL").bind(&self.table);
        let exists: bool = exists.fetch_one(&mut *connection).await?;
        if !exists {
            return Ok(Vec::new());
        }
        let table = &self.table;
        let rows = format!("SELECT version, description, checksum FROM {table} ORDER BY version");
        sqlx::query_as(AssertSqlSafe(rows)).fetch_all(connection).await
    }
}

/// The turn lasts until the connection ends, however it ends.
pub async fn try_take_turn(connection: &mut PgConnection, service: Service) -> sqlx::Result<bool> {
    sqlx::query_scalar("SELECT pg_try_advisory_lock(hashtextextended($1, 0))")
        .bind(format!("migrations of {}", service.name()))
        .fetch_one(connection)
        .await
}

/// Lifts any limit on a statement's time, and makes the schema if it is missing. `IF NOT EXISTS`
/// would ask for the right to make one even where an administrator has done so.
pub async fn prepare(connection: &mut PgConnection, service: Service) -> sqlx::Result<()> {
    sqlx::query("SET statement_timeout = 0").execute(&mut *connection).await?;
    let name = service.name();
    let exists = sqlx::query_scalar("SELECT to_regnamespace($1) IS NOT NULL").bind(name);
    let exists: bool = exists.fetch_one(&mut *connection).await?;
    if !exists {
        sqlx::query(AssertSqlSafe(format!("CREATE SCHEMA {name}"))).execute(connection).await?;
    }
    Ok(())
}

/// Whether statements from now on fail once they have waited a second for a lock.
pub async fn give_way(connection: &mut PgConnection, gives_way: bool) -> sqlx::Result<()> {
    let timeout = if gives_way { "1s" } else { "0" };
    let set = sqlx::query("SELECT set_config('lock_timeout', $1, false)").bind(timeout);
    set.execute(connection).await.map(drop)
}

pub fn gave_way(error: &sqlx::Error) -> bool {
    error
        .as_database_error()
        .and_then(|it| it.code())
        .is_some_and(|code| code == LOCK_NOT_AVAILABLE || code == DEADLOCK_DETECTED)
}
