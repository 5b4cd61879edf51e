//! A service's own schema in PostgreSQL.

use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context as _;
use sqlx::migrate::Migrator;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, PgPool};

use crate::outbox::{Courier, Outbox};
use crate::seal::{SealedColumn, Sealer};
use crate::settings::{self, Service};
use crate::{Change, Clock, Context, Origin, Result};

/// How long a call waits for a connection before it is told that the database is unavailable.
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(5);

/// The kit's own, which every schema has.
const SEALED_COLUMNS: [SealedColumn; 2] = [
    SealedColumn::new("outbox", "payload"),
    SealedColumn::new("idempotency_keys", "answer").with_bytea_key(),
];

/// A pool whose unqualified table names are the service's own, and the outbox that goes with it.
#[derive(Clone)]
pub struct Database {
    pool: PgPool,
    pub(crate) service: Service,
    pub(crate) clock: Clock,
    pub(crate) sealer: Sealer,
    pub(crate) sealed_columns: Arc<[SealedColumn]>,
    pub(crate) outbox: Outbox,
}

impl Database {
    /// Connects and migrates. The outbox delivers audit entries, events and what `couriers` carry.
    pub async fn open(
        context: &Context,
        service: Service,
        migrations: Migrator,
        mut couriers: Vec<Arc<dyn Courier>>,
    ) -> anyhow::Result<Self> {
        let settings = &context.settings;
        let sealer = Sealer::new(&settings.secrets.sealing_keys)?;
        couriers.extend(crate::outbox::couriers::standard(context)?);

        let options = PgConnectOptions::from_str(settings.database_url(service)?.expose())
            .map_err(|_| anyhow::anyhow!("the setting `database.url` is not a PostgreSQL URL"))?
            .application_name(&format!("driftstack-{}", service.name()))
            .options([("search_path", service.name())])
            .disable_statement_logging();
        migrate(&options, service, migrations).await?;

        let pool = PgPoolOptions::new()
            .max_connections(settings.database.max_connections.get())
            .acquire_timeout(ACQUIRE_TIMEOUT)
            .connect_lazy_with(with_timeouts(options, &settings.database));
        let outbox = Outbox::new(pool.clone(), sealer.clone(), couriers);
        let sealed_columns = SEALED_COLUMNS.into();
        Ok(Self { pool, service, clock: context.clock.clone(), sealer, sealed_columns, outbox })
    }

    /// Declares the service's sealed columns, so that a key rotation reaches them.
    pub fn with_sealed(mut self, columns: &[SealedColumn]) -> Self {
        self.sealed_columns = [&self.sealed_columns, columns].concat().into();
        self
    }

    /// For reads, and for writes that send nothing.
    pub fn pool(&self) -> &PgPool {
        &self.pool
    }

    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    pub fn sealer(&self) -> &Sealer {
        &self.sealer
    }

    /// Begins a transaction on behalf of a call.
    pub async fn change(&self, origin: &Origin) -> Result<Change> {
        Ok(Change::new(self.clone(), self.pool.begin().await?, origin.clone()))
    }
}

/// The server enforces these, so they hold even when a replica is frozen. Migrations have none.
fn with_timeouts(options: PgConnectOptions, settings: &settings::Database) -> PgConnectOptions {
    let timeouts = [
        ("lock_timeout", settings.lock_timeout_seconds),
        ("statement_timeout", settings.statement_timeout_seconds),
        ("idle_in_transaction_session_timeout", settings.idle_transaction_timeout_seconds),
    ];
    options.options(timeouts.map(|(name, seconds)| (name, format!("{seconds}s"))))
}

/// Applies the kit's migrations, then the service's. sqlx's advisory lock orders racing replicas.
async fn migrate(
    options: &PgConnectOptions,
    service: Service,
    own: Migrator,
) -> anyhow::Result<()> {
    let mut connection = options.connect().await.map_err(|error| {
        let cause = error
            .as_database_error()
            .map_or_else(|| error.to_string(), |refusal| refusal.message().to_owned());
        anyhow::anyhow!(
            "cannot connect to PostgreSQL at {}:{}: {cause}",
            options.get_host(),
            options.get_port()
        )
    })?;
    let mut kit = sqlx::migrate!("../../migrations/kit");
    kit.create_schema(service.name());
    kit.dangerous_set_table_name("_kit_migrations");
    for migrator in [kit, own] {
        migrator
            .run_direct(None, &mut connection, false)
            .await
            .with_context(|| format!("cannot migrate the schema `{}`", service.name()))?;
    }
    Ok(connection.close().await?)
}
