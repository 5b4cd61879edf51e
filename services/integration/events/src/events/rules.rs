//! Makes events of what senders give us, and publishes them.

use std::collections::HashSet;

use chrono::SubsecRound;
use driftstack_api::clock::MAX_SKEW;
use driftstack_api::id::AccountId;
use driftstack_api::{Error, Result, clock, id, json};
use driftstack_connections::event_types;
use driftstack_proto::admin::v1::NewEvent;
use driftstack_proto::internal::v1::EventRecord;
use driftstack_store::Change;
use serde_json::Map;

use super::{Event, store};
use crate::{App, deliveries, signals};

/// Puts the events that are new in their inboxes, queues their deliveries, and counts them.
pub async fn publish(change: &mut Change, events: &[Event]) -> Result<usize> {
    let mut stored = HashSet::<_>::from_iter(store::insert(change, events).await?);
    let new: Vec<_> = events.iter().filter(|it| stored.remove(&(it.account, it.id))).collect();
    deliveries::fan_out(change, &new).await?;
    let accounts: Vec<_> = new.iter().map(|event| event.account).collect();
    signals::inboxes_changed(change, &accounts).await?;
    Ok(new.len())
}

/// What these record has happened, so one is refused only if it could not be stored or read back.
pub fn from_service(records: Vec<EventRecord>) -> Result<Vec<Event>> {
    read_all("records", records, |record| {
        let account = AccountId::parse_field("account_id", &record.account_id)?;
        let id = record.id.parse().map_err(|_| Error::invalid("id", "must be a UUID"))?;
        let time = record.created_at.ok_or_else(|| Error::invalid("created_at", "is required"))?;
        if serde_json::from_str::<Map<_, _>>(&record.data_json).is_err() {
            return Err(Error::invalid("data_json", "must be a JSON object"));
        }
        Ok(Event::new(account, id, record.r#type, clock::from_proto(time), &record.data_json))
    })
}

pub async fn from_operator(app: &App, events: Vec<NewEvent>) -> Result<Vec<Event>> {
    let now = app.now();
    let events = read_all("events", events, |new| {
        let account = AccountId::parse_field("account_id", &new.account_id)?;
        if !app.settings.events.extra_types.contains(&new.r#type) {
            let name = event_types::quote(&new.r#type);
            let reason = format!("must be in the setting `events.extra_types`, and {name} is not");
            return Err(Error::invalid("type", reason));
        }
        let time = new.created_at.map_or(now, clock::from_proto).trunc_subsecs(3);
        if time > now + MAX_SKEW {
            let reason = format!("must be at most {} minutes ahead", MAX_SKEW.num_minutes());
            return Err(Error::invalid("created_at", reason));
        }
        let data = json::text_to_store("data", new.data.unwrap_or_default())?;
        Ok(Event::new(account, id::from_operator(account, &new.id), new.r#type, time, &data))
    })?;
    let accounts: Vec<_> = events.iter().map(|event| event.account).collect();
    app.directory.require_all("events", &accounts).await?;
    Ok(events)
}

fn read_all<T>(list: &str, items: Vec<T>, read: impl Fn(T) -> Result<Event>) -> Result<Vec<Event>> {
    let read = |(index, item)| read(item).map_err(|error| error.within(list, index));
    items.into_iter().enumerate().map(read).collect()
}
