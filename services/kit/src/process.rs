//! Start-up and shutdown, the same for a binary of its own and for a part of `driftstack dev`.

use std::net::SocketAddr;
use std::num::NonZeroU8;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context as _;
use clap::{Arg, Command, value_parser};
use tokio::net::TcpListener;
use tokio::runtime::{Builder, Runtime};
use tokio::signal::unix::{SignalKind, signal};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use crate::resident::Resident;
use crate::settings::Service;
use crate::upstream::Peer;
use crate::{Clock, Settings, logging};

/// How long calls in flight get to finish after a stop, whatever peers do.
pub const SHUTDOWN_GRACE: Duration = Duration::from_secs(10);

/// How long the work of [`Running::spawn_last`] gets after that.
pub const LAST_GRACE: Duration = Duration::from_secs(3);

/// What a service or the gateway is started with.
#[derive(Clone)]
pub struct Context {
    pub settings: Arc<Settings>,
    pub clock: Clock,
}

impl Context {
    pub fn new(settings: Settings) -> Self {
        Self { settings: Arc::new(settings), clock: Clock::system() }
    }

    /// A channel to another service, for its generated client. It connects on first use.
    pub fn peer(&self, service: Service) -> anyhow::Result<Peer> {
        Peer::new(&self.settings, service)
    }
}

/// A server and its background work. Dropping it ends them at once.
#[derive(Default)]
pub struct Running {
    stop: CancellationToken,
    tasks: JoinSet<()>,
    draining: CancellationToken,
    ended: CancellationToken,
    last_tasks: JoinSet<()>,
    pub(crate) resident: Option<Resident>,
}

impl Running {
    /// `None` unless it is a service.
    pub fn resident(&self) -> Option<Resident> {
        self.resident.clone()
    }

    /// Adds work that ends soon after the token that it is given is cancelled.
    pub fn spawn<F>(&mut self, work: impl FnOnce(CancellationToken) -> F)
    where
        F: Future<Output = ()> + Send + 'static,
    {
        self.tasks.spawn(work(self.stop.clone()));
    }

    /// Adds work that outlasts the rest: its token is cancelled once that has ended.
    pub fn spawn_last<F>(&mut self, work: impl FnOnce(CancellationToken) -> F)
    where
        F: Future<Output = ()> + Send + 'static,
    {
        self.last_tasks.spawn(work(self.ended.clone()));
    }

