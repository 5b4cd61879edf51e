//! Webhooks, notifications and connections to outside providers.

mod events;

use std::sync::Arc;

use driftstack_kit::settings::Service;
use driftstack_kit::{Context, Database, Running, handlers, server};
use driftstack_proto::internal::v1 as internal;
use tokio::net::TcpListener;

/// What a gRPC handler returns.
type Answer<T> = Result<tonic::Response<T>, tonic::Status>;

/// What the features share. Each of them implements its gRPC service on this.
struct App {
    database: Database,
}

/// Migrates the schema and starts serving. No other service needs to be up.
pub async fn start(context: Context, listener: TcpListener) -> anyhow::Result<Running> {
    let migrations = sqlx::migrate!("../../migrations/integration");
    let database = Database::open(&context, Service::Integration, migrations, Vec::new()).await?;
    let app = Arc::new(App { database: database.clone() });
    let handlers =
        handlers![internal::event_intake_service_server::EventIntakeServiceServer::from_arc(
            app.clone()
        ),];
    server::serve(&context, listener, database, handlers).await
}
