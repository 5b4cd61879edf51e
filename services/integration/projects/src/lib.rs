//! Projects of Wazuh rules, and their sync with Git.
//!
//! `sync` moves files between a repository and a workspace, and `bindings` does so for a project: on
//! request, on a schedule, or when a host announces a push.

mod bindings;
mod projects;
mod sync;

use std::ops::Deref;
use std::sync::Arc;

use driftstack_proto::{v1, v2};
use driftstack_runtime::Running;
use driftstack_server::{Handlers, handlers};

/// What the features share. Each of them implements its gRPC service on this.
pub struct App {
    providers: Arc<driftstack_providers::App>,
}

impl App {
    pub fn new(providers: Arc<driftstack_providers::App>) -> Arc<Self> {
        Arc::new(Self { providers })
    }

    pub fn handlers(self: &Arc<Self>, others: Handlers) -> Handlers {
        handlers![others;
            v1::project_service_server::ProjectServiceServer::from_arc(self.clone()),
            v1::workspace_service_server::WorkspaceServiceServer::from_arc(self.clone()),
            v1::project_version_service_server::ProjectVersionServiceServer::from_arc(self.clone()),
            v1::git_sync_service_server::GitSyncServiceServer::from_arc(self.clone()),
            v1::git_push_service_server::GitPushServiceServer::from_arc(self.clone()),
            v1::git_binding_service_server::GitBindingServiceServer::from_arc(self.clone()),
            v1::git_run_service_server::GitRunServiceServer::from_arc(self.clone()),
            v2::project_service_server::ProjectServiceServer::from_arc(self.clone()),
            v2::workspace_service_server::WorkspaceServiceServer::from_arc(self.clone()),
            v2::project_version_service_server::ProjectVersionServiceServer::from_arc(self.clone()),
            v2::git_binding_service_server::GitBindingServiceServer::from_arc(self.clone()),
            v2::git_run_service_server::GitRunServiceServer::from_arc(self.clone()),
        ]
    }

    /// Starts the background work.
    pub fn start(self: Arc<Self>, running: &mut Running) {
        bindings::start(running, &self);
    }
}

impl Deref for App {
    type Target = driftstack_providers::App;

    fn deref(&self) -> &Self::Target {
        &self.providers
    }
}
