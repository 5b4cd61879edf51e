//! A service's own schema in PostgreSQL.

use std::sync::Arc;
use std::time::Duration;

use driftstack_api::{Clock, Origin, Result};
use driftstack_runtime::probes::Probes;
use driftstack_runtime::{Context, Running};
use driftstack_settings::Service;
use sqlx::PgPool;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};

use crate::outage::Outages;
use crate::outbox::{self, Courier, Outbox};
use crate::seal::{SealedColumn, Sealer};
use crate::{Change, Schema, idempotency};

/// How long a call waits for a connection before it is told that the database is unavailable.
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(5);

/// A pool whose unqualified table names are the service's own, and the outbox that goes with it.
#[derive(Clone)]
pub struct Database {
    pool: PgPool,
    service: Service,
    pub(crate) clock: Clock,
    pub(crate) sealer: Sealer,
    pub(crate) sealed_columns: Arc<[SealedColumn]>,
    pub(crate) outbox: Outbox,
}

impl Database {
    /// Connects, once the schema is one that this binary can serve. The outbox delivers audit
    /// entries, events and what `couriers` carry.
    pub async fn open(
        context: &Context,
        schema: Schema,
        mut couriers: Vec<Arc<dyn Courier>>,
    ) -> anyhow::Result<Self> {
        let settings = &context.settings;
        let sealer = Sealer::new(&settings.secrets.sealing_keys)?;
        couriers.extend(crate::outbox::couriers::standard(context)?);

        schema.make_ready(settings).await?;
        let options = schema.options(settings)?;

        let pool = PgPoolOptions::new()
            .max_connections(settings.database.max_connections.get())
            .acquire_timeout(ACQUIRE_TIMEOUT)
            .connect_lazy_with(with_timeouts(options, &settings.database));
        let outbox = Outbox::new(pool.clone(), sealer.clone(), couriers);
        let (service, sealed_columns) = (schema.service, schema.sealed_columns().into());
        Ok(Self { pool, service, clock: context.clock.clone(), sealer, sealed_columns, outbox })
    }

    /// Starts the background work: the watch for outages, the outbox and the clean-up.
    pub fn start(&self, running: &mut Running) -> Outages {
        let outages = Outages::watch(self.pool.connect_options(), running);
        let collectors = vec![outbox::collector(self.service, self.pool.clone())];
        running.probes = Probes { dependency: Some(outages.dependency()), collectors };
        running.spawn(|stop| self.outbox.clone().run(stop));
        let database = self.clone();
        running.clean_up(move || {
            let database = database.clone();
            async move {
                idempotency::forget_expired(&database).await?;
                database.outbox.forget_parked(database.clock.now()).await
            }
        });
        outages
    }

    pub fn service(&self) -> Service {
        self.service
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
fn with_timeouts(
    options: PgConnectOptions,
    settings: &driftstack_settings::Database,
) -> PgConnectOptions {
    let timeouts = [
        ("lock_timeout", settings.lock_timeout_seconds),
        ("statement_timeout", settings.statement_timeout_seconds),
        ("idle_in_transaction_session_timeout", settings.idle_transaction_timeout_seconds),
    ];
    options.options(timeouts.map(|(name, seconds)| (name, format!("{seconds}s"))))
}
