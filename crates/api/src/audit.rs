//! Audit entries on their way to the audit service.

use driftstack_proto::internal::v1::AuditRecord;
use serde_json::{Map, Value, json};
use uuid::Uuid;

use crate::clock::Time;
use crate::id::AccountId;
use crate::json::MAX_STORED_BYTES;
use crate::{Actor, AuditAction, Origin, clock};

/// A field of a payload that is this small is kept whole, or left out.
const MIN_CUT_BYTES: usize = 256;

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
    pub fn new(account: AccountId, action: AuditAction) -> Self {
        Self::named(account, action.name())
    }

    /// With an action that is not one of ours, such as a mounted method declares.
    pub fn named(account: AccountId, action: &str) -> Self {
        Self { account, action: action.into(), actor: None, target: None, payload: json!({}) }
    }

    pub fn target(mut self, resource_id: impl ToString) -> Self {
        self.target = Some(resource_id.to_string());
        self
    }

    /// A JSON object, with no secret in it. One that is too large is cut, and says `truncated`.
    pub fn payload(mut self, payload: Value) -> Self {
        self.payload = payload;
        self
    }

    /// Adds `changes` to the payload: `from` and `to` for each field that differs between two JSON
    /// objects.
    pub fn changes(mut self, old: &Value, new: &Value) -> Self {
        let fields = new.as_object().into_iter().flatten();
        let changed = fields.filter(|(name, to)| old[name] != **to);
        let changes: Map<_, _> = changed
            .map(|(name, to)| (name.clone(), json!({ "from": old[name], "to": to })))
            .collect();
        if let Some(payload) = self.payload.as_object_mut() {
            payload.insert("changes".to_owned(), changes.into());
        }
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
            payload_json: within_limit(self.payload),
            ip_address: origin.ip_address.clone(),
            user_agent: origin.user_agent.clone(),
            occurred_at: Some(clock::to_proto(now)),
        }
    }
}

/// The payload's text, with its largest parts halved until it fits. The change has happened, so its
/// entry cannot be refused.
fn within_limit(mut payload: Value) -> String {
    loop {
        let text = payload.to_string();
        if text.len() <= MAX_STORED_BYTES {
            return text;
        }
        halve_largest(&mut payload);
        if let Some(fields) = payload.as_object_mut() {
            fields.insert("truncated".to_owned(), true.into());
        }
    }
}

fn halve_largest(value: &mut Value) {
    match value {
        Value::String(text) => text.truncate(text.floor_char_boundary(text.len() / 2)),
        Value::Array(items) => items.truncate(items.len() / 2),
        Value::Object(fields) => {
            let sizes = fields.values_mut().map(|field| (field.to_string().len(), field));
            match sizes.max_by_key(|(size, _)| *size) {
                Some((size, largest)) if size > MIN_CUT_BYTES => halve_largest(largest),
                _ => *fields = fields.clone().into_iter().take(fields.len() / 2).collect(),
            }
        }
        Value::Null | Value::Bool(_) | Value::Number(_) => *value = Value::Null,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_payload_that_is_too_large_keeps_its_small_fields() {
        let many: Map<_, _> = (0..5000).map(|n| (format!("field {n}"), n.into())).collect();
        for large in [json!("é".repeat(40_000)), json!(vec!["key"; 10_000]), json!({ "to": many })]
        {
            let text = within_limit(json!({ "name": "kept", "large": large }));
            assert!((MAX_STORED_BYTES / 4..=MAX_STORED_BYTES).contains(&text.len()));
            let payload: Value = text.parse().unwrap();
            assert_eq!((&payload["name"], &payload["truncated"]), (&json!("kept"), &json!(true)));
        }
    }
}
