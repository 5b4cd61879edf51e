//! Accounts, sign-in, single sign-on, API keys, teams and mail.
//!
//! Each feature has a handler that translates, rules that decide and a store with its SQL. Every
//! write to an account goes through an `AccountChange`; `change.rs` says what that guarantees.

mod accounts;
mod admins;
mod auth;
mod change;
mod identity;
mod identity_providers;
mod invites;
mod keys;
mod mail;
mod members;
mod milestones;
mod preferences;
mod sso;
mod staff_accounts;
mod staff_keys;
mod web_sessions;

use std::sync::Arc;

pub use accounts::lost_tiers::LostTiers;
use driftstack_api::clock::Time;
use driftstack_net::revocation::Revocations;
use driftstack_net::upstream::Peer;
use driftstack_proto::admin::v1 as admin;
use driftstack_proto::internal::v1 as internal;
use driftstack_proto::internal::v1::metering_service_client::MeteringServiceClient;
use driftstack_proto::internal::v1::session_count_service_client::SessionCountServiceClient;
use driftstack_proto::{v1, v2};
use driftstack_runtime::{Context, Running};
use driftstack_server::handlers;
use driftstack_settings::{Service, Settings};
use driftstack_store::{Database, Schema};
use sqlx::PgPool;
use tokio::net::TcpListener;

use crate::auth::Passwords;
use crate::mail::MailCourier;
use crate::sso::Oidc;

/// What the features share. Each of them implements its gRPC service on this.
struct App {
    settings: Arc<Settings>,
    database: Database,
    revocations: Revocations,
    passwords: Passwords,
    oidc: Oidc,
    usage: MeteringServiceClient<Peer>,
    sessions: SessionCountServiceClient<Peer>,
}

impl App {
    fn pool(&self) -> &PgPool {
        self.database.pool()
    }

    /// The address at which customers reach `path`.
    fn site_url(&self, path: &str) -> String {
        format!("{}{path}", self.settings.site.url.as_str().trim_end_matches('/'))
    }

    fn now(&self) -> Time {
        self.database.clock().now()
    }
}

pub fn schema() -> Schema {
    Schema::new(Service::Team, sqlx::migrate!("../../migrations/team"))
        .with_sealed(&[identity_providers::store::CLIENT_SECRET])
}

/// Whether [`start`] would accept `mail.from`.
pub fn check_sender(settings: &Settings) -> anyhow::Result<()> {
    mail::sender(&settings.mail).map(drop)
}

/// Connects and signs in to the server in `mail.smtp_url`, and sends nothing.
pub async fn check_smtp(settings: &Settings) -> anyhow::Result<()> {
    MailCourier::new(&settings.mail)?.check().await
}

/// Migrates the schema and starts serving. No other service needs to be up.
pub fn start(context: Context, listener: TcpListener) -> driftstack_runtime::Starting {
    Box::pin(serve(context, listener))
}

async fn serve(context: Context, listener: TcpListener) -> anyhow::Result<Running> {
    let mail = Arc::new(MailCourier::new(&context.settings.mail)?);
    let database =
        Database::open(&context, schema(), vec![mail, admins::courier(&context)?]).await?;
    if let Ok(Some(lost)) = LostTiers::find(&context.settings, database.pool()).await {
        tracing::warn!("{lost}: {}", LostTiers::REMEDY);
    }
    let app = Arc::new(App {
        settings: context.settings.clone(),
        database: database.clone(),
        revocations: Revocations::new(&context.settings)?,
        passwords: Passwords::new(context.settings.services[Service::Team].max_calls),
        oidc: Oidc::new(&context)?,
        usage: MeteringServiceClient::new(Peer::new(&context.settings, Service::Usage)?),
        sessions: SessionCountServiceClient::new(Peer::new(&context.settings, Service::Session)?),
    });
    let handlers = handlers![
        v1::account_service_server::AccountServiceServer::from_arc(app.clone()),
        v1::api_key_service_server::ApiKeyServiceServer::from_arc(app.clone()),
        v1::auth_service_server::AuthServiceServer::from_arc(app.clone()),
        v1::email_preference_service_server::EmailPreferenceServiceServer::from_arc(app.clone()),
        v1::identity_provider_service_server::IdentityProviderServiceServer::from_arc(app.clone()),
        v1::sso_service_server::SsoServiceServer::from_arc(app.clone()),
        v1::team_service_server::TeamServiceServer::from_arc(app.clone()),
        v2::account_service_server::AccountServiceServer::from_arc(app.clone()),
        v2::api_key_service_server::ApiKeyServiceServer::from_arc(app.clone()),
        v2::email_preference_service_server::EmailPreferenceServiceServer::from_arc(app.clone()),
        v2::identity_provider_service_server::IdentityProviderServiceServer::from_arc(app.clone()),
        v2::sso_service_server::SsoServiceServer::from_arc(app.clone()),
        v2::team_service_server::TeamServiceServer::from_arc(app.clone()),
        admin::account_service_server::AccountServiceServer::from_arc(app.clone()),
        internal::directory_service_server::DirectoryServiceServer::from_arc(app.clone()),
        internal::identity_service_server::IdentityServiceServer::from_arc(app.clone()),
        internal::milestone_service_server::MilestoneServiceServer::from_arc(app.clone()),
        internal::staff_key_service_server::StaffKeyServiceServer::from_arc(app.clone()),
    ];
    let mut running = driftstack_server::serve(&context, listener, database, handlers).await?;
    running.clean_up(move || {
        let app = app.clone();
        async move {
            auth::store::delete_expired(app.pool(), app.now()).await?;
            invites::store::delete_expired(app.pool(), app.now()).await?;
            sso::store::delete_expired(app.pool(), app.now()).await?;
            web_sessions::store::delete_expired(app.pool(), app.now()).await
        }
    });
    Ok(running)
}
