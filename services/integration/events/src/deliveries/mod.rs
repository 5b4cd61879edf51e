//! The queue behind webhooks and Slack: rows that any number of replicas claim with leases.
//!
//! A delivery is sent at least once. A replica renews its leases while it works, so those of one
//! that died lapse within seconds, and only the claim that still holds a row can record its outcome.

mod attempt;
pub mod bulk;
pub mod clearance;
pub mod dispatcher;
mod plan;
pub mod schedule;
pub mod store;

use std::collections::HashMap;
use std::time::Duration;

use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Result, define_id};
use driftstack_store::Change;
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

/// An endpoint or a Slack connection, and its account.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, sqlx::FromRow)]
pub struct Destination {
    pub destination_id: Uuid,
    pub account_id: AccountId,
}

pub struct NewDelivery {
    pub id: DeliveryId,
    pub event_id: Uuid,
    pub channel: Channel,
    pub to: Destination,
}

impl NewDelivery {
    pub fn new(event_id: Uuid, channel: Channel, to: Destination) -> Self {
        Self { id: DeliveryId::generate(), event_id, channel, to }
    }
}

/// A delivery that this replica has leased.
#[derive(sqlx::FromRow)]
pub struct Claim {
    id: DeliveryId,
    lease: Uuid,
    #[sqlx(flatten)]
    to: Destination,
    channel: Channel,
    attempts: i32,
    /// The event's number in the inbox, and the last number that the inbox had given out.
    event_number: Option<i64>,
    last_number: Option<i64>,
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

/// An attempt that has ended.
struct Attempt {
    began_at: Time,
    took: Duration,
    outcome: Outcome,
}

/// How soon a destination may have its next attempt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    Full,
    /// It is unlikely to fare better, and so must cost little however long its backlog is.
    Slow,
}

/// Queues each event for every endpoint and Slack connection that subscribes to it.
pub async fn fan_out(change: &mut Change, events: &[&Event]) -> Result<()> {
    let accounts: Vec<_> = events.iter().map(|event| event.account).collect();
    let mut subscribers = HashMap::<_, Vec<_>>::new();
    for subscriber in store::subscribers(change, &accounts).await? {
        subscribers.entry(subscriber.to.account_id).or_default().push(subscriber);
    }
    let deliveries = events.iter().flat_map(|event| {
        let own = subscribers.get(&event.account).into_iter().flatten();
        own.filter(|subscriber| subscriber.events.contains(&event.event_type))
            .map(|subscriber| NewDelivery::new(event.id, subscriber.channel, subscriber.to))
    });
    let deliveries: Vec<_> = deliveries.collect();
    store::insert(change, &deliveries).await
}
