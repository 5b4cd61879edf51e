//! Whether a gateway or a service is alive, and whether it should be sent new calls.

use driftstack_api::{Error, Result};
use tokio_util::sync::CancellationToken;
use tonic::service::Routes;
use tonic_health::ServingStatus;

use crate::Running;
use crate::probes::Dependency;
use crate::running::Failure;

#[derive(Clone)]
pub struct Health {
    draining: CancellationToken,
    failure: Failure,
    dependency: Option<Dependency>,
}

impl Health {
    /// Ready until `running` begins to drain, and only while its `dependency` answers.
    pub fn new(running: &Running, dependency: Option<Dependency>) -> Self {
        let (draining, failure) = (running.draining.clone(), running.failure.clone());
        Self { draining, failure, dependency }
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
        match &self.dependency {
            Some(Dependency { name, answers }) if !*answers.borrow() => {
                Err(Error::retry_shortly(format!("{name} does not answer.")))
            }
            _ => Ok(()),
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
        let (health, mut dependency) = (self.clone(), self.dependency.clone());
        running.spawn(|stop| async move {
            let mut was_ready = true;
            while was_ready || !health.draining.is_cancelled() {
                health.draining.run_until_cancelled(changed(&mut dependency)).await;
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

/// Never, if there is no dependency or nobody watches it any more.
async fn changed(dependency: &mut Option<Dependency>) {
    if let Some(dependency) = dependency
        && dependency.answers.changed().await.is_ok()
    {
        return;
    }
    std::future::pending().await
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[tokio::test]
    async fn a_dependency_whose_service_has_stopped_wakes_nobody() {
        let (watcher, answers) = tokio::sync::watch::channel(true);
        let mut dependency = Some(Dependency { name: "The database", answers });
        watcher.send_replace(false);
        assert!(changed(&mut dependency).now_or_never().is_some());
        drop(watcher);
        assert!(changed(&mut dependency).now_or_never().is_none());
    }
}
