//! Runs a service's gRPC handlers, with health, reflection and the service's background work.
//!
//! By the time a handler runs, the peer has shown the service secret, the message has passed its
//! field rules, and an `Idempotency-Key` has been claimed.

mod guard;
mod incoming;
mod reflection;

use std::sync::Arc;

use driftstack_net::tls::Acceptor;
use driftstack_proto::internal::v1::outbox_service_server::OutboxServiceServer;
use driftstack_proto::internal::v1::sealing_service_server::SealingServiceServer;
use driftstack_runtime::health::Health;
use driftstack_runtime::metrics::Metrics;
use driftstack_runtime::monitor::Monitor;
use driftstack_runtime::spans::Spans;
use driftstack_runtime::{Context, Running};
use driftstack_store::Database;
use driftstack_store::outbox::Parked;
use driftstack_store::seal::Rotation;
use guard::Guard;
pub use reflection::with_reflection;
use tokio::net::TcpListener;
use tonic::service::Routes;
use tonic::transport::Server;

/// How many calls a connection may cancel before the server has looked at them. The default of 20
/// would let one impatient customer close the connection that a gateway shares among all of them.
const MAX_PENDING_RESETS: usize = 10_000;

/// What a gRPC handler returns.
pub type Answer<T> = Result<tonic::Response<T>, tonic::Status>;

/// The gRPC services of one process.
#[derive(Default)]
pub struct Handlers {
    #[doc(hidden)]
    pub routes: Routes,
    #[doc(hidden)]
    pub names: Vec<&'static str>,
}

/// Gathers generated servers: `handlers![KeyServiceServer::new(keys), …]`, or
/// `handlers![others; …]` to add to some.
///
/// tonic's own size limit is lifted, because each method states its limit in the contract.
#[macro_export]
macro_rules! handlers {
    ($($server:expr),+ $(,)?) => {
        $crate::handlers![$crate::Handlers::default(); $($server),+]
    };
    ($others:expr; $($server:expr),+ $(,)?) => {{
        let mut handlers: $crate::Handlers = $others;
        $(
            let server = $server.max_decoding_message_size(usize::MAX);
            handlers.names.push($crate::name_of(&server));
            handlers.routes = handlers.routes.add_service(server);
        )+
        handlers
    }};
}

#[doc(hidden)]
pub fn name_of<S: tonic::server::NamedService>(_: &S) -> &'static str {
    S::NAME
}

/// Starts serving. The service may add chores of its own to what this returns.
pub async fn serve(
    context: &Context,
    listener: TcpListener,
    database: Database,
    mut handlers: Handlers,
) -> anyhow::Result<Running> {
    let rotation = SealingServiceServer::new(Rotation(database.clone()));
    handlers.names.push(name_of(&rotation));
    handlers.routes = handlers.routes.add_service(rotation);
    let parked = OutboxServiceServer::new(Parked(database.pool().clone()));
    handlers.names.push(name_of(&parked));
    handlers.routes = handlers.routes.add_service(parked);

    let (settings, mut running) = (&context.settings, Running::default());
    let tls = settings.service_tls.as_ref().map(Acceptor::mutual).transpose()?;
    let outages = database.start(&mut running);
    let health = Health::new(&running, running.probes.dependency.clone());
    let routes = with_reflection(
        handlers.routes,
        &handlers.names,
        driftstack_proto::descriptors().files().collect(),
    );
    let pool = database.pool().clone();
    let metrics = Metrics::new(running.probes.collectors.clone())?;
    let busy = move || f64::from(pool.size()) - pool.num_idle() as f64;
    metrics.gauge("database_connections_in_use", "The pool's busy connections.", busy)?;
    let name = database.service().name();
    let spans = Spans::start(&settings.telemetry, name, &metrics, &mut running).await?;
    let routes = health.add_to(routes, &handlers.names, &mut running).await;
    let guard = Arc::new(Guard::new(
        context,
        database.clone(),
        metrics.clone(),
        spans,
        outages,
        &handlers.names,
        routes,
    )?);
    let service = tower::service_fn(move |request| {
        let guard = guard.clone();
        async move { Ok::<_, std::convert::Infallible>(guard.call(request).await) }
    });

    let monitor = Monitor { metrics, health };
    monitor.serve(settings.services[database.service()].metrics_listen, &mut running).await?;
    running.spawn(|stop| async move {
        let incoming = incoming::connections(listener, tls);
        let served = Server::builder()
            .http2_max_pending_accept_reset_streams(Some(MAX_PENDING_RESETS))
            .serve_with_incoming_shutdown(service, incoming, stop.cancelled());
        if let Err(error) = served.await {
            tracing::error!("the gRPC server failed: {error}");
        }
    });
    Ok(running)
}
