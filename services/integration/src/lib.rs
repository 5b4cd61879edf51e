//! Webhooks, notifications, feedback and connections to outside providers.
//!
//! `events` stores each event once, which puts it in its account's inbox, and `deliveries` carries
//! it to the endpoints and Slack connections that subscribe to it.

mod bindings;
mod connections;
mod deliveries;
mod events;
mod feedback;
mod git;
mod lock;
mod notices;
mod notifications;
mod pipelines;
mod projects;
pub mod providers;
mod signals;
mod slack;
mod sponsors;
mod stored_enum;
mod sync;
mod webhooks;

use std::sync::Arc;
use std::time::Duration;

pub use connections::config;
use driftstack_api::clock::Time;
use driftstack_net::directory::Directory;
use driftstack_net::outbound::{Limits, Outbound};
use driftstack_proto::admin::v1 as admin;
use driftstack_proto::internal::v1 as internal;
use driftstack_proto::{v1, v2};
use driftstack_runtime::{Context, Running};
use driftstack_server::handlers;
use driftstack_settings::{Service, Settings};
use driftstack_store::seal::SealedColumn;
use driftstack_store::{Database, Schema};
pub use git::installed_version as git_version;
use sqlx::PgPool;
use tokio::net::TcpListener;

use crate::deliveries::clearance::Clearances;
use crate::deliveries::schedule::Wakeups;
use crate::notifications::streams::{self, Streams};

const SEALED: &[SealedColumn] =
    &[webhooks::SECRET, webhooks::PREV_SECRET, webhooks::HEADERS, connections::CREDENTIALS];

/// What a gRPC handler returns.
type Answer<T> = Result<tonic::Response<T>, tonic::Status>;

/// What the features share. Each of them implements its gRPC service on this.
struct App {
    settings: Arc<Settings>,
    database: Database,
    directory: Directory,
    outbound: Outbound,
    audit_log: sponsors::AuditLog,
    wakeups: Wakeups,
    clearances: Clearances,
    streams: Arc<Streams>,
    providers: providers::Providers,
    git: git::Git,
}

impl App {
    fn pool(&self) -> &PgPool {
        self.database.pool()
    }

    fn now(&self) -> Time {
        self.database.clock().now()
    }

    /// What one post to a webhook endpoint or to Slack may take.
    fn delivery_limits(&self, reply_bytes: usize) -> Limits {
        let seconds = self.settings.webhooks.timeout_seconds.get();
        Limits { time: Duration::from_secs(seconds.into()), reply_bytes }
    }
}

pub fn schema() -> Schema {
    Schema::new(Service::Integration, sqlx::migrate!("../../migrations/integration"))
        .with_sealed(SEALED)
}

/// Migrates the schema and starts serving. No other service needs to be up.
pub fn start(context: Context, listener: TcpListener) -> driftstack_runtime::Starting {
    Box::pin(serve(context, listener))
}

async fn serve(context: Context, listener: TcpListener) -> anyhow::Result<Running> {
    let database = Database::open(&context, schema(), vec![notices::courier(&context)?]).await?;
    let app = Arc::new(App {
        settings: context.settings.clone(),
        database: database.clone(),
        directory: Directory::new(&context)?,
        outbound: Outbound::new(&context.settings)?,
        audit_log: sponsors::AuditLog::new(&context)?,
        wakeups: Wakeups::default(),
        clearances: Clearances::default(),
        streams: Arc::default(),
        providers: providers::Providers::new(&context)?,
        git: git::Git::new(context.settings.clone()),
    });
    let handlers = handlers![
        v1::feedback_service_server::FeedbackServiceServer::from_arc(app.clone()),
        v1::integration_service_server::IntegrationServiceServer::from_arc(app.clone()),
        v1::git_provider_service_server::GitProviderServiceServer::from_arc(app.clone()),
        v1::pipeline_service_server::PipelineServiceServer::from_arc(app.clone()),
        v1::notification_service_server::NotificationServiceServer::from_arc(app.clone()),
        v1::webhook_service_server::WebhookServiceServer::from_arc(app.clone()),
        v1::project_service_server::ProjectServiceServer::from_arc(app.clone()),
        v1::workspace_service_server::WorkspaceServiceServer::from_arc(app.clone()),
        v1::project_version_service_server::ProjectVersionServiceServer::from_arc(app.clone()),
        v1::git_sync_service_server::GitSyncServiceServer::from_arc(app.clone()),
        v1::git_push_service_server::GitPushServiceServer::from_arc(app.clone()),
        v1::git_binding_service_server::GitBindingServiceServer::from_arc(app.clone()),
        v1::git_run_service_server::GitRunServiceServer::from_arc(app.clone()),
        v2::feedback_service_server::FeedbackServiceServer::from_arc(app.clone()),
        v2::integration_service_server::IntegrationServiceServer::from_arc(app.clone()),
        v2::git_provider_service_server::GitProviderServiceServer::from_arc(app.clone()),
        v2::webhook_service_server::WebhookServiceServer::from_arc(app.clone()),
        v2::project_service_server::ProjectServiceServer::from_arc(app.clone()),
        v2::workspace_service_server::WorkspaceServiceServer::from_arc(app.clone()),
        v2::project_version_service_server::ProjectVersionServiceServer::from_arc(app.clone()),
        v2::git_binding_service_server::GitBindingServiceServer::from_arc(app.clone()),
        v2::git_run_service_server::GitRunServiceServer::from_arc(app.clone()),
        admin::event_admin_service_server::EventAdminServiceServer::from_arc(app.clone()),
        internal::event_intake_service_server::EventIntakeServiceServer::from_arc(app.clone()),
    ];
    let mut running = driftstack_server::serve(&context, listener, database, handlers).await?;
    running.spawn(|stop| signals::run(app.clone(), stop));
    running.spawn(|stop| deliveries::dispatcher::run(app.clone(), stop));
    running.spawn(|stop| deliveries::schedule::scan(app.clone(), stop));
    running.spawn(|stop| deliveries::bulk::run(app.clone(), stop));
    running.spawn(|stop| streams::run(app.clone(), stop));
    bindings::start(&mut running, &app);
    running.clean_up(move || events::retention::forget_expired(app.clone()));
    Ok(running)
}
