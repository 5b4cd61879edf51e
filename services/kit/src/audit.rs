//! Audit entries on their way to the audit service.

use driftstack_proto::internal::v1::AuditRecord;
use serde_json::{Value, json};
use uuid::Uuid;

use crate::clock::{self, Time};
use crate::id::AccountId;
use crate::{Actor, Origin};

/// An entry for an account's log. The actor, address and time are those of the change it is part of.
#[derive(Debug)]
pub struct AuditEntry {
    account: AccountId,
    action: String,
    actor: Option<Actor>,
    target: Option<String>,
    payload: Value,
}

impl AuditEntry {
    pub fn new(account: AccountId, action: impl Into<String>) -> Self {
        Self { account, action: action.into(), actor: None, target: None, payload: json!({}) }
    }

    pub fn target(mut self, resource_id: impl ToString) -> Self {
        self.target = Some(resource_id.to_string());
        self
    }

    /// A JSON object, with no secret in it.
    pub fn payload(mut self, payload: Value) -> Self {
        self.payload = payload;
        self
    }

    /// Names another actor than the call's, as when a sign-in learns who the visitor is.
    pub fn by(mut self, actor: Actor) -> Self {
        self.actor = Some(actor);
        self
    }

    pub fn into_record(self, origin: &Origin, now: Time) -> AuditRecord {
        let actor = self.actor.unwrap_or(origin.actor);
        AuditRecord {
            id: Uuid::now_v7().to_string(),
            account_id: self.account.to_string(),
            actor_type: actor.type_name().to_owned(),
            actor_account_id: actor.account().map(|id| id.to_string()),
            actor_key_id: actor.key_id(),
            action: self.action,
            target_resource_id: self.target,
            payload_json: self.payload.to_string(),
            ip_address: origin.ip_address.clone(),
            user_agent: origin.user_agent.clone(),
            occurred_at: Some(clock::to_proto(now)),
        }
    }
}
