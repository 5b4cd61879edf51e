//! The life of a version at the gateway: counting its calls, telling callers of a deprecation, and
//! refusing them after a sunset. A request reads only memory; `sync` talks to the usage service.

mod sync;
mod traffic;
mod view;

use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Clock, Result};
use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1::version_sync_service_client::VersionSyncServiceClient;
use driftstack_proto::versions::{Operation, Registry};
use traffic::Traffic;
use uuid::Uuid;
pub use view::{HEADERS as DEPRECATION_HEADERS, View};

use crate::catalog::{Catalog, Method};
use crate::exchange::{Exchange, Placement};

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

    /// Finds the call's operation, announces its deprecation, and refuses it past its sunset.
    pub fn admit(&self, exchange: &mut Exchange, method: &Arc<Method>, now: Time) -> Result<usize> {
        let view = self.read();
        // A REST route has already said which version it is in.
        let operation = exchange.placement.operation;
        let operation = operation.unwrap_or_else(|| view.newest(&method.operations, now));
        exchange.placement = view.announce(operation, &mut exchange.response_headers);
        view.check(operation, now)
            .inspect_err(|_| exchange.outcome.method = Some(method.clone()))?;
        Ok(operation)
    }

    pub fn count(&self, account: Option<AccountId>, operation: usize, now: Time) {
        self.traffic.count(account, operation, now);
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
