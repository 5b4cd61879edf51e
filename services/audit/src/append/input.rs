//! Makes entries of what senders give us, or names the field that is wrong.

use chrono::SubsecRound;
use driftstack_api::clock::{MAX_SKEW, Time};
use driftstack_api::id::AccountId;
use driftstack_api::{Error, Result, clock, id, json};
use driftstack_proto::admin::v1::NewAuditEntry;
use driftstack_proto::internal::v1::AuditRecord;
use serde_json::Map;

use crate::entry::{self, Entry};

/// An entry from the operator's product.
pub fn from_operator(new: NewAuditEntry, now: Time) -> Result<Entry> {
    let account = AccountId::parse_field("account_id", &new.account_id)?;
    if let Some(actor) = &new.actor_account_id {
        AccountId::parse_field("actor_account_id", actor)?;
    }
    let occurred_at = new.occurred_at.map_or(now, clock::from_proto);
    if occurred_at > now + MAX_SKEW {
        let reason = format!("must be at most {} minutes ahead", MAX_SKEW.num_minutes());
        return Err(Error::invalid("occurred_at", reason));
    }
    Ok(Entry {
        account_id: account.0,
        id: id::from_operator(account, &new.id),
        occurred_at: occurred_at.trunc_subsecs(3),
        actor_type: entry::actor_type_name(new.actor_type()).ok_or_else(bad_actor_type)?.to_owned(),
        actor_account_id: new.actor_account_id,
        actor_key_id: new.actor_key_id,
        action: new.action,
        target_resource_id: new.target_resource_id,
        payload: new.payload.map(|object| json::text_to_store("payload", object)).transpose()?,
        ip_address: new.ip_address,
        user_agent: new.user_agent,
    })
}

/// An entry from one of our own services. What it records has happened, so it is refused only if
/// it could not be stored or read back.
pub fn from_service(record: AuditRecord) -> Result<Entry> {
    let account = AccountId::parse_field("account_id", &record.account_id)?;
    entry::actor_type(&record.actor_type).ok_or_else(bad_actor_type)?;
    let occurred_at =
        record.occurred_at.ok_or_else(|| Error::invalid("occurred_at", "is required"))?;
    let payload = Some(record.payload_json).filter(|text| !text.is_empty());
    if payload.as_ref().is_some_and(|text| serde_json::from_str::<Map<_, _>>(text).is_err()) {
        return Err(Error::invalid("payload_json", "must be a JSON object"));
    }
    Ok(Entry {
        account_id: account.0,
        id: record.id.parse().map_err(|_| Error::invalid("id", "must be a UUID"))?,
        occurred_at: clock::from_proto(occurred_at).trunc_subsecs(3),
        actor_type: record.actor_type,
        actor_account_id: record.actor_account_id,
        actor_key_id: record.actor_key_id,
        action: record.action,
        target_resource_id: record.target_resource_id,
        payload,
        ip_address: record.ip_address,
        user_agent: record.user_agent,
    })
}

fn bad_actor_type() -> Error {
    Error::invalid("actor_type", "must be customer, system or staff")
}
