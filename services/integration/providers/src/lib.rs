//! The APIs of Git hosts and CI systems, and the `git` program.

pub mod git;
pub mod pipelines;
pub mod providers;

use std::ops::Deref;
use std::sync::Arc;

use driftstack_proto::{v1, v2};
use driftstack_runtime::{Context, Running};
use driftstack_server::{Handlers, handlers};

use crate::git::Git;
use crate::providers::Providers;

/// What the features share. Each of them implements its gRPC service on this.
pub struct App {
    connections: Arc<driftstack_connections::App>,
    providers: Providers,
    pub git: Git,
}

impl App {
    pub fn new(
        context: &Context,
        connections: Arc<driftstack_connections::App>,
    ) -> anyhow::Result<Arc<Self>> {
        let git = Git::new(context.settings.clone());
        Ok(Arc::new(Self { connections, providers: Providers::new(context)?, git }))
    }

    pub fn handlers(self: &Arc<Self>, others: Handlers) -> Handlers {
        handlers![others;
            v1::git_provider_service_server::GitProviderServiceServer::from_arc(self.clone()),
            v1::pipeline_service_server::PipelineServiceServer::from_arc(self.clone()),
            v2::git_provider_service_server::GitProviderServiceServer::from_arc(self.clone()),
        ]
    }

    /// Starts the background work.
    pub fn start(self: Arc<Self>, running: &mut Running) {
        running.clean_up(move || {
            let app = self.clone();
            async move { pipelines::forget_expired(app.pool(), app.now()).await }
        });
    }
}

impl Deref for App {
    type Target = driftstack_connections::App;

    fn deref(&self) -> &Self::Target {
        &self.connections
    }
}
