//! Serves the gRPC services as REST, Connect, gRPC-Web and gRPC, on one port.
//!
//! There is no code for any one route. A request passes through four layers:
//!
//! - `http` accepts connections, and adds what every response carries.
//! - `protocol` finds the method in the `catalog`, and converts to and from protobuf bytes.
//! - `access` decides who the caller is and whether they may call, the same for every protocol.
//! - `call` calls the service, and meters and audits for mounted ones.
//!
//! `versions` counts calls by version, and applies deprecations and sunsets before `access`.
//! `pages` are the few paths that the gateway answers itself, such as `/openapi.json`.

mod access;
mod call;
mod catalog;
mod http;
mod locale;
mod pages;
mod protocol;
mod versions;

use std::sync::Arc;
use std::time::Duration;

use driftstack_kit::health::Health;
use driftstack_kit::metrics::Metrics;
use driftstack_kit::monitor::Monitor;
use driftstack_kit::overload::Limit;
use driftstack_kit::resident::Resident;
use driftstack_kit::settings::{Network, Service};
use driftstack_kit::spans::Spans;
use driftstack_kit::tls::Acceptor;
use driftstack_kit::{Context, Running, server};
use driftstack_proto::versions::{Registry, registry};
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;
use tonic::service::Routes;

use crate::access::Access;
use crate::call::Effects;
use crate::catalog::{Catalog, Peers};
use crate::http::{Cors, Timeouts};
use crate::locale::Locales;
use crate::pages::Pages;
use crate::versions::Versions;

const NAME: &str = "gateway";

/// What all requests share.
struct Gateway {
    catalog: Catalog,
    pages: Pages,
    access: Access,
    effects: Effects,
    versions: Versions,
    locales: Locales,
    cors: Cors,
    metrics: Metrics,
    spans: Spans,
    access_log: bool,
    health: Health,
    calls: Limit,
    connections: Limit,
    timeouts: Timeouts,
    trusted_proxies: Vec<Network>,
    /// gRPC health and reflection, which the gateway answers itself.
    own_services: Routes,
    call_timeout: Duration,
    keep_alive: Duration,
    /// Cancelled when the gateway stops, which ends streams that would never end by themselves.
    stopping: CancellationToken,
}

/// Whether [`start`] would accept the mounts and the language in the settings.
pub fn check(context: &Context) -> anyhow::Result<()> {
    Catalog::new(&context.settings, &Peers::new(context)?, registry())?;
    Locales::new(&context.settings.gateway.default_locale).map(drop)
}

/// Starts the gateway. It fails if the contract or a mounted service cannot be served as declared.
pub async fn start(context: Context, listener: TcpListener) -> anyhow::Result<Running> {
    launch(context, listener, registry(), &[]).await
}

/// [`start`], in one process with these services.
pub async fn start_beside(
    context: Context,
    listener: TcpListener,
    residents: &[Resident],
) -> anyhow::Result<Running> {
    launch(context, listener, registry(), residents).await
}

/// [`start`], with another list of versions than the one that it was built with.
pub async fn start_with_versions(
    context: Context,
    listener: TcpListener,
    registry: &Registry,
) -> anyhow::Result<Running> {
    launch(context, listener, registry, &[]).await
}

async fn launch(
    context: Context,
    listener: TcpListener,
    registry: &Registry,
    residents: &[Resident],
) -> anyhow::Result<Running> {
    let settings = &context.settings;
    let peers = Peers::new(&context)?;
    let catalog = Catalog::new(settings, &peers, registry)?;
    let mut running = Running::default();
    let (metrics, readiness) = (Metrics::new(residents)?, Health::new(&running).beside(residents));
    let health = readiness.add_to(Routes::default(), &[], &mut running).await;
    let own_services = server::with_reflection(
        health,
        &catalog.services,
        catalog.files.values().cloned().collect(),
    );
    let tls = settings.gateway.tls.as_ref().map(Acceptor::public).transpose()?;
    let limit = |unit, max| metrics.limit("The gateway", NAME, unit, max);
    http::make_room_for_connections(&settings.gateway);

    let gateway = Arc::new(Gateway {
        pages: Pages::new(&catalog, registry)?,
        versions: Versions::new(
            &catalog,
            registry,
            peers.get(Service::Usage)?,
            context.clock.clone(),
        ),
        access: Access::new(&context, peers.get(Service::Team)?)?,
        effects: Effects::new(&context, peers.get(Service::Usage)?, peers.get(Service::Audit)?),
        locales: Locales::new(&settings.gateway.default_locale)?,
        cors: Cors::new(settings),
        metrics: metrics.clone(),
        spans: Spans::start(&settings.telemetry, NAME, &metrics, &mut running).await?,
        access_log: settings.telemetry.access_log,
        health: readiness.clone(),
        calls: limit("calls", settings.gateway.max_calls)?,
        connections: limit("connections", settings.gateway.max_connections)?,
        timeouts: Timeouts::new(&settings.gateway),
        trusted_proxies: settings.gateway.trusted_proxies.clone(),
        own_services: own_services.prepare(),
        call_timeout: Duration::from_secs(settings.gateway.call_timeout_seconds.get().into()),
        keep_alive: Duration::from_secs(settings.gateway.keep_alive_seconds.get()),
        stopping: CancellationToken::new(),
        catalog,
    });

    gateway.versions.learn_first().await;
    let monitor = Monitor { metrics, health: readiness };
    monitor.serve(settings.gateway.metrics_listen, &mut running).await?;
    running.spawn(|stop| async move {
        // Counts are delivered until the last call has ended, and once more after it.
        let drained = CancellationToken::new();
        let serving = async {
            http::serve(gateway.clone(), listener, tls, stop).await;
            drained.cancel();
        };
        tokio::join!(
            serving,
            gateway.effects.deliver_until(&drained),
            gateway.versions.sync_until(&drained)
        );
    });
    Ok(running)
}
