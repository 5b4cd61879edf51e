//! The queue behind webhooks and Slack: rows that any number of replicas claim with leases.
//!
//! A delivery is sent at least once. A replica renews its leases while it works, so those of one
//! that died lapse within seconds, and only the claim that still holds a row can record its outcome.

mod attempt;
pub mod dispatcher;
mod plan;
pub mod store;

use std::collections::HashMap;
use std::time::Duration;

use driftstack_kit::id::AccountId;
use driftstack_kit::{Change, Result, define_id};
use uuid::Uuid;

use crate::events::Event;

define_id!(DeliveryId, "wdl_", "delivery");

#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
pub enum Channel {
    Webhook,
    Slack,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
pub enum Status {
    Pending,
    InFlight,
    Delivered,
    Failed,
    Dlq,
}

pub struct NewDelivery<'e> {
    pub id: DeliveryId,
    pub event: &'e Event,
    pub channel: Channel,
    pub destination: Uuid,
}

/// A delivery that this replica has leased.
#[derive(sqlx::FromRow)]
pub struct Claim {
    id: DeliveryId,
    lease: Uuid,
    account_id: AccountId,
    channel: Channel,
    destination_id: Uuid,
    attempts: i32,
    pub event_id: Uuid,
    pub event_type: String,
    pub body: String,
}

/// How one attempt ended.
#[derive(Default)]
pub struct Outcome {
    /// `None` is success.
    pub error: Option<String>,
    pub response_status: Option<u16>,
    pub response_excerpt: Option<String>,
    /// The least wait that the receiver asked for.
    pub retry_after: Duration,
}

/// Queues each event for every endpoint and Slack connection that subscribes to it.
pub async fn fan_out(change: &mut Change, events: &[&Event]) -> Result<()> {
    let accounts: Vec<_> = events.iter().map(|event| event.account).collect();
    let mut subscribers = HashMap::<_, Vec<_>>::new();
    for subscriber in store::subscribers(change, &accounts).await? {
        subscribers.entry(subscriber.account_id).or_default().push(subscriber);
    }
    let deliveries = events.iter().flat_map(|event| {
        let own = subscribers.get(&event.account).into_iter().flatten();
        own.filter(|subscriber| subscriber.events.contains(&event.event_type)).map(|subscriber| {
            let (channel, destination) = (subscriber.channel, subscriber.id);
            NewDelivery { id: DeliveryId::generate(), event, channel, destination }
        })
    });
    let deliveries: Vec<_> = deliveries.collect();
    store::insert(change, &deliveries).await
}
