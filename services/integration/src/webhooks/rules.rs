//! What may be done to an endpoint, and when it is disabled.

use chrono::TimeDelta;
use driftstack_kit::audit::AuditEntry;
use driftstack_kit::clock::{self, Time};
use driftstack_kit::settings::Events;
use driftstack_kit::{Caller, Change, Error, Result};
use serde_json::json;
use uuid::Uuid;

use super::history::{self, Delivery};
use super::secret::SigningSecret;
use super::store::{self, Sealed};
use super::{Endpoint, WebhookId};
use crate::deliveries::{self, Channel, DeliveryId, NewDelivery};
use crate::events::{self, Event, types};
use crate::lock::{self, Cap};
use crate::{App, signals};

const MAX_ENABLED: i64 = 10;
const GRACE: TimeDelta = TimeDelta::hours(24);
const REPLAYED: &str = "webhook_delivery.replayed";

pub(super) struct NewEndpoint {
    pub url: String,
    pub events: Vec<String>,
    pub description: Option<String>,
}

/// `None` keeps what is stored.
pub(super) struct Update {
    pub url: Option<String>,
    pub events: Option<Vec<String>>,
    pub description: Option<Option<String>>,
    pub active: Option<bool>,
}

pub(super) struct Rotation {
    pub secret: SigningSecret,
    pub prev_prefix: String,
    pub grace_ends_at: Time,
}

pub(super) async fn create_webhook(
    app: &App,
    change: &mut Change,
    caller: &Caller,
    mut new: NewEndpoint,
) -> Result<(Endpoint, SigningSecret)> {
    app.outbound.targets().parse_url("url", &new.url)?;
    new.events = subscriptions(app, &new.events)?;
    lock::take(change, Cap::Endpoints, caller.account().0).await?;
    if store::count_enabled(change, caller).await? >= MAX_ENABLED {
        let detail = format!("An account may have {MAX_ENABLED} endpoints. Delete one first.");
        return Err(Error::conflict(detail));
    }
    let (id, secret) = (WebhookId::generate(), SigningSecret::generate());
    let endpoint = store::insert(change, caller, id, new, seal(app, id, &secret)?).await?;
    change.audit(entry("webhook_endpoint.created", &endpoint));
    Ok((endpoint, secret))
}

pub(super) async fn update_webhook(
    app: &App,
    caller: &Caller,
    id: WebhookId,
    update: Update,
) -> Result<Endpoint> {
    if let Some(url) = &update.url {
        app.outbound.targets().parse_url("url", url)?;
    }
    let events = update.events.map(|events| subscriptions(app, &events)).transpose()?;
    let mut change = app.database.change(caller.origin()).await?;
    let old = enabled(store::lock(&mut change, caller, id).await?)?;
    let endpoint = Endpoint {
        url: update.url.unwrap_or(old.url),
        events: events.unwrap_or(old.events),
        description: update.description.unwrap_or(old.description),
        active: update.active.unwrap_or(old.active),
        ..old
    };
    store::update(&mut change, &endpoint).await?;
    change.audit(entry("webhook_endpoint.updated", &endpoint));
    change.commit().await?;
    Ok(endpoint)
}

pub(super) async fn delete_webhook(app: &App, caller: &Caller, id: WebhookId) -> Result<()> {
    let mut change = app.database.change(caller.origin()).await?;
    let endpoint = store::lock(&mut change, caller, id).await?;
    if endpoint.disabled_at.is_none() {
        disable(&mut change, &endpoint, "webhook_endpoint.deleted").await?;
    }
    change.commit().await
}

pub(super) async fn rotate_webhook_secret(
    app: &App,
    change: &mut Change,
    caller: &Caller,
    id: WebhookId,
) -> Result<Rotation> {
    let endpoint = enabled(store::lock(change, caller, id).await?)?;
    let (secret, grace_ends_at) = (SigningSecret::generate(), change.now() + GRACE);
    store::rotate(change, &endpoint, seal(app, id, &secret)?, grace_ends_at).await?;
    change.audit(entry("webhook_endpoint.secret_rotated", &endpoint).payload(json!({
        "new_secret_prefix": secret.prefix(),
        "old_secret_prefix": endpoint.secret_prefix,
        "grace_expires_at": clock::to_text(grace_ends_at),
    })));
    Ok(Rotation { secret, prev_prefix: endpoint.secret_prefix, grace_ends_at })
}

