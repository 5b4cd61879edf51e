//! Start-up and shutdown, the same for a binary of its own and for a part of `driftstack dev`.

use std::net::SocketAddr;
use std::num::NonZeroU8;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context as _;
use clap::{Arg, Command, value_parser};
use driftstack_api::Clock;
use driftstack_settings::Settings;
use tokio::net::TcpListener;
use tokio::runtime::{Builder, Runtime};
use tokio::signal::unix::{SignalKind, signal};

use crate::{Running, logging};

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
}

/// The whole of a binary's `main`: it reads the settings, listens where `address` says, and runs
/// what `start` gives until SIGTERM or SIGINT, or until a task of it dies.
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
        let outcome = until_stopped(stop, running.failed()).await;
        if outcome.is_ok() {
            running.begin_drain();
            wait_out_drain(&context.settings).await;
        }
        running.stop().await;
        outcome.map(|()| ExitCode::SUCCESS)
    })
}

/// Waits for a signal to stop, or for a failure, with which the process should then exit.
pub async fn until_stopped(
    stop: impl Future<Output = ()>,
    failed: impl Future<Output = anyhow::Error>,
) -> anyhow::Result<()> {
    tokio::select! {
        () = stop => Ok(()),
        cause = failed => Err(cause),
    }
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
    crate::crypto::install_tls_provider();
    let outcome = runtime(workers).map_err(anyhow::Error::from).and_then(|runtime| {
        let outcome = runtime.block_on(program);
        runtime.shutdown_timeout(Duration::from_secs(1));
        outcome
    });
    outcome.unwrap_or_else(|error| {
        logging::fatal(name, &error);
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
