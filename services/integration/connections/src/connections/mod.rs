//! Connections to outside providers, which the API calls integrations.
//!
//! [`open`] gives the rest of the service a connection with its credentials, as a [`Config`].

mod audit;
pub mod config;
pub mod failure;
mod handler;
mod handler_v2;
mod rules;
mod store;

use config::{Config, Object};
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_store::seal::SealedColumn;
pub use handler::Handler;
pub use rules::{open, pause, read};
use sqlx::types::Json;

pub use crate::ids::ConnectionId;
use crate::sponsors::Sponsorship;

pub const CREDENTIALS: SealedColumn = SealedColumn::new("connections", "credentials");

#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "lowercase")]
pub enum Kind {
    Git,
    Ci,
    Messaging,
}

/// A connection that is ready for use.
pub struct Connection {
    pub id: ConnectionId,
    /// It rises whenever the settings or credentials change, so it can key a cache.
    pub revision: i64,
    pub config: Config,
}

/// Tries a connection against its provider. The libraries above this one know how.
#[tonic::async_trait]
pub trait Probe: Send + Sync {
    /// `Ok` is the test's `details`. An error becomes its `error`, with the facts as `details`.
    async fn probe(&self, connection: &Connection) -> driftstack_api::Result<Object>;
}

/// A connection as it is stored.
#[derive(sqlx::FromRow)]
struct Row {
    id: ConnectionId,
    account_id: AccountId,
    name: String,
    kind: Kind,
    provider: String,
    settings: Json<Object>,
    credentials: Vec<u8>,
    credential_fields: Vec<String>,
    revision: i64,
    last_test: Option<Vec<u8>>,
    created_at: Time,
    updated_at: Time,
    #[sqlx(flatten)]
    sponsorship: Sponsorship,
}
