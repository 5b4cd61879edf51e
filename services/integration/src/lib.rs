//! The integration service: one binary and one schema, assembled from four libraries.
//!
//! `connections` is below the others. `events` delivers webhooks, notifications and Slack messages.
//! `providers` calls Git hosts and CI, and `projects` syncs rules through it. The two halves know
//! nothing of each other: projects publish events through the outbox, as any service does.

mod probe;

use driftstack_connections::connections::CREDENTIALS;
use driftstack_connections::notices;
pub use driftstack_providers::git::installed_version as git_version;
use driftstack_runtime::{Context, Running, Starting};
use driftstack_settings::Service;
use driftstack_store::{Database, Schema};
use tokio::net::TcpListener;

use crate::probe::AnyProvider;

pub fn schema() -> Schema {
    Schema::new(Service::Integration, sqlx::migrate!("../../migrations/integration"))
        .with_sealed(driftstack_events::SEALED)
        .with_sealed(&[CREDENTIALS])
}

/// Migrates the schema and starts serving. No other service needs to be up.
pub fn start(context: Context, listener: TcpListener) -> Starting {
    Box::pin(serve(context, listener))
}

async fn serve(context: Context, listener: TcpListener) -> anyhow::Result<Running> {
    let database = Database::open(&context, schema(), vec![notices::courier(&context)?]).await?;
    let connections = driftstack_connections::App::new(&context, database.clone())?;
    let events = driftstack_events::App::new(connections.clone())?;
    let providers = driftstack_providers::App::new(&context, connections.clone())?;
    let projects = driftstack_projects::App::new(providers.clone());

    let probe = AnyProvider { events: events.clone(), providers: providers.clone() };
    let handlers = events.handlers(connections.handlers(Box::new(probe)));
    let handlers = projects.handlers(providers.handlers(handlers));
    let mut running = driftstack_server::serve(&context, listener, database, handlers).await?;
    events.start(&mut running);
    providers.start(&mut running);
    projects.start(&mut running);
    Ok(running)
}
