//! An entry of the log, as it is stored and as the API shows it.

use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Error, Result, clock, json};
use driftstack_proto::v1::{ActorType, AuditEntry};
use driftstack_proto::v2;
use driftstack_store::paging::Cursor;
use uuid::Uuid;

use crate::chain::Link;

/// The columns that a [`Stored`] entry is read from.
macro_rules! columns {
    () => {
        "account_id, id, occurred_at, actor_type, actor_account_id, actor_key_id, action,
         target_resource_id, payload::text, ip_address, user_agent, position, mac"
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

/// An entry in its place in the chain.
#[derive(sqlx::FromRow)]
pub struct Stored {
    #[sqlx(flatten)]
    pub entry: Entry,
    #[sqlx(flatten)]
    pub link: Link,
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

impl Stored {
    pub fn into_proto(self) -> Result<v2::AuditEntry> {
        let entry = self.entry.into_proto()?;
        Ok(v2::AuditEntry {
            id: entry.id,
            account_id: entry.account_id,
            actor_type: entry.actor_type,
            actor_account_id: entry.actor_account_id,
            actor_key_id: entry.actor_key_id,
            action: entry.action,
            target_resource_id: entry.target_resource_id,
            payload: entry.payload,
            ip_address: entry.ip_address,
            user_agent: entry.user_agent,
            timestamp: entry.timestamp,
            sequence: self.link.position,
            hash: self.link.hash(),
        })
    }
}

pub fn actor_type(name: &str) -> Option<ActorType> {
    ACTOR_TYPES.into_iter().find(|(_, known)| *known == name).map(|(value, _)| value)
}

pub fn actor_type_name(value: ActorType) -> Option<&'static str> {
    ACTOR_TYPES.into_iter().find(|(known, _)| *known == value).map(|(_, name)| name)
}
