//! Browser sessions and profiles: the product that is metered and audited.
//!
//! A session's row is its slot, and any replica can read it. Its browser belongs to the replica
//! that started it, its holder, and the others forward actions there. All of a browser's traffic
//! passes through a filtering proxy of its own.

mod actions;
mod browser;
mod counts;
mod profiles;
mod proxy;
mod sessions;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use driftstack_api::clock::Time;
use driftstack_api::{Caller, Result};
use driftstack_net::directory::Directory;
use driftstack_proto::internal::v1::session_count_service_server::SessionCountServiceServer;
use driftstack_proto::{v1, v2};
use driftstack_runtime::{Context, Running};
use driftstack_server::handlers;
use driftstack_settings::{Service, Settings};
use driftstack_store::{Change, Database, Lock, Schema};
use sqlx::PgPool;
use tokio::net::TcpListener;

use crate::browser::Launcher;
use crate::sessions::{Forwarder, Holder};

/// The one `archetype`, since no device is imitated.
const ARCHETYPE: &str = "default";

/// What the features share. Each of them implements its gRPC service on this.
#[derive(Clone)]
struct App {
    settings: Arc<Settings>,
    database: Database,
    directory: Arc<Directory>,
    launcher: Arc<Launcher>,
    holder: Arc<Holder>,
    forwarder: Forwarder,
}

impl App {
    fn pool(&self) -> &PgPool {
        self.database.pool()
    }

    fn now(&self) -> Time {
        self.database.clock().now()
    }

    fn heartbeat(&self) -> Duration {
        Duration::from_secs(self.settings.sessions.heartbeat_seconds.get().into())
    }

    /// Begins a change that no other of its kind on the account runs beside, on any replica. That
    /// is what makes a cap exact.
    async fn exclusive_change(&self, caller: &Caller) -> Result<Change> {
        let mut change = self.database.change(caller.origin()).await?;
        change.lock(Lock::Named(format!("session caps of {}", caller.account()))).await?;
        Ok(change)
    }
}

pub fn schema() -> Schema {
    Schema::new(Service::Session, sqlx::migrate!("../../migrations/session"))
        .with_sealed(&[profiles::SEALED_STATE])
}

/// Migrates the schema and starts serving. Neither another service nor a browser needs to be there.
pub fn start(context: Context, listener: TcpListener) -> driftstack_runtime::Starting {
    Box::pin(serve(context, listener))
}

async fn serve(context: Context, listener: TcpListener) -> anyhow::Result<Running> {
    let couriers = sessions::couriers(&context)?;
    let database = Database::open(&context, schema(), couriers).await?;
    let app = App {
        settings: context.settings.clone(),
        database: database.clone(),
        directory: Arc::new(Directory::new(&context)?),
        launcher: Arc::new(Launcher::new(context.settings.clone())?),
        holder: Arc::new(Holder::new(listener.local_addr()?)),
        forwarder: Forwarder::new(&context.settings)?,
    };
    let handlers = handlers![
        v1::profile_service_server::ProfileServiceServer::new(app.clone()),
        v1::session_service_server::SessionServiceServer::new(app.clone()),
        v2::profile_service_server::ProfileServiceServer::new(app.clone()),
        v2::session_service_server::SessionServiceServer::new(app.clone()),
        SessionCountServiceServer::new(app.clone()),
    ];
    let mut running = driftstack_server::serve(&context, listener, database, handlers).await?;
    running.spawn(|stop| app.holder.clone().run(stop));
    running.every(app.heartbeat(), {
        let app = app.clone();
        move || sessions::end_suspended(app.clone())
    });
    running.every(app.heartbeat(), move || sessions::reap_abandoned(app.clone()));
    Ok(running)
}

/// No lock here guards anything that a panic could leave half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
