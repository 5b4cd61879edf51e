//! One transaction, and everything that must commit with it.

use driftstack_api::audit::AuditEntry;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{EventType, Origin, Result, clock};
use driftstack_proto::internal::v1::EventRecord;
use serde_json::Value;
use sqlx::{PgConnection, Postgres, Transaction};
use uuid::Uuid;

use crate::Database;
use crate::idempotency::Claim;
use crate::outbox::{Envelope, couriers};

/// A write in progress. Dropping it rolls everything back.
pub struct Change {
    database: Database,
    transaction: Transaction<'static, Postgres>,
    origin: Origin,
    now: Time,
    outgoing: Vec<Envelope>,
}

impl Change {
    pub(crate) fn new(
        database: Database,
        transaction: Transaction<'static, Postgres>,
        origin: Origin,
    ) -> Self {
        let now = database.clock.now();
        Self { database, transaction, origin, now, outgoing: Vec::new() }
    }

    /// The connection that queries run on.
    pub fn tx(&mut self) -> &mut PgConnection {
        &mut self.transaction
    }

    /// The one time that the change's rows and audit entries carry.
    pub fn now(&self) -> Time {
        self.now
    }

    /// Records an audit entry if, and only if, the change commits.
    pub fn audit(&mut self, entry: AuditEntry) {
        let record = entry.into_record(&self.origin, self.now);
        self.send(couriers::AUDIT, &record);
    }

    /// Tells the account's webhooks, inbox and Slack of an event if, and only if, the change
    /// commits. `data` is a JSON object.
    pub fn publish(&mut self, account: AccountId, event_type: EventType, data: &Value) {
        let record = EventRecord {
            id: Uuid::now_v7().to_string(),
            account_id: account.to_string(),
            r#type: event_type.name().to_owned(),
            data_json: data.to_string(),
            created_at: Some(clock::to_proto(self.now)),
        };
        self.send(couriers::EVENTS, &record);
    }

    /// Sends a message to the courier of `destination` if, and only if, the change commits.
    pub fn send(&mut self, destination: &'static str, message: &impl prost::Message) {
        self.outgoing.push(Envelope::new(destination, message.encode_to_vec()));
    }

    /// Commits, then gives the outbox a moment to deliver, so that on a healthy system the caller
    /// can read its own audit entry at once.
    pub async fn commit(mut self) -> Result<()> {
        let outbox = &self.database.outbox;
        outbox.store(&mut self.transaction, &self.outgoing).await?;
        self.transaction.commit().await?;
        outbox.relay(self.outgoing).await;
        Ok(())
    }

    /// Commits with the RPC's response stored under the call's `Idempotency-Key`, so that no crash
    /// can leave the change made and a retry free to make it again. Every authenticated POST that
    /// must not happen twice ends this way.
    pub async fn commit_answer<R: prost::Name>(mut self, response: R) -> Result<R> {
        if let Some(claim) = &self.origin.idempotency {
            Claim(claim)
                .answer_within(&mut self.transaction, &self.database.sealer, &response)
                .await?;
        }
        self.commit().await?;
        Ok(response)
    }
}
