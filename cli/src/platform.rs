//! Every service and the gateway in one process, still speaking gRPC to each other.

use std::collections::BTreeMap;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context as _, Result};
use driftstack_api::Clock;
use driftstack_gateway::Options;
use driftstack_runtime::probes::Probes;
use driftstack_runtime::process::{listen, wait_out_drain};
use driftstack_runtime::{Context, Running, logging};
use driftstack_settings::{Service, Settings};
use driftstack_store::Schema;
use futures_util::future::select_all;
use tokio::net::{TcpListener, TcpSocket};

const BACKLOG: u32 = 1024;
const REBIND_WAIT: Duration = Duration::from_secs(30);

/// Dropping a platform ends it at once. [`Self::stop`] lets calls in flight finish.
pub struct Platform {
    context: Context,
    gateway: Gateway,
    services: BTreeMap<Service, Slot>,
}

pub struct Gateway {
    url: String,
    running: Running,
}

enum Slot {
    Running(Running),
    /// Bound but not listening: callers are refused, and nobody else is given the port.
    Stopped(TcpSocket),
}

impl Slot {
    fn running(&self) -> Option<&Running> {
        match self {
            Self::Running(running) => Some(running),
            Self::Stopped(_) => None,
        }
    }
}

pub fn schema_of(service: Service) -> Schema {
    match service {
        Service::Team => driftstack_team::schema(),
        Service::Usage => driftstack_usage::schema(),
        Service::Audit => driftstack_audit::schema(),
        Service::Integration => driftstack_integration::schema(),
        Service::Session => driftstack_session::schema(),
    }
}

async fn start_service(service: Service, context: Context, listener: TcpListener) -> Result<Slot> {
    let started = match service {
        Service::Team => driftstack_team::start(context, listener).await,
        Service::Usage => driftstack_usage::start(context, listener).await,
        Service::Audit => driftstack_audit::start(context, listener).await,
        Service::Integration => driftstack_integration::start(context, listener).await,
        Service::Session => driftstack_session::start(context, listener).await,
    };
    started
        .map(Slot::Running)
        .with_context(|| format!("cannot start the {} service", service.name()))
}

impl Platform {
    /// Starts each service on a free loopback port, then the gateway on `listener`. The addresses
    /// in `settings` are replaced with those.
    pub async fn start(
        mut settings: Settings,
        clock: Clock,
        listener: TcpListener,
    ) -> Result<Self> {
        for service in Service::ALL {
            settings.services[service].listen = (Ipv4Addr::LOCALHOST, 0).into();
            settings.services[service].addresses.clear();
        }
        Self::start_with(settings, clock, listener).await
    }

    /// Starts every part where `settings` say, so that commands and other replicas can find it.
    pub async fn start_as_configured(settings: Settings) -> Result<Self> {
        let listener = listen(settings.gateway.listen).await;
        let listener = listener.context("cannot use the setting `gateway.listen`")?;
        Self::start_with(settings, Clock::system(), listener).await
    }

    async fn start_with(
        mut settings: Settings,
        clock: Clock,
        listener: TcpListener,
    ) -> Result<Self> {
        logging::configure(&settings.telemetry);
        settings.gateway.listen = listener.local_addr()?;
        let mut listeners = Vec::new();
        for service in Service::ALL {
            let listener = listen(settings.services[service].listen).await.with_context(|| {
                format!("cannot use the setting `services.{}.listen`", service.name())
            })?;
            settings.services[service].listen = listener.local_addr()?;
            listeners.push((service, listener));
        }
        let context = Context { settings: Arc::new(settings), clock };
        let mut services = BTreeMap::new();
        for (service, listener) in listeners {
            services.insert(service, start_service(service, context.clone(), listener).await?);
        }
        let probes_of = |service: &Service| Some(&services.get(service)?.running()?.probes);
        let probes = Probes {
            // No credential can be checked without the team service's database.
            dependency: probes_of(&Service::Team).and_then(|probes| probes.dependency.clone()),
            collectors: (Service::ALL.iter().filter_map(probes_of))
                .flat_map(|probes| probes.collectors.clone())
                .collect(),
        };
        let options = Options { probes, ..Options::default() };
        let gateway = Gateway::start_with(context.clone(), listener, options).await?;
        Ok(Self { context, gateway, services })
    }

    /// The clock, and the settings with every service's real address.
    pub fn context(&self) -> &Context {
        &self.context
    }

    pub fn url(&self) -> &str {
        self.gateway.url()
    }

    /// Ends when a task of any part has died.
    pub async fn failed(&self) -> anyhow::Error {
        let services = self.services.values().filter_map(Slot::running);
        let parts = services.chain([&self.gateway.running]);
        select_all(parts.map(|running| Box::pin(running.failed()))).await.0
    }

    /// Stops one service, and keeps its port for [`Self::restart_service`].
    pub async fn stop_service(&mut self, service: Service) -> Result<()> {
        let socket = self.take_port(service).await?;
        self.services.insert(service, Slot::Stopped(socket));
        Ok(())
    }

    /// Starts a service afresh on its port, first stopping it if it runs.
    pub async fn restart_service(&mut self, service: Service) -> Result<()> {
        let listener = self.take_port(service).await?.listen(BACKLOG)?;
        let slot = start_service(service, self.context.clone(), listener).await?;
        self.services.insert(service, slot);
        Ok(())
    }

    /// Drains, then stops the gateway first, so that its calls find their services, and audit last,
    /// so that it takes the others' final entries.
    pub async fn stop(mut self) {
        self.gateway.running.begin_drain();
        wait_out_drain(&self.context.settings).await;
        self.gateway.stop().await;
        let audit = self.services.remove(&Service::Audit);
        for slot in self.services.into_values().rev().chain(audit) {
            if let Slot::Running(running) = slot {
                running.stop().await;
            }
        }
    }

    async fn take_port(&mut self, service: Service) -> Result<TcpSocket> {
        match self.services.remove(&service) {
            Some(Slot::Stopped(socket)) => return Ok(socket),
            Some(Slot::Running(running)) => running.stop().await,
            None => {}
        }
        let address = self.context.settings.services[service].listen;
        let socket = TcpSocket::new_v4()?;
        socket.set_reuseaddr(true)?;
        // A child process that is just starting holds a copy of the old listener for a moment.
        let deadline = Instant::now() + REBIND_WAIT;
        while let Err(error) = socket.bind(address) {
            anyhow::ensure!(Instant::now() < deadline, "cannot take {address} back: {error}");
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
        Ok(socket)
    }
}

impl Gateway {
    pub async fn start(context: Context, listener: TcpListener) -> Result<Self> {
        Self::start_with(context, listener, Options::default()).await
    }

    async fn start_with(context: Context, listener: TcpListener, options: Options) -> Result<Self> {
        let url = gateway_url(&context.settings, listener.local_addr()?);
        let running = driftstack_gateway::start_with(context, listener, options).await;
        Ok(Self { url, running: running.context("cannot start the gateway")? })
    }

    /// Such as `http://127.0.0.1:8080`.
    pub fn url(&self) -> &str {
        &self.url
    }

    pub async fn stop(self) {
        self.running.stop().await;
    }
}

/// Port 0 picks a free one.
pub async fn listen_on_loopback(port: u16) -> Result<TcpListener> {
    listen((Ipv4Addr::LOCALHOST, port).into()).await
}

fn gateway_url(settings: &Settings, address: SocketAddr) -> String {
    let scheme = if settings.gateway.tls.is_some() { "https" } else { "http" };
    format!("{scheme}://{address}")
}
