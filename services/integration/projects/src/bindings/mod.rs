//! Bindings, each of which ties a project to two folders on one branch of a repository.

mod arrivals;
mod doubts;
mod handler;
mod handler_v2;
mod pushes;
mod reviews;
mod rules;
mod runs;
mod store;
mod validate;

use std::sync::Arc;

use driftstack_api::audit::AuditEntry;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{AuditAction, Error, ErrorType, Result, define_id};
use driftstack_connections::connections::ConnectionId;
use driftstack_proto::v1 as pb;
use driftstack_runtime::Running;
use driftstack_store::stored_enum;
use serde::{Deserialize, Serialize};
use sqlx::types::Json;

use crate::projects::content::{Counts, Location};
use crate::projects::{Project, ProjectId};
use crate::sync::Link;
use crate::{App, projects};

define_id!(BindingId, "gbd_", "Git binding");
stored_enum!(Strategy, pb::PublishStrategy, [Review, Direct]);

#[derive(sqlx::FromRow)]
struct Binding {
    id: BindingId,
    account_id: AccountId,
    project_id: ProjectId,
    #[sqlx(flatten)]
    terms: Terms,
    next_sync_at: Option<Time>,
    last_synced_commit_sha: Option<String>,
    last_synced_at: Option<Time>,
    last_error: Option<Json<Failure>>,
    counts: Option<Json<Counts>>,
    created_at: Time,
    updated_at: Time,
}

/// What a customer chooses about a binding.
#[derive(Clone, sqlx::FromRow)]
struct Terms {
    /// `None` once the connection is deleted.
    connection_id: Option<ConnectionId>,
    #[sqlx(flatten)]
    location: Location,
    strategy: Strategy,
    interval_minutes: i32,
    sync_on_webhook: bool,
}

/// An error, as runs and bindings keep it.
#[derive(PartialEq, Serialize, Deserialize)]
struct Failure {
    code: String,
    message: String,
}

/// Adds the background work of bindings.
pub fn start(running: &mut Running, app: &Arc<App>) {
    running.spawn(|stop| runs::keep_in_sync(app.clone(), stop));
    let app = app.clone();
    running.clean_up(move || {
        let app = app.clone();
        async move {
            pushes::forget_old_deliveries(app.pool(), app.now()).await?;
            doubts::store::forget_old(app.pool()).await
        }
    });
}

impl Binding {
    async fn link(&self, app: &App) -> Result<Link> {
        let id = self.terms.connection_id.ok_or_else(|| {
            Error::new(ErrorType::BindingOrphaned, "The binding's integration was deleted.")
        })?;
        Link::new(app, self.account_id, id).await
    }

    async fn project(&self, app: &App) -> Result<Project> {
        projects::store::get(app.pool(), self.account_id, self.project_id).await
    }

    fn location(&self) -> &Location {
        &self.terms.location
    }

    fn entry(&self, action: AuditAction) -> AuditEntry {
        AuditEntry::new(self.account_id, action).target(self.id)
    }
}

impl From<&Error> for Failure {
    fn from(error: &Error) -> Self {
        Self { code: error.kind().code.clone(), message: error.detail().to_owned() }
    }
}

impl From<Failure> for pb::GitRunError {
    fn from(Failure { code, message }: Failure) -> Self {
        Self { code, message }
    }
}