pub(super) async fn test_webhook(
    change: &mut Change,
    caller: &Caller,
    endpoint: WebhookId,
) -> Result<(DeliveryId, Event)> {
    if !store::get(change.tx(), caller, endpoint).await?.active {
        return Err(Error::bad_request("A paused or disabled endpoint cannot be tested."));
    }
    let (account, event_type) = (caller.account(), Events::TEST_TYPE);
    let data = json!({
        "message": "This is a test event from Driftstack.",
        "endpoint_id": endpoint.to_string(),
        "triggered_by_account_id": caller.actor().account().map(|id| id.to_string()),
    });
    let event =
        Event::new(account, Uuid::now_v7(), event_type.to_owned(), change.now(), &data.to_string());
    events::store::insert_unlisted(change, &event).await?;
    let id = DeliveryId::generate();
    let delivery =
        NewDelivery { id, event: &event, channel: Channel::Webhook, destination: endpoint.0 };
    deliveries::store::insert(change, &[delivery]).await?;
    change.audit(AuditEntry::new(account, REPLAYED).target(id).payload(json!({
        "endpoint_id": endpoint.to_string(),
        "event_type": event_type,
        "via": "send_test_event",
    })));
    Ok((id, event))
}

pub(super) async fn replay_webhook_delivery(
    change: &mut Change,
    caller: &Caller,
    id: DeliveryId,
) -> Result<Delivery> {
    let delivery = history::reset(change, caller, id).await?;
    enabled(store::get(change.tx(), caller, delivery.destination_id).await?)?;
    signals::deliveries_due(change).await?;
    change.audit(AuditEntry::new(caller.account(), REPLAYED).target(id).payload(json!({
        "endpoint_id": delivery.destination_id.to_string(),
        "event_type": delivery.event_type,
    })));
    Ok(delivery)
}

/// Counts an attempt whose outcome the change has stored, and disables an endpoint that keeps failing.
pub async fn record_attempt(
    app: &App,
    change: &mut Change,
    id: WebhookId,
    succeeded: bool,
) -> Result<()> {
    let endpoint = store::count_attempt(change, id, succeeded).await?;
    let limit = app.settings.webhooks.disable_after_failures.get();
    if endpoint.disabled_at.is_some() {
        // It was disabled during the attempt, which therefore gets no retry.
        deliveries::store::fail_pending(change, id.0).await?;
    } else if endpoint.consecutive_failures as u32 >= limit {
        disable(change, &endpoint, "webhook_endpoint.disabled").await?;
    }
    Ok(())
}

async fn disable(change: &mut Change, locked: &Endpoint, action: &str) -> Result<()> {
    store::disable(change, locked).await?;
    deliveries::store::fail_pending(change, locked.id.0).await?;
    change.audit(entry(action, locked));
    Ok(())
}

fn enabled(endpoint: Endpoint) -> Result<Endpoint> {
    if endpoint.disabled_at.is_some() {
        let detail = format!("The endpoint {} is disabled. Create a new one.", endpoint.id);
        return Err(Error::conflict(detail));
    }
    Ok(endpoint)
}

fn subscriptions(app: &App, asked: &[String]) -> Result<Vec<String>> {
    if asked.is_empty() {
        return Err(Error::invalid("events", "must have at least 1 item"));
    }
    types::subscriptions(&app.settings.events, "events", asked)
}

fn seal(app: &App, id: WebhookId, secret: &SigningSecret) -> Result<Sealed> {
    Ok(Sealed { secret: secret.seal(app.database.sealer(), id)?, prefix: secret.prefix() })
}

fn entry(action: &str, endpoint: &Endpoint) -> AuditEntry {
    let payload = json!({ "url": endpoint.url });
    AuditEntry::new(endpoint.account_id, action).target(endpoint.id).payload(payload)
}
