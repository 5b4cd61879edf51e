//! The usage service: it counts each event once, and reports totals against quotas.
//!
//! `events` takes batches in, `rollups` sums them, and `retention` deletes them when they are old.
//! `totals` reads the sums, and never the events themselves.
//! `alerts` tells an account when its totals near or reach a quota.
//! `traffic` counts calls by API version, and `deprecations` retires what the `contract` has.

mod alerts;
mod contract;
mod deprecations;
mod events;
mod metering;
mod meters;
mod retention;
mod rollups;
mod totals;
mod traffic;
mod versions;

use std::sync::Arc;

use driftstack_net::directory::Directory;
use driftstack_net::upstream::Peer;
use driftstack_proto::admin::v1::usage_admin_service_server::UsageAdminServiceServer;
use driftstack_proto::admin::v1::version_admin_service_server::VersionAdminServiceServer;
use driftstack_proto::internal::v1::metering_service_server::MeteringServiceServer;
use driftstack_proto::internal::v1::version_sync_service_server::VersionSyncServiceServer;
use driftstack_proto::{v1, v2};
use driftstack_runtime::{Context, Running};
use driftstack_server::handlers;
use driftstack_settings::Service;
use driftstack_store::{Database, Schema};
use tokio::net::TcpListener;

use crate::alerts::Alerts;
use crate::deprecations::Deprecations;
use crate::events::Events;
use crate::metering::Metering;
use crate::retention::Retention;
use crate::rollups::Rollups;
use crate::totals::Totals;
use crate::traffic::Traffic;
use crate::versions::Versions;

pub fn schema() -> Schema {
    Schema::new(Service::Usage, sqlx::migrate!("../../migrations/usage"))
}

pub fn start(context: Context, listener: TcpListener) -> driftstack_runtime::Starting {
    Box::pin(serve(context, listener))
}

async fn serve(context: Context, listener: TcpListener) -> anyhow::Result<Running> {
    let couriers = vec![deprecations::courier(Peer::new(&context.settings, Service::Team)?)];
    let database = Database::open(&context, schema(), couriers).await?;
    let directory = Arc::new(Directory::new(&context)?);
    let settings = &context.settings;
    let rollups = Arc::new(Rollups::new(database.clone()));
    let retention = Arc::new(Retention::new(database.clone(), settings));
    let alerts =
        Alerts::new(database.clone(), settings.clone(), directory.clone(), rollups.clone());
    let events = Events::new(
        database.clone(),
        settings.clone(),
        directory.clone(),
        alerts.clone(),
        rollups.clone(),
        retention.clone(),
    );
    let totals = Totals::new(database.clone(), settings.clone(), directory);
    let traffic = Traffic::new(database.clone());
    let deprecations = Deprecations::new(database.clone());
    let versions = Versions { traffic: traffic.clone(), deprecations: deprecations.clone() };
    let handlers = handlers![
        VersionAdminServiceServer::new(versions.clone()),
        VersionSyncServiceServer::new(versions),
        v1::usage_service_server::UsageServiceServer::new(totals.clone()),
        v2::usage_service_server::UsageServiceServer::new(totals.clone()),
        UsageAdminServiceServer::new(events.clone()),
        MeteringServiceServer::new(Metering { events, totals }),
    ];
    let mut running = driftstack_server::serve(&context, listener, database, handlers).await?;
    running.every(Rollups::INTERVAL, move || {
        let rollups = rollups.clone();
        async move { rollups.fold().await }
    });
    running.every(Retention::INTERVAL, move || {
        let retention = retention.clone();
        async move { retention.forget_expired().await }
    });
    let expiring = (alerts.clone(), deprecations.clone());
    running.clean_up(move || {
        let (alerts, deprecations) = expiring.clone();
        async move {
            alerts.forget_expired().await?;
            deprecations.forget_old_notices().await
        }
    });
    running.every(Alerts::INTERVAL, move || {
        let alerts = alerts.clone();
        async move { alerts.check_marked().await }
    });
    running.every(Traffic::INTERVAL, move || {
        let traffic = traffic.clone();
        async move { traffic.forget_expired().await }
    });
    running.every(Deprecations::INTERVAL, move || {
        let deprecations = deprecations.clone();
        async move { deprecations.send_notices().await }
    });
    Ok(running)
}
