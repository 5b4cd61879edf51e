//! Webhook endpoints, their secrets, and the history of what was sent to them.

mod handler;
mod handler_v2;
mod history;
mod rules;
mod secret;
pub mod send;
pub mod store;

use driftstack_kit::clock::Time;
use driftstack_kit::define_id;
use driftstack_kit::id::AccountId;
use driftstack_kit::seal::SealedColumn;
pub use rules::record_attempt;

define_id!(WebhookId, "whk_", "webhook");

pub const SECRET: SealedColumn = SealedColumn::new("endpoints", "secret");
pub const PREV_SECRET: SealedColumn = SealedColumn::new("endpoints", "prev_secret");

#[derive(sqlx::FromRow)]
struct Endpoint {
    id: WebhookId,
    account_id: AccountId,
    url: String,
    events: Vec<String>,
    description: Option<String>,
    active: bool,
    secret: Vec<u8>,
    secret_prefix: String,
    prev_secret: Option<Vec<u8>>,
    prev_secret_prefix: Option<String>,
    grace_ends_at: Option<Time>,
    consecutive_failures: i32,
    last_success_at: Option<Time>,
    last_failure_at: Option<Time>,
    disabled_at: Option<Time>,
    created_at: Time,
}

impl Endpoint {
    /// Whether the secret before the last rotation still signs.
    fn is_in_grace(&self, now: Time) -> bool {
        self.grace_ends_at.is_some_and(|ends_at| now < ends_at)
    }
}
