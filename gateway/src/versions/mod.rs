//! The life of a version at the gateway: counting its calls, telling callers of a deprecation, and
//! refusing them after a sunset. A request reads only memory; `sync` talks to the usage service.

mod details;
mod sync;
mod traffic;
mod view;

use std::borrow::Cow;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

pub use details::DetailsFlag;
use driftstack_kit::upstream::Peer;
use driftstack_kit::{Actor, Clock, Error, Result};
use driftstack_proto::internal::v1::version_sync_service_client::VersionSyncServiceClient;
use driftstack_proto::versions::{Operation, Registry};
use traffic::Traffic;
use uuid::Uuid;
pub use view::{HEADERS as DEPRECATION_HEADERS, View};

use crate::Gateway;
use crate::access::Permit;
use crate::catalog::{Catalog, Method};
use crate::http::Exchange;

pub struct Versions {
    /// How the usage service knows this gateway, until it stops.
    id: Uuid,
    usage: VersionSyncServiceClient<Peer>,
    clock: Clock,
    registry: Registry,
    operations: Arc<[Operation]>,
    view: RwLock<Arc<View>>,
    traffic: Traffic,
}

/// Where a request stands among the versions.
#[derive(Clone, Copy, Default)]
pub struct Placement {
    /// An index into the catalog's operations. Staff and mounted methods have none.
    pub operation: Option<usize>,
    pub has_deprecated_field: bool,
}

impl Placement {
    /// Says in an error's details that the operation has a deprecated field.
    pub fn flag(self, error: &Error) -> Cow<'_, Error> {
        match self.has_deprecated_field {
            true => Cow::Owned(error.clone().with_fact("deprecated", true)),
            false => Cow::Borrowed(error),
        }
    }
}

impl Gateway {
    /// Decides on a call: first whether its operation is served, and then who is calling.
    pub async fn admit(&self, exchange: &mut Exchange, method: &Arc<Method>) -> Result<Permit> {
        let versions = &self.versions;
        if method.operations.is_empty() {
            return self.access.admit(exchange, method).await;
        }
        let now = versions.clock.now();
        let operation = {
            let view = versions.read();
            // A REST route has already said which version it is in.
            let operation = exchange.placement.operation;
            let operation = operation.unwrap_or_else(|| view.newest(&method.operations, now));
            exchange.placement = view.announce(operation, &mut exchange.response_headers);
            view.check(operation, now)
                .inspect_err(|_| exchange.outcome.method = Some(method.clone()))?;
            operation
        };
        let permit = self.access.admit(exchange, method).await?;
        if !matches!(permit.origin.actor, Actor::Staff(_)) {
            versions.traffic.count(permit.account, operation, now);
        }
        Ok(permit)
    }
}

impl Versions {
    pub fn new(catalog: &Catalog, registry: &Registry, usage: Peer, clock: Clock) -> Self {
        Self {
            id: Uuid::new_v4(),
            usage: VersionSyncServiceClient::new(usage),
            clock,
            registry: registry.clone(),
            operations: catalog.operations.clone(),
            view: RwLock::new(Arc::new(View::new(registry, &catalog.operations, None, &[]))),
            traffic: Traffic::default(),
        }
    }

    /// Refuses a call that is still running, if its operation has passed its sunset since.
    pub fn recheck(&self, placement: Placement) -> Result<()> {
        placement.operation.map_or(Ok(()), |it| self.read().check(it, self.clock.now()))
    }

    pub fn view(&self) -> Arc<View> {
        self.read().clone()
    }

    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    fn read(&self) -> RwLockReadGuard<'_, Arc<View>> {
        self.view.read().unwrap_or_else(PoisonError::into_inner)
    }
}
