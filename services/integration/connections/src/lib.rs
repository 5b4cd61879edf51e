//! Connections to outside providers, and what the integration service's other libraries share.

pub mod cancellation;
pub mod connections;
pub mod event_types;
pub mod ids;
pub mod lock;
pub mod notices;
pub mod sponsors;

use std::sync::Arc;

use driftstack_api::clock::Time;
use driftstack_net::directory::Directory;
use driftstack_proto::{v1, v2};
use driftstack_runtime::Context;
use driftstack_server::{Handlers, handlers};
use driftstack_settings::Settings;
use driftstack_store::Database;
use sqlx::PgPool;

use crate::connections::{Handler, Probe};

/// What every feature of the service has. Each library above adds its own to it.
pub struct App {
    pub settings: Arc<Settings>,
    pub database: Database,
    pub directory: Directory,
    audit_log: sponsors::AuditLog,
}

impl App {
    pub fn new(context: &Context, database: Database) -> anyhow::Result<Arc<Self>> {
        Ok(Arc::new(Self {
            settings: context.settings.clone(),
            database,
            directory: Directory::new(context)?,
            audit_log: sponsors::AuditLog::new(context)?,
        }))
    }

    pub fn handlers(self: &Arc<Self>, probe: Box<dyn Probe>) -> Handlers {
        let handler = Handler { app: self.clone(), probe };
        handlers![
            v1::integration_service_server::IntegrationServiceServer::new(handler),
            v2::integration_service_server::IntegrationServiceServer::from_arc(self.clone()),
        ]
    }

    pub fn pool(&self) -> &PgPool {
        self.database.pool()
    }

    pub fn now(&self) -> Time {
        self.database.clock().now()
    }
}
