//! The processes under test, and the PostgreSQL and Redis that are theirs alone.

use std::fmt::{self, Write};
use std::fs;
use std::net::{SocketAddr, TcpListener};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU16, Ordering};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use driftstack_api::token;
use driftstack_local::{Postgres, Redis};
use driftstack_settings::{Service, Settings, Source};
use futures_util::future::join_all;
use rustix::process::Signal;
use tempfile::TempDir;

use crate::programs::{Process, program, program_in};
use crate::servers::start_redis;

pub const REPLICAS: usize = 2;
pub const EVENT_TYPE: &str = "report.ready";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binary {
    Gateway,
    Service(Service),
}

pub struct Cluster {
    pub replicas: Vec<Replica>,
    pub postgres: Postgres,
    pub redis: Redis,
    /// What every process is given, bar its own address.
    pub settings: Settings,
    _home: TempDir,
}

/// One place in the cluster, which a new process takes after each restart.
pub struct Replica {
    pub binary: Binary,
    pub number: usize,
    pub address: SocketAddr,
    pub started_at: Instant,
    process: Option<Process>,
    programs: Option<PathBuf>,
    config: PathBuf,
    /// The errors and panics that its earlier processes logged.
    complaints: Vec<String>,
}

impl Binary {
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Gateway].into_iter().chain(Service::ALL.map(Self::Service))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gateway => "gateway",
            Self::Service(service) => service.name(),
        }
    }
}

impl Cluster {
    /// All the replicas start at once, and so race to migrate an empty database.
    pub async fn start(programs: Option<PathBuf>) -> Result<Self> {
        let (postgres, redis) = tokio::try_join!(Postgres::start_throwaway(), start_redis())?;
        let home = tempfile::tempdir()?;
        let mut replicas = Vec::new();
        for (binary, number) in Binary::all().flat_map(|it| (0..REPLICAS).map(move |n| (it, n))) {
            replicas.push(Replica {
                binary,
                number,
                address: free_address()?,
                started_at: Instant::now(),
                process: None,
                programs: programs.clone(),
                config: home.path().join(format!("{}-{number}.toml", binary.name())),
                complaints: Vec::new(),
            });
        }

        let [service, sealing, chain] = std::array::from_fn(|_| token::random());
        let mut shared = format!(
            "database.url = '{}'\nredis.url = '{}'\nmail.directory = {:?}\n\
             secrets = {{ service = '{service}', sealing_keys = ['{sealing}'], audit_chain_key = '{chain}' }}\n\
             outbound.allow_private_targets = true\nevents.extra_types = ['{EVENT_TYPE}']\n\
             webhooks.retry_seconds = [1, 2, 4, 8, 16]\n",
            postgres.url("postgres"),
            redis.url(),
            home.path().join("mail"),
        );
        for service in Service::ALL {
            let own = replicas.iter().filter(|replica| replica.binary == Binary::Service(service));
            let addresses: Vec<_> = own.map(|replica| replica.address.to_string()).collect();
            writeln!(shared, "services.{}.addresses = {addresses:?}", service.name())?;
        }
        for Replica { binary, address, config, .. } in &replicas {
            let section = if *binary == Binary::Gateway { "" } else { "services." };
            fs::write(
                config,
                format!("{shared}{section}{}.listen = '{address}'\n", binary.name()),
            )?;
        }
        join_all(replicas.iter_mut().map(Replica::start)).await;
        let settings = Settings::from_sources([Source::Text(&shared)])?;
        Ok(Self { replicas, postgres, redis, settings, _home: home })
    }

    pub fn replica(&mut self, binary: Binary, number: usize) -> &mut Replica {
        let mut all = self.replicas.iter_mut();
        all.find(|replica| replica.binary == binary && replica.number == number).unwrap()
    }

    pub fn gateways(&self) -> impl Iterator<Item = SocketAddr> {
        self.replicas.iter().filter(|it| it.binary == Binary::Gateway).map(|it| it.address)
    }

    /// Ends everything, and gives the errors and panics that any process logged.
    pub async fn stop(mut self) -> Result<Vec<String>> {
        join_all(self.replicas.iter_mut().map(Replica::kill)).await;
        tokio::try_join!(self.postgres.stop(), self.redis.stop())?;
        Ok(self.replicas.into_iter().flat_map(|replica| replica.complaints).collect())
    }
}

impl Replica {
    pub async fn start(&mut self) {
        let name = format!("driftstack-{}", self.binary.name());
        let mut command = match &self.programs {
            Some(folder) => program_in(folder, &name),
            None => program(&name),
        };
        command.env("DRIFTSTACK_LOG", "info,sqlx=warn").arg("--config").arg(&self.config);
        let mut process = Process::spawn(&mut command);
        process.wait_until(|process| process.stderr().contains("is listening")).await;
        (self.process, self.started_at) = (Some(process), Instant::now());
    }

    pub async fn kill(&mut self) {
        self.end(Signal::KILL).await;
    }

    /// Fails unless the process leaves in good order.
    pub async fn terminate(&mut self) -> Result<()> {
        ensure!(self.end(Signal::TERM).await, "{self} did not exit with 0 on SIGTERM");
        Ok(())
    }

    pub fn process(&self) -> &Process {
        self.process.as_ref().unwrap()
    }

    async fn end(&mut self, signal: Signal) -> bool {
        let Some(process) = self.process.take() else { return false };
        let ended = process.stop(signal).await;
        let lines = ended.stderr.lines();
        let complaints = lines.filter(|line| line.contains("ERROR") || line.contains("panicked"));
        let complaints: Vec<_> = complaints.map(|line| format!("{self}: {line}")).collect();
        self.complaints.extend(complaints);
        ended.status.success()
    }
}

impl fmt::Display for Replica {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.binary.name(), self.number)
    }
}

/// A port must stay free while its replica is down, so these lie below all that the system, the
/// private servers and the other tests pick.
fn free_address() -> Result<SocketAddr> {
    static TAKEN: AtomicU16 = AtomicU16::new(0);
    let first = 7_200 + (std::process::id() % 100) as u16 * 25;
    let ports = std::iter::repeat_with(|| first + TAKEN.fetch_add(1, Ordering::Relaxed));
    let mut ports = ports.take_while(|port| *port < 10_000);
    let free =
        ports.find_map(|port| TcpListener::bind(("127.0.0.1", port)).ok()?.local_addr().ok());
    free.context("there is no free port")
}
