//! The private PostgreSQL of a `driftstack dev` that is running.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use driftstack::schema_of;
use driftstack_tests::{Service, eventually};
use sqlx::{AssertSqlSafe, Connection, PgConnection, PgPool};
use tokio::process::Command;

/// The audit service sends nothing. A cancellation lasts a moment, and takes a backlog that would
/// be most of the dump.
const NEVER_FILLED: [&str; 2] = ["audit.outbox", "integration.cancellations"];

pub struct Database {
    url: String,
    pool: PgPool,
}

impl Database {
    pub async fn of_dev(data: &Path) -> Result<Self> {
        let password = fs::read_to_string(data.join("postgres/password"))?;
        let status = fs::read_to_string(data.join("postgres/cluster/postmaster.pid"))?;
        let port = status.lines().nth(3).context("PostgreSQL names no port")?;
        let url = format!("postgres://postgres:{}@127.0.0.1:{port}/postgres", password.trim());
        Ok(Self { pool: PgPool::connect(&url).await?, url })
    }

    pub async fn connect(&self) -> Result<PgConnection> {
        Ok(PgConnection::connect(&self.url).await?)
    }

    /// Waits until the services have done all that follows from the calls so far.
    pub async fn settle(&self) -> Result<()> {
        self.wait_for_rows("usage.deprecation_notices WHERE mailed_sunset_at IS NOT NULL").await;
        let mut queues = vec!["usage.pending_batches".to_owned(), "usage.quota_checks".to_owned()];
        queues.extend(Service::ALL.map(|service| format!("{}.outbox", service.name())));
        let waiting =
            format!("(SELECT FROM {}) AS waiting", queues.join(" UNION ALL SELECT FROM "));
        eventually(async || (!self.has_rows(&waiting).await).then_some(())).await;
        Ok(())
    }

    /// Waiting for the retention is the one thing that no call can do.
    pub async fn age_usage_event(&self, id: &str) -> Result<()> {
        let age = sqlx::query(
            "UPDATE usage.events SET occurred_at = occurred_at - interval '2 years',
                 recorded_at = recorded_at - interval '2 years'
             WHERE id = $1",
        );
        age.bind(id).execute(&self.pool).await?;
        self.wait_for_rows("usage.forgotten").await;
        Ok(())
    }

    pub async fn wait_for_rows(&self, rows: &str) {
        eventually(async || self.has_rows(rows).await.then_some(())).await;
    }

    /// Fails on a table with no row, or a sealed column with no value.
    pub async fn require_rows_everywhere(&self) -> Result<()> {
        let tables =
            "SELECT schemaname || '.' || tablename FROM pg_tables WHERE schemaname = ANY($1)";
        let tables = sqlx::query_scalar(tables).bind(Service::ALL.map(Service::name));
        let mut wanted: Vec<String> = tables.fetch_all(&self.pool).await?;
        for service in Service::ALL {
            for name in schema_of(service).sealed_columns().iter().map(|column| column.name()) {
                let (table, column) = name.split_once('.').context("a column has no table")?;
                let table = format!("{}.{table}", service.name());
                if wanted.contains(&table) {
                    wanted.push(format!("{table} WHERE {column} IS NOT NULL"));
                }
            }
        }
        let mut empty = Vec::new();
        for rows in wanted {
            if !NEVER_FILLED.iter().any(|it| rows.starts_with(it)) && !self.has_rows(&rows).await {
                empty.push(rows);
            }
        }
        ensure!(empty.is_empty(), "tests/it/upgrade/scene must put rows in {}", empty.join(", "));
        Ok(())
    }

    /// As plain SQL, with nothing that only `psql` or one version of PostgreSQL understands.
    pub async fn dump(&self) -> Result<String> {
        let mut pg_dump = Command::new("pg_dump");
        pg_dump.args(["--no-owner", "--no-privileges", "--rows-per-insert=1000", &self.url]);
        let output = pg_dump.output().await.context("cannot run pg_dump")?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let left_out = ["\\restrict ", "\\unrestrict ", "SET transaction_timeout"];
        let dump = String::from_utf8(output.stdout)?;
        let lines = dump.split_inclusive('\n');
        Ok(lines.filter(|line| !left_out.iter().any(|start| line.starts_with(start))).collect())
    }

    async fn has_rows(&self, rows: &str) -> bool {
        let any = sqlx::query(AssertSqlSafe(format!("SELECT FROM {rows} LIMIT 1")));
        any.fetch_optional(&self.pool).await.unwrap().is_some()
    }
}
