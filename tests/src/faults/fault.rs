//! The faults. Each lasts until callers have met it, so none depends on the machine's speed.

use std::fmt;
use std::time::Duration;

use anyhow::Result;
use futures_util::future::try_join_all;
use rustix::process::Signal;
use tokio::time::sleep;

use super::cluster::{Binary, Cluster};
use super::journal::Cost;
use super::scene::Scene;

/// How long the balancer's health checks take to notice a frozen gateway.
const HEALTH_CHECK_DELAY: Duration = Duration::from_secs(1);
/// So many 503s show that callers have met an outage.
const REFUSALS: u64 = 30;
const FLUSHES: usize = 20;
const FLUSH_INTERVAL: Duration = Duration::from_millis(50);

/// A number names one of a binary's replicas.
#[derive(Clone, Copy)]
pub enum Fault {
    /// Of that replica of every binary, all at once.
    RollingRestart(usize),
    RedisStop,
    RedisFlush,
    Kill(Binary, usize),
    Freeze(Binary, usize),
    PostgresRestart,
    PostgresCrash,
}

impl Fault {
    fn cost(self) -> Cost {
        match self {
            Self::RollingRestart(_) | Self::RedisStop | Self::RedisFlush => Cost::Nothing,
            Self::Kill(Binary::Gateway, _) | Self::Freeze(Binary::Gateway, _) => Cost::Connections,
            Self::Kill(..) | Self::Freeze(..) | Self::PostgresRestart | Self::PostgresCrash => {
                Cost::Refusals
            }
        }
    }

    /// Every kind of work must be acknowledged after each fault, and during it too unless
    /// PostgreSQL is away. So a run in which nothing gets through cannot pass.
    pub async fn inflict(self, cluster: &mut Cluster, scene: &Scene) -> Result<()> {
        let Scene { journal, balancer, .. } = scene;
        if self.cost() == Cost::Nothing {
            // What an earlier fault left half done is not this one's to answer for.
            journal.until_open_work_ends().await?;
        }
        journal.begin_phase(self.to_string(), self.cost());
        match self {
            Self::RollingRestart(number) => {
                let replicas = cluster.replicas.iter_mut().filter(|it| it.number == number);
                try_join_all(replicas.map(async |replica| {
                    let is_gateway = replica.binary == Binary::Gateway;
                    if is_gateway {
                        balancer.set_in_rotation(number, false);
                    }
                    replica.terminate().await?;
                    replica.start().await;
                    if is_gateway {
                        balancer.set_in_rotation(number, true);
                    }
                    anyhow::Ok(())
                }))
                .await?;
            }
            Self::RedisStop => {
                cluster.redis.pause().await?;
                journal.until_all_work_is_done_anew().await?;
                cluster.redis.resume().await?;
            }
            Self::RedisFlush => {
                let client = redis::Client::open(cluster.redis.url())?;
                let mut connection = client.get_multiplexed_async_connection().await?;
                connection.set_response_timeout(crate::PATIENCE);
                for _ in 0..FLUSHES {
                    redis::cmd("FLUSHALL").exec_async(&mut connection).await?;
                    redis::cmd("SCRIPT").arg("FLUSH").exec_async(&mut connection).await?;
                    sleep(FLUSH_INTERVAL).await;
                }
            }
            Self::Kill(binary, number) => {
                cluster.replica(binary, number).kill().await;
                journal.until_all_work_is_done_anew().await?;
                cluster.replica(binary, number).start().await;
            }
            Self::Freeze(binary, number) => {
                let process = cluster.replica(binary, number).process();
                process.signal(Signal::STOP);
                sleep(HEALTH_CHECK_DELAY).await;
                if binary == Binary::Gateway {
                    balancer.set_in_rotation(number, false);
                    balancer.hang_up_on(number);
                }
                // It stays frozen until every call that it holds up has been answered without it.
                journal.until_open_requests_end().await?;
                journal.until_all_work_is_done_anew().await?;
                process.signal(Signal::CONT);
                balancer.set_in_rotation(number, true);
            }
            Self::PostgresRestart | Self::PostgresCrash => {
                match self {
                    Self::PostgresCrash => cluster.postgres.crash().await?,
                    _ => cluster.postgres.pause().await?,
                }
                journal.until_refused(REFUSALS).await?;
                journal.until_open_requests_end().await?;
                cluster.postgres.resume().await?;
            }
        }
        journal.until_all_work_is_done_anew().await?;
        journal.until_open_requests_end().await
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::RollingRestart(number) => write!(f, "rolling restart of replicas {number}"),
            Self::RedisStop => write!(f, "Redis stop"),
            Self::RedisFlush => write!(f, "Redis flush"),
            Self::Kill(binary, number) => write!(f, "kill -9 of {} {number}", binary.name()),
            Self::Freeze(binary, number) => write!(f, "freeze of {} {number}", binary.name()),
            Self::PostgresRestart => write!(f, "PostgreSQL restart"),
            Self::PostgresCrash => write!(f, "PostgreSQL crash"),
        }
    }
}
