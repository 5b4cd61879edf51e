//! The usage service: it counts each event once, and reports totals against quotas.
//!
//! `events` takes batches in and adds them to rollups; `totals` reads the rollups, and nothing else.
//! `alerts` tells an account when its totals near or reach a quota.

mod alerts;
mod events;
mod metering;
mod totals;

use std::sync::Arc;

use driftstack_kit::directory::Directory;
use driftstack_kit::settings::Service;
use driftstack_kit::{Context, Database, Running, handlers, server};
use driftstack_proto::admin::v1::usage_admin_service_server::UsageAdminServiceServer;
use driftstack_proto::internal::v1::metering_service_server::MeteringServiceServer;
use driftstack_proto::v1::usage_service_server::UsageServiceServer;
use tokio::net::TcpListener;

use crate::alerts::Alerts;
use crate::events::Events;
use crate::metering::Metering;
use crate::totals::Totals;

pub async fn start(context: Context, listener: TcpListener) -> anyhow::Result<Running> {
    let migrations = sqlx::migrate!("../../migrations/usage");
    let database = Database::open(&context, Service::Usage, migrations, Vec::new()).await?;
    let directory = Arc::new(Directory::new(&context)?);
    let alerts =
        Arc::new(Alerts::new(database.clone(), context.settings.clone(), directory.clone()));
    let events =
        Events::new(database.clone(), context.settings.clone(), directory.clone(), alerts.clone());
    let totals = Totals::new(database.clone(), context.settings.clone(), directory);
    let handlers = handlers![
        UsageServiceServer::new(totals.clone()),
        UsageAdminServiceServer::new(events.clone()),
        MeteringServiceServer::new(Metering { events, totals }),
    ];
    let mut running = server::serve(&context, listener, database, handlers).await?;
    running.every(Alerts::INTERVAL, move || {
        let alerts = alerts.clone();
        async move { alerts.check_marked().await }
    });
    Ok(running)
}
