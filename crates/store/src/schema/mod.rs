//! A service's schema: whether this binary can serve it, and bringing it up to date.
//!
//! A binary serves a schema that is newer than it knows, so that old replicas can restart during an
//! upgrade and a release can be rolled back. [`state`] says how a migration forbids that.

mod state;
mod store;

use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use driftstack_settings::{Service, Settings};
use sqlx::migrate::{Migrate, MigrateError, Migration, Migrator};
use sqlx::postgres::PgConnectOptions;
use sqlx::{ConnectOptions, Connection, PgConnection};
pub use state::{State, Step};
use url::Url;

use self::store::Ledger;
use crate::seal::SealedColumn;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const TURN_POLL: Duration = Duration::from_millis(100);
/// A migration that waits for a table holds up every query behind it. So it gives way after
/// [`store::give_way`]'s short wait, and tries again this often.
const LOCK_ATTEMPTS: usize = 20;
const LOCK_PAUSE: Duration = Duration::from_secs(2);

/// Those that every schema has.
const SEALED_COLUMNS: [SealedColumn; 2] = [
    SealedColumn::new("outbox", "payload"),
    SealedColumn::new("idempotency_keys", "answer").with_bytea_key(),
];

/// What a service keeps in PostgreSQL, as this binary knows it.
pub struct Schema {
    pub service: Service,
    ledgers: [Ledger; 2],
    sealed_columns: Vec<SealedColumn>,
}

impl Schema {
    /// The migrations that every schema has, then the service's own.
    pub fn new(service: Service, own: Migrator) -> Self {
        let kit = sqlx::migrate!("../../migrations/kit");
        let ledgers = [
            Ledger::new(service, "_kit_migrations", "kit", kit),
            Ledger::new(service, "_sqlx_migrations", service.name(), own),
        ];
        Self { service, ledgers, sealed_columns: SEALED_COLUMNS.into() }
    }

    /// Declares the service's sealed columns, so that a key rotation and `doctor` reach them.
    pub fn with_sealed(mut self, columns: &[SealedColumn]) -> Self {
        self.sealed_columns.extend(columns);
        self
    }

    pub fn sealed_columns(&self) -> &[SealedColumn] {
        &self.sealed_columns
    }

    /// How to connect, so that unqualified table names are the service's own.
    pub(crate) fn options(&self, settings: &Settings) -> Result<PgConnectOptions> {
        let name = self.service.name();
        let url = settings.database_url(self.service)?.expose();
        let options = is_well_formed(url).then(|| url.parse::<PgConnectOptions>().ok()).flatten();
        let options = options.with_context(|| {
            format!(
                "the setting `{}` is not a PostgreSQL URL: write it as \
                 postgres://user:password@host/database, and percent-encode the password",
                settings.database_key(self.service)
            )
        })?;
        Ok(options
            .application_name(&format!("driftstack-{name}"))
            .options([("search_path", name)])
            .disable_statement_logging())
    }

    /// A connection of its own, outside any pool.
    pub async fn connect(&self, settings: &Settings) -> Result<PgConnection> {
        let options = self.options(settings)?;
        let cause = match tokio::time::timeout(CONNECT_TIMEOUT, options.connect()).await {
            Ok(Ok(connection)) => return Ok(connection),
            Ok(Err(error)) => cause_of(&error),
            Err(_) => format!("it did not answer in {CONNECT_TIMEOUT:?}"),
        };
        let place = match options.get_socket() {
            Some(socket) => socket.display().to_string(),
            None => format!("{}:{}", options.get_host(), options.get_port()),
        };
        Err(anyhow!("cannot connect to PostgreSQL at {place}: {cause}"))
    }

    /// Compares the database with this binary. It writes nothing, and waits for no migration.
    pub async fn state(&self, connection: &mut PgConnection) -> Result<State> {
        let mut state = State::new(self.service);
        for ledger in &self.ledgers {
            let applied = ledger.applied(connection).await.map_err(|error| {
                anyhow!("cannot read the schema `{}`: {}", self.service.name(), cause_of(&error))
            })?;
            state.compare(ledger, &applied);
        }
        Ok(state)
    }

