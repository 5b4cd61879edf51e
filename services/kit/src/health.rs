//! Whether a gateway or a service is alive, and whether it should be sent new calls.

use tokio_util::sync::CancellationToken;
use tonic::service::Routes;
use tonic_health::ServingStatus;

use crate::outage::{Contact, Outages};
use crate::resident::Resident;
use crate::running::Failure;
use crate::settings::Service;
use crate::{Error, Result, Running};

#[derive(Clone)]
pub struct Health {
    draining: CancellationToken,
    failure: Failure,
    database: Outages,
}

impl Health {
    /// Ready until `running` begins to drain.
    pub fn new(running: &Running) -> Self {
        let (draining, failure) = (running.draining.clone(), running.failure.clone());
        Self { draining, failure, database: Outages::default() }
    }

    /// It fails for good once a task has died.
    pub fn check_alive(&self) -> Result<()> {
        if self.failure.initialized() {
            return Err(Error::retry_shortly("A task has died, and the process is stopping."));
        }
        Ok(())
    }

    /// The error says why it is not ready.
    pub fn check(&self) -> Result<()> {
        if self.draining.is_cancelled() {
            return Err(Error::retry_shortly("The process is stopping."));
        }
        if *self.database.contact().borrow() != Contact::Answers {
            return Err(Error::retry_shortly("The database does not answer."));
        }
        Ok(())
    }

    /// Makes readiness depend on a database too. The check has a connection of its own: through a
    /// full pool, a busy replica would look dead, and its load would then sink the others.
    pub(crate) fn with_database(self, outages: &Outages) -> Self {
        Self { database: outages.clone(), ..self }
    }

    /// For a gateway. If the team service is in its process, it is ready only while that one's
    /// database answers, without which no credential can be checked.
    pub fn beside(self, residents: &[Resident]) -> Self {
        match residents.iter().find(|resident| resident.service == Service::Team) {
            Some(team) => self.with_database(&team.outages),
            None => self,
        }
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
        let (health, mut changes) = (self.clone(), self.database.contact());
        running.spawn(|stop| async move {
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
            stop.cancelled().await;
        });
        routes.add_service(service)
    }
}
