//! Webhook endpoints, their secrets, and the history of what was sent to them.

mod handler;
mod handler_v2;
mod headers;
pub mod health;
mod history;
mod present;
pub mod replay;
mod rules;
mod secret;
pub mod send;
pub mod store;

use driftstack_api::AuditAction;
use driftstack_api::audit::AuditEntry;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
pub use driftstack_connections::ids::WebhookId;
use driftstack_connections::sponsors::Sponsorship;
use driftstack_proto::v2::WebhookState;
use driftstack_store::seal::SealedColumn;
use driftstack_store::stored_enum;
pub use rules::pause;
use serde_json::{Value, json};

use crate::deliveries::Destination;

pub const SECRET: SealedColumn = SealedColumn::new("endpoints", "secret");
pub const PREV_SECRET: SealedColumn = SealedColumn::new("endpoints", "prev_secret");
pub const HEADERS: SealedColumn =
    SealedColumn::new("endpoint_details", "headers").keyed_by("endpoint_id");

stored_enum!(State, WebhookState, [Active, Paused, SwitchedOff, Deleted]);

#[derive(sqlx::FromRow)]
struct Endpoint {
    id: WebhookId,
    account_id: AccountId,
    url: String,
    events: Vec<String>,
    description: Option<String>,
    state: State,
    secret: Vec<u8>,
    secret_prefix: String,
    prev_secret: Option<Vec<u8>>,
    prev_secret_prefix: Option<String>,
    grace_ends_at: Option<Time>,
    headers: Option<Vec<u8>>,
    header_names: Vec<String>,
    consecutive_failures: i32,
    failing_since: Option<Time>,
    last_success_at: Option<Time>,
    last_failure_at: Option<Time>,
    disabled_at: Option<Time>,
    missed_since: Option<Time>,
    replaying: bool,
    created_at: Time,
    #[sqlx(flatten)]
    sponsorship: Sponsorship,
}

impl Endpoint {
    /// Whether the secret before the last rotation still signs.
    fn is_in_grace(&self, now: Time) -> bool {
        self.grace_ends_at.is_some_and(|ends_at| now < ends_at)
    }

    fn destination(&self) -> Destination {
        Destination { destination_id: self.id.0, account_id: self.account_id }
    }

    fn entry<const N: usize>(&self, action: AuditAction, more: [(&str, Value); N]) -> AuditEntry {
        let payload = [("url", json!(self.url))].into_iter().chain(more).collect();
        AuditEntry::new(self.account_id, action).target(self.id).payload(payload)
    }
}
