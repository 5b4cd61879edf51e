//! Readiness: whether a gateway or a service should be sent new calls.

use std::sync::Arc;
use std::time::Duration;

use sqlx::postgres::PgConnectOptions;
use sqlx::{ConnectOptions, Connection, PgConnection};
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;
use tonic::service::Routes;
use tonic_health::ServingStatus;

use crate::{Error, Result, Running};

const CHECK_INTERVAL: Duration = Duration::from_secs(1);
const CHECK_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Clone)]
pub struct Health {
    draining: CancellationToken,
    database_answers: watch::Sender<bool>,
}

impl Health {
    /// Ready until `running` begins to drain.
    pub fn new(running: &Running) -> Self {
        Self { draining: running.draining(), database_answers: watch::Sender::new(true) }
    }

    /// The error says why it is not ready.
    pub fn check(&self) -> Result<()> {
        if self.draining.is_cancelled() {
            return Err(Error::retry_shortly("The process is stopping."));
        }
        if !*self.database_answers.borrow() {
            return Err(Error::retry_shortly("The database does not answer."));
        }
        Ok(())
    }

    /// Makes readiness depend on a database too. The check has a connection of its own: through a
    /// full pool, a busy replica would look dead, and its load would then sink the others.
    pub(crate) fn watch_database(&self, options: Arc<PgConnectOptions>, running: &mut Running) {
        let answers = self.database_answers.clone();
        let watching = async move {
            let mut connection = None;
            loop {
                sleep(CHECK_INTERVAL).await;
                let asked = timeout(CHECK_TIMEOUT, ask(&options, connection.take())).await;
                let outcome = asked.unwrap_or_else(|_| Err("it timed out".to_owned()));
                match (answers.send_replace(outcome.is_ok()), &outcome) {
                    (true, Err(cause)) => {
                        tracing::warn!("not ready, as the database does not answer: {cause}")
                    }
                    (false, Ok(_)) => tracing::info!("the database answers again"),
                    _ => {}
                }
                connection = outcome.ok();
            }
        };
        running.spawn(|stop| async move {
            stop.run_until_cancelled(watching).await;
        });
    }

    /// Adds gRPC's health service, in which the whole server and each of `names` follow readiness.
    pub async fn add_to(
        &self,
        routes: Routes,
        names: &[&'static str],
        running: &mut Running,
    ) -> Routes {
        let (reporter, service) = tonic_health::server::health_reporter();
        let names = [names, &[""]].concat();
        for name in &names {
            reporter.set_service_status(name, ServingStatus::Serving).await;
        }
        let (health, mut changes) = (self.clone(), self.database_answers.subscribe());
        running.spawn(|_| async move {
            let mut was_ready = true;
            while was_ready || !health.draining.is_cancelled() {
                health.draining.run_until_cancelled(changes.changed()).await;
                let is_ready = health.check().is_ok();
                if std::mem::replace(&mut was_ready, is_ready) == is_ready {
                    continue;
                }
                let status =
                    if is_ready { ServingStatus::Serving } else { ServingStatus::NotServing };
                for name in &names {
                    reporter.set_service_status(name, status).await;
                }
            }
        });
        routes.add_service(service)
    }
}

/// Gives a connection on which the database has just answered.
async fn ask(
    options: &PgConnectOptions,
    kept: Option<PgConnection>,
) -> Result<PgConnection, String> {
    if let Some(mut connection) = kept
        && connection.ping().await.is_ok()
    {
        return Ok(connection);
    }
    options.connect().await.map_err(|error| error.to_string())
}