    /// Adds a chore that runs every `period`. Its errors were logged when they were made.
    pub fn every<F>(&mut self, period: Duration, mut chore: impl FnMut() -> F + Send + 'static)
    where
        F: Future<Output = crate::Result<()>> + Send,
    {
        self.spawn(|stop| async move {
            while stop.run_until_cancelled(tokio::time::sleep(period)).await.is_some() {
                let _ = chore().await;
            }
        });
    }

    /// Makes readiness fail from now on. Calls are served as before.
    pub fn begin_drain(&self) {
        self.draining.cancel();
    }

    pub(crate) fn draining(&self) -> CancellationToken {
        self.draining.clone()
    }

    /// Stops accepting, lets work in flight finish, and returns within [`SHUTDOWN_GRACE`] and
    /// [`LAST_GRACE`].
    pub async fn stop(mut self) {
        self.begin_drain();
        self.stop.cancel();
        let finished = async { while self.tasks.join_next().await.is_some() {} };
        if tokio::time::timeout(SHUTDOWN_GRACE, finished).await.is_err() {
            tracing::warn!("work was still in flight after {SHUTDOWN_GRACE:?}, and was cut off");
        }
        self.ended.cancel();
        let finished = async { while self.last_tasks.join_next().await.is_some() {} };
        let _ = tokio::time::timeout(LAST_GRACE, finished).await;
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.stop.cancel();
    }
}

/// The whole of a binary's `main`: it reads the settings, listens where `address` says, and runs
/// what `start` gives until SIGTERM or SIGINT.
pub fn main(
    name: &'static str,
    address: impl FnOnce(&Settings) -> SocketAddr,
    start: impl AsyncFnOnce(Context, TcpListener) -> anyhow::Result<Running>,
) -> ExitCode {
    main_with_workers(name, address, |_| None, start)
}

/// [`main`] on as many threads as `workers` says, or else on one for each core.
pub fn main_with_workers(
    name: &'static str,
    address: impl FnOnce(&Settings) -> SocketAddr,
    workers: impl FnOnce(&Settings) -> Option<NonZeroU8>,
    start: impl AsyncFnOnce(Context, TcpListener) -> anyhow::Result<Running>,
) -> ExitCode {
    let config = Arg::new("config")
        .long("config")
        .env("DRIFTSTACK_CONFIG")
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .help("The settings file. DRIFTSTACK_<SECTION>__<KEY> variables override it");
    let part = name.trim_start_matches("driftstack-");
    let arguments = Command::new(name)
        .version(env!("CARGO_PKG_VERSION"))
        .about(format!("Runs Driftstack's {part} part by itself, until SIGTERM or SIGINT"))
        .after_help(format!(
            "Examples:\n  {name} --config driftstack.toml\n  \
             driftstack doctor --config driftstack.toml --only {part}"
        ))
        .arg(config)
        .get_matches();
    let settings = Settings::load(arguments.get_one::<PathBuf>("config").map(PathBuf::as_path));
    run_on(settings.as_ref().ok().and_then(workers), name, async {
        let stop = stop_signal()?;
        let settings = settings?;
        logging::configure(&settings.telemetry);
        let listener = listen(address(&settings)).await?;
        let address = listener.local_addr()?;
        let context = Context::new(settings);
        let running = start(context.clone(), listener).await?;
        tracing::info!("{name} is listening on {address}");
        stop.await;
        running.begin_drain();
        wait_out_drain(&context.settings).await;
        running.stop().await;
        Ok(ExitCode::SUCCESS)
    })
}

/// Waits for `shutdown.drain_seconds`, or until one more signal to stop.
pub async fn wait_out_drain(settings: &Settings) {
    let seconds = settings.shutdown.drain_seconds;
    if seconds > 0
        && let Ok(again) = stop_signal()
    {
        tracing::info!("draining: not ready, but serving for {seconds} s more");
        let _ = tokio::time::timeout(Duration::from_secs(seconds.into()), again).await;
    }
}

/// Runs a program on a runtime with logging set up, and reports its failure in one line.
pub fn run(name: &str, program: impl Future<Output = anyhow::Result<ExitCode>>) -> ExitCode {
    run_on(None, name, program)
}

fn run_on(
    workers: Option<NonZeroU8>,
    name: &str,
    program: impl Future<Output = anyhow::Result<ExitCode>>,
) -> ExitCode {
    logging::init(name);
    install_tls_provider();
    let outcome = runtime(workers).map_err(anyhow::Error::from).and_then(|runtime| {
        let outcome = runtime.block_on(program);
        runtime.shutdown_timeout(Duration::from_secs(1));
        outcome
    });
    outcome.unwrap_or_else(|error| {
        logging::last_words(name, &error);
        ExitCode::FAILURE
    })
}

fn runtime(workers: Option<NonZeroU8>) -> std::io::Result<Runtime> {
    match workers.map(NonZeroU8::get) {
        None => Runtime::new(),
        // A lone worker has no use for work stealing, and is faster without it.
        Some(1) => Builder::new_current_thread().enable_all().build(),
        Some(count) => {
            Builder::new_multi_thread().worker_threads(count.into()).enable_all().build()
        }
    }
}

/// The cryptography of every TLS client and server.
#[allow(deprecated, reason = "`ring` has no post-quantum key exchange, but builds in seconds")]
pub fn tls_provider() -> rustls::crypto::CryptoProvider {
    rustls::crypto::ring::default_provider()
}

/// Gives [`tls_provider`] to the libraries that look for a default.
pub fn install_tls_provider() {
    // It fails only if a provider is installed already.
    let _ = tls_provider().install_default();
}

pub async fn listen(address: SocketAddr) -> anyhow::Result<TcpListener> {
    TcpListener::bind(address).await.with_context(|| format!("cannot listen on {address}"))
}

/// Catches SIGTERM and SIGINT from now on. The future ends at the first of them.
pub fn stop_signal() -> anyhow::Result<impl Future<Output = ()>> {
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}
