//! The PostgreSQL and Redis servers that all the tests of a binary share.

use std::sync::LazyLock;

use anyhow::{Context, Result};
use driftstack::{Platform, listen_on_loopback};
use driftstack_api::{Clock, token};
use driftstack_local::{Postgres, Redis};
use driftstack_settings::{Settings, Source};
use sqlx::{AssertSqlSafe, Connection, PgConnection};
use tokio::runtime::{Builder, Runtime};
use tracing_subscriber::EnvFilter;
use uuid::Uuid;

/// Migrated once. Each test's database is a copy.
const TEMPLATE: &str = "migrated";

/// The servers end with the process. A failure is kept so that every test can show its cause.
static SERVERS: LazyLock<Result<Servers>> = LazyLock::new(|| {
    // A runtime cannot be entered from the thread of a test's own.
    std::thread::spawn(Servers::start).join().expect("the servers start")
});

struct Servers {
    postgres: Postgres,
    redis: Redis,
    secrets: String,
    /// Outlives each test's own runtime, and so can clear up after it.
    runtime: Runtime,
}

/// A database for one test, which is dropped with this value.
pub struct TestDatabase {
    name: String,
}

impl TestDatabase {
    /// With every service's schema in place.
    pub async fn migrated() -> Self {
        Self::copy_of(TEMPLATE).await
    }

    pub async fn empty() -> Self {
        Self::copy_of("template0").await
    }

    pub fn url(&self) -> String {
        servers().postgres.url(&self.name)
    }

    /// TOML that names this database, and has every secret.
    pub fn settings(&self) -> String {
        servers().settings(&self.name)
    }

    /// The address of the shared Redis.
    pub fn redis_url(&self) -> String {
        servers().redis.url()
    }

    async fn copy_of(template: &str) -> Self {
        let name = format!("test_{}", Uuid::new_v4().simple());
        servers().execute(format!("CREATE DATABASE {name} TEMPLATE {template}")).await.unwrap();
        Self { name }
    }
}

impl Drop for TestDatabase {
    fn drop(&mut self) {
        let statement = format!("DROP DATABASE {} WITH (FORCE)", self.name);
        servers().runtime.spawn(servers().execute(statement));
    }
}

pub async fn start_redis() -> Result<Redis> {
    Redis::start().await?.context("Redis is not installed; `make setup` installs it")
}

fn servers() -> &'static Servers {
    SERVERS.as_ref().unwrap_or_else(|error| panic!("cannot start the test servers: {error:#}"))
}

impl Servers {
    fn start() -> Result<Self> {
        let filter = EnvFilter::try_from_env("DRIFTSTACK_LOG").unwrap_or_else(|_| "warn".into());
        let _ = tracing_subscriber::fmt().with_env_filter(filter).with_test_writer().try_init();
        driftstack_runtime::crypto::install_tls_provider();

        let runtime = Builder::new_multi_thread().worker_threads(1).enable_all().build()?;
        let (postgres, redis) = runtime
            .block_on(async { tokio::try_join!(Postgres::start_throwaway(), start_redis()) })?;
        let [service, sealing, chain] = std::array::from_fn(|_| token::random());
        let secrets = format!(
            "secrets = {{ service = '{service}', sealing_keys = ['{sealing}'], audit_chain_key = '{chain}' }}"
        );
        let servers = Self { postgres, redis, secrets, runtime };
        // Dropping this runtime closes every connection to the template, as copying it requires.
        Builder::new_current_thread().enable_all().build()?.block_on(servers.migrate())?;
        Ok(servers)
    }

    async fn migrate(&self) -> Result<()> {
        self.execute(format!("CREATE DATABASE {TEMPLATE}")).await?;
        let mail = tempfile::tempdir()?;
        let mut settings = Settings::from_sources([Source::Text(&self.settings(TEMPLATE))])?;
        settings.mail.directory = Some(mail.path().to_owned());
        Platform::start(settings, Clock::system(), listen_on_loopback(0).await?).await.map(drop)
    }

    fn settings(&self, database: &str) -> String {
        format!("database.url = '{}'\n{}\n", self.postgres.url(database), self.secrets)
    }

    async fn execute(&self, statement: String) -> Result<()> {
        let mut connection = PgConnection::connect(&self.postgres.url("postgres")).await?;
        sqlx::query(AssertSqlSafe(statement)).execute(&mut connection).await?;
        Ok(connection.close().await?)
    }
}
