//! An entry of the log, as it is stored and as the API shows it.

use driftstack_kit::clock::{self, Time};
use driftstack_kit::id::AccountId;
use driftstack_kit::paging::Cursor;
use driftstack_kit::{Error, Result, json};
use driftstack_proto::v1::{ActorType, AuditEntry};
use uuid::Uuid;

/// The columns that an [`Entry`] is read from.
macro_rules! columns {
    () => {
        "account_id, id, occurred_at, actor_type, actor_account_id, actor_key_id, action,
         target_resource_id, payload::text, ip_address, user_agent"
    };
}
pub(crate) use columns;

const ACTOR_TYPES: [(ActorType, &str); 3] =
    [(ActorType::Customer, "customer"), (ActorType::System, "system"), (ActorType::Staff, "staff")];

#[derive(Clone, Debug, Default, sqlx::FromRow)]
pub struct Entry {
    pub account_id: Uuid,
    pub id: Uuid,
    /// In whole milliseconds, so that a time which the API showed finds its entry in a filter.
    pub occurred_at: Time,
    pub actor_type: String,
    pub actor_account_id: Option<String>,
    pub actor_key_id: Option<String>,
    pub action: String,
    pub target_resource_id: Option<String>,
    /// A JSON object, as the very text that is signed.
    pub payload: Option<String>,
    pub ip_address: Option<String>,
    pub user_agent: Option<String>,
}

impl Entry {
    pub fn account(&self) -> AccountId {
        AccountId(self.account_id)
    }

    pub fn cursor(&self) -> Cursor {
        Cursor { time: self.occurred_at, id: self.id }
    }

    pub fn into_proto(self) -> Result<AuditEntry> {
        let payload = self.payload.as_deref().map(serde_json::from_str).transpose();
        let payload = payload.map_err(|error| {
            Error::internal(format!("the payload of audit entry {} is damaged: {error}", self.id))
        })?;
        Ok(AuditEntry {
            id: self.id.to_string(),
            account_id: self.account().to_string(),
            actor_type: actor_type(&self.actor_type).unwrap_or_default().into(),
            actor_account_id: self.actor_account_id,
            actor_key_id: self.actor_key_id,
            action: self.action,
            target_resource_id: self.target_resource_id,
            payload: payload.map(json::to_struct),
            ip_address: self.ip_address,
            user_agent: self.user_agent,
            timestamp: Some(clock::to_proto(self.occurred_at)),
        })
    }
}

pub fn actor_type(name: &str) -> Option<ActorType> {
    ACTOR_TYPES.into_iter().find(|(_, known)| *known == name).map(|(value, _)| value)
}

pub fn actor_type_name(value: ActorType) -> Option<&'static str> {
    ACTOR_TYPES.into_iter().find(|(known, _)| *known == value).map(|(_, name)| name)
}
