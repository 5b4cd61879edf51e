//! Serves the gRPC services as REST, Connect, gRPC-Web and gRPC, on one port.
//!
//! There is no code for any one route. Each module uses only those below it:
//!
//! - `serve` accepts connections, and adds what every response carries.
//! - `protocol` finds the method, and converts to and from protobuf bytes.
//! - `call` admits the call and makes it, and meters and audits for mounted services.
//! - `pages` are the few paths that the gateway answers itself, such as `/openapi.json`.
//! - `access` decides who the caller is and whether they may call, the same for every protocol.
//! - `versions` counts calls by version, and applies deprecations and sunsets.
//! - `exchange` is one request and its response.
//! - `catalog` has every method, and `locale` the languages of errors.

mod access;
mod call;
mod catalog;
mod exchange;
mod locale;
mod pages;
mod protocol;
mod serve;
mod versions;

use std::sync::Arc;
use std::time::Duration;

use driftstack_net::tls::Acceptor;
use driftstack_proto::versions::{Registry, registry};
use driftstack_runtime::health::Health;
use driftstack_runtime::metrics::Metrics;
use driftstack_runtime::monitor::Monitor;
use driftstack_runtime::probes::Probes;
use driftstack_runtime::spans::Spans;
use driftstack_runtime::{Context, Running, Starting};
use driftstack_settings::Service;
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;
use tonic::service::Routes;

use crate::access::Access;
use crate::call::{Effects, Gateway};
use crate::catalog::{Catalog, Peers};
use crate::locale::Locales;
use crate::pages::Pages;
use crate::serve::{NAME, Server};
use crate::versions::Versions;

/// Whether [`start`] would accept the mounts and the language in the settings.
pub fn check(context: &Context) -> anyhow::Result<()> {
    Catalog::new(&context.settings, &Peers::new(context)?, registry())?;
    Locales::new(&context.settings.gateway.default_locale).map(drop)
}

/// Starts the gateway. It fails if the contract or a mounted service cannot be served as declared.
pub fn start(context: Context, listener: TcpListener) -> Starting {
    start_with(context, listener, Options::default())
}

#[derive(Default)]
pub struct Options {
    /// Another list of versions than the one that it was built with.
    pub versions: Option<Registry>,
    /// Those of the services that share its process.
    pub probes: Probes,
}

pub fn start_with(context: Context, listener: TcpListener, options: Options) -> Starting {
    Box::pin(launch(context, listener, options))
}

async fn launch(
    context: Context,
    listener: TcpListener,
    options: Options,
) -> anyhow::Result<Running> {
    let registry = options.versions.as_ref().unwrap_or(registry());
    let settings = &context.settings;
    let peers = Peers::new(&context)?;
    let catalog = Catalog::new(settings, &peers, registry)?;
    let mut running = Running::default();
    let metrics = Metrics::new(options.probes.collectors)?;
    let readiness = Health::new(&running, options.probes.dependency);
    let health = readiness.add_to(Routes::default(), &[], &mut running).await;
    let own_services = driftstack_server::with_reflection(
        health,
        &catalog.services,
        catalog.files.values().cloned().collect(),
    );
    let tls = settings.gateway.tls.as_ref().map(Acceptor::public).transpose()?;
    serve::make_room_for_connections(&settings.gateway);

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
        health: readiness.clone(),
        own_services: own_services.prepare(),
        call_timeout: Duration::from_secs(settings.gateway.call_timeout_seconds.get().into()),
        keep_alive: Duration::from_secs(settings.gateway.keep_alive_seconds.get()),
        stopping: CancellationToken::new(),
        catalog,
    });
    let spans = Spans::start(&settings.telemetry, NAME, &metrics, &mut running).await?;
    let server = Arc::new(Server::new(settings, gateway.clone(), metrics.clone(), spans)?);

    gateway.versions.learn_first().await;
    let monitor = Monitor { metrics, health: readiness };
    monitor.serve(settings.gateway.metrics_listen, &mut running).await?;
    running.spawn(|stop| async move {
        // Counts are delivered until the last call has ended, and once more after it.
        let drained = CancellationToken::new();
        let serving = async {
            serve::accept(server, listener, tls, stop).await;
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