    /// Applies what is pending, and gives what this call applied. Any number may race: they take
    /// turns. Each migration commits whole, so one that is cut short is simply run again.
    pub async fn migrate(&self, settings: &Settings) -> Result<Vec<Step>> {
        let mut connection = self.connect(settings).await?;
        let state = self.state(&mut connection).await?;
        state.ensure_compatible()?;
        let mut applied = Vec::new();
        if !state.pending.is_empty() {
            applied = self.migrate_in_turn(&mut connection).await?;
        }
        // The turn ends with the connection.
        connection.close().await?;
        Ok(applied)
    }

    /// What a service does before it serves.
    pub(crate) async fn make_ready(&self, settings: &Settings) -> Result<()> {
        if settings.database.migrate_on_start {
            return self.migrate(settings).await.map(drop);
        }
        let mut connection = self.connect(settings).await?;
        let state = self.state(&mut connection).await?;
        connection.close().await?;
        state.ensure_compatible()?;
        ensure!(
            state.pending.is_empty(),
            "{}, and `database.migrate_on_start` is false: run `driftstack migrate` first",
            state.describe_pending()
        );
        Ok(())
    }

    async fn migrate_in_turn(&self, connection: &mut PgConnection) -> Result<Vec<Step>> {
        let name = self.service.name();
        // A statement that blocked would hold a snapshot, which `CREATE INDEX CONCURRENTLY` in the
        // other's migration waits for.
        if !store::try_take_turn(connection, self.service).await? {
            tracing::info!("waiting for another process, which is migrating the schema `{name}`");
            while !store::try_take_turn(connection, self.service).await? {
                tokio::time::sleep(TURN_POLL).await;
            }
        }
        let state = self.state(connection).await?;
        state.ensure_compatible()?;
        store::prepare(connection, self.service)
            .await
            .map_err(|error| anyhow!("cannot create the schema `{name}`: {}", cause_of(&error)))?;
        for ledger in &self.ledgers {
            for migration in ledger.migrations.iter() {
                let step = Step::new(ledger, migration.version, &migration.description);
                if state.pending.contains(&step) {
                    apply(connection, ledger, migration).await.map_err(|cause| {
                        anyhow!("cannot apply the migration {step} to the schema `{name}`: {cause}")
                    })?;
                }
            }
        }
        Ok(state.pending)
    }
}

async fn apply(
    connection: &mut PgConnection,
    ledger: &Ledger,
    migration: &Migration,
) -> Result<(), String> {
    let explain = |error| match error {
        MigrateError::Execute(error) | MigrateError::ExecuteMigration(error, _) => cause_of(&error),
        other => other.to_string(),
    };
    connection.ensure_migrations_table(&ledger.table).await.map_err(explain)?;
    // One that has no transaction cannot be undone, and so must not give way.
    store::give_way(connection, !migration.no_tx).await.map_err(|error| cause_of(&error))?;
    for _ in 0..LOCK_ATTEMPTS {
        match connection.apply(&ledger.table, migration).await {
            Err(MigrateError::ExecuteMigration(error, _))
                if store::gave_way(&error) && !migration.no_tx =>
            {
                // This sends the rollback, which frees the tables that it had locked already.
                connection.ping().await.map_err(|error| cause_of(&error))?;
                tracing::info!("a migration waits for a table that another transaction holds");
                tokio::time::sleep(LOCK_PAUSE).await;
            }
            outcome => return outcome.map(drop).map_err(explain),
        }
    }
    Err("a long transaction, such as a backup's, holds one of its tables; try again after it"
        .into())
}

/// A password with a bare `/`, `?` or `#` pushes the `@` out of its place. Pieces of the password
/// would then be dialled as the host and port, and quoted in errors.
fn is_well_formed(url: &str) -> bool {
    Url::parse(url).is_ok_and(|url| {
        matches!(url.scheme(), "postgres" | "postgresql")
            && !url.path().contains('@')
            && url.fragment().is_none()
            && url.query_pairs().all(|(key, _)| !key.contains('@'))
    })
}

/// The server's own words, if it was the server that refused.
pub fn cause_of(error: &sqlx::Error) -> String {
    error.as_database_error().map_or_else(|| error.to_string(), |it| it.message().to_owned())
}
