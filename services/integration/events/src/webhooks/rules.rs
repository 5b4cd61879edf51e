//! What may be done to an endpoint.

use chrono::TimeDelta;
use driftstack_api::audit::AuditEntry;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{AuditAction, Caller, Error, Origin, Result, clock};
use driftstack_connections::lock::Cap;
use driftstack_connections::notices::ENDPOINT_PAUSED;
use driftstack_connections::sponsors::Sponsored;
use driftstack_connections::{cancellation, event_types, lock, notices, sponsors};
use driftstack_settings::Events;
use driftstack_store::Change;
use serde_json::{Value, json};
use uuid::Uuid;

use super::headers::Headers;
use super::history::{self, Delivery};
use super::replay::{self, Progress};
use super::secret::SigningSecret;
use super::store::{self, Sealed};
use super::{Endpoint, State, WebhookId};
use crate::deliveries::{Channel, DeliveryId, NewDelivery};
use crate::events::Event;
use crate::{App, deliveries, events, signals};

const MAX_ENABLED: i64 = 10;
/// They are kept until they are deleted, so there must be a bound.
const MAX_SWITCHED_OFF: i64 = 100;
const GRACE: TimeDelta = TimeDelta::hours(24);

pub(super) struct NewEndpoint {
    pub url: String,
    pub events: Vec<String>,
    pub description: Option<String>,
    pub headers: Headers,
}

/// `None` keeps what is stored.
pub(super) struct Update {
    pub url: Option<String>,
    pub events: Option<Vec<String>>,
    pub description: Option<Option<String>>,
    pub active: Option<bool>,
    pub headers: Option<Headers>,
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
    if take_place(app, change, caller).await? >= MAX_SWITCHED_OFF {
        let detail = format!("{MAX_SWITCHED_OFF} endpoints are switched off. Delete some first.");
        return Err(Error::conflict(detail));
    }
    let (id, secret) = (WebhookId::generate(), SigningSecret::generate());
    store::insert(change, caller, id, &new, seal(app, id, &secret)?).await?;
    set_headers(app, change, id, &new.headers).await?;
    sponsors::take_over(change, caller, Sponsored::Endpoint(id)).await?;
    let endpoint = store::get(app, change.tx(), caller.account(), id).await?;
    change.audit(endpoint.entry(AuditAction::WebhookEndpointCreated, []));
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
    let old = undeleted(store::lock(app, &mut change, caller.account(), id).await?)?;
    let url = update.url.as_ref().unwrap_or(&old.url);
    if *url != old.url && old.headers.is_some() && update.headers.is_none() {
        return Err(Error::conflict(
            "Send `headers` again with a new `url`, under /v2: stored ones are never sent to \
             another address.",
        ));
    }
    let description = update.description.as_ref().unwrap_or(&old.description).as_deref();
    store::update(&mut change, &old, url, events.as_ref().unwrap_or(&old.events), description)
        .await?;
    if let Some(headers) = &update.headers {
        set_headers(app, &mut change, id, headers).await?;
    }
    if *url != old.url {
        sponsors::take_over(&mut change, caller, Sponsored::Endpoint(id)).await?;
    } else if update.headers.as_ref().is_some_and(|headers| !headers.names().is_empty()) {
        // At a shared collector, a header says whose the events are.
        sponsors::join(&mut change, caller, Sponsored::Endpoint(id)).await?;
    }
    match update.active {
        Some(true) => resume(app, &mut change, caller, &old).await?,
        Some(false) if old.state == State::Active => {
            set_state(&mut change, &old, State::Paused).await?;
        }
        Some(false) | None => {}
    }
    let new = store::get(app, change.tx(), caller.account(), id).await?;
    let headers_replaced = ("headers_replaced", (old.headers != new.headers).into());
    let entry = new.entry(AuditAction::WebhookEndpointUpdated, [headers_replaced]);
    change.audit(entry.changes(&audited(&old), &audited(&new)));
    change.commit().await?;
    Ok(new)
}

pub(super) async fn delete_webhook(app: &App, caller: &Caller, id: WebhookId) -> Result<()> {
    let mut change = app.database.change(caller.origin()).await?;
    let endpoint = store::lock(app, &mut change, caller.account(), id).await?;
    if endpoint.state != State::Deleted {
        set_state(&mut change, &endpoint, State::Deleted).await?;
        set_headers(app, &mut change, id, &Headers::default()).await?;
        change.audit(endpoint.entry(AuditAction::WebhookEndpointDeleted, []));
    }
    change.commit().await
}

/// Pauses an endpoint because `person` has left. One that is switched off stays so, and its owner is
/// told all the same.
pub async fn pause(app: &App, account: AccountId, id: WebhookId, person: AccountId) -> Result<()> {
    let mut change = app.database.change(&Origin::default()).await?;
    let endpoint = store::lock(app, &mut change, account, id).await?;
    match endpoint.state {
        State::Deleted => return Ok(()),
        State::SwitchedOff => {}
        State::Active | State::Paused => set_state(&mut change, &endpoint, State::Paused).await?,
    }
    let admin = ("admin_account_id", person.to_string().into());
    change.audit(endpoint.entry(AuditAction::WebhookEndpointPaused, [admin]));
    notices::send(&mut change, account, &ENDPOINT_PAUSED, id);
    sponsors::end(change, Sponsored::Endpoint(id), person).await
}

async fn resume(app: &App, change: &mut Change, caller: &Caller, locked: &Endpoint) -> Result<()> {
    let sponsored = Sponsored::Endpoint(locked.id);
    if locked.sponsorship.ended_at.is_some() {
        sponsors::take_over(change, caller, sponsored).await?;
    } else if locked.state == State::Active {
        return Ok(());
    } else {
        sponsors::join(change, caller, sponsored).await?;
    }
    if locked.state == State::SwitchedOff {
        take_place(app, change, caller).await?;
    }
    set_state(change, locked, State::Active).await
}

/// Every change of state comes through here, with what it means for the endpoint's deliveries.
pub(super) async fn set_state(change: &mut Change, locked: &Endpoint, state: State) -> Result<()> {
    store::set_state(change, locked, state).await?;
    // An earlier release may have stopped it, and noted no time.
    let gap = match locked.state {
        State::Active => change.now(),
        _ => locked.missed_since.or(locked.disabled_at).unwrap_or(locked.created_at),
    };
    match state {
        State::Deleted => replay::forget(change, locked.id).await?,
        _ => replay::note_gap(change, locked, gap).await?,
    }
    match state {
        State::Active => cancellation::stop(change, locked.id.0).await,
        State::Paused => Ok(()),
        State::SwitchedOff | State::Deleted => cancellation::start(change, locked.id.0).await,
    }
}

pub(super) async fn rotate_webhook_secret(
    app: &App,
    change: &mut Change,
    caller: &Caller,
    id: WebhookId,
) -> Result<Rotation> {
    let endpoint = undeleted(store::lock(app, change, caller.account(), id).await?)?;
    let (secret, grace_ends_at) = (SigningSecret::generate(), change.now() + GRACE);
    store::rotate(change, &endpoint, seal(app, id, &secret)?, grace_ends_at).await?;
    change.audit(endpoint.entry(AuditAction::WebhookEndpointSecretRotated, []).payload(json!({
        "new_secret_prefix": secret.prefix(),
        "old_secret_prefix": endpoint.secret_prefix,
        "grace_expires_at": clock::to_text(grace_ends_at),
    })));
    Ok(Rotation { secret, prev_prefix: endpoint.secret_prefix, grace_ends_at })
}

pub(super) async fn test_webhook(
    app: &App,
    change: &mut Change,
    caller: &Caller,
    endpoint: WebhookId,
) -> Result<(DeliveryId, Event)> {
    let stored = store::get(app, change.tx(), caller.account(), endpoint).await?;
    if stored.state != State::Active {
        let detail = "A paused or disabled endpoint cannot be tested. Set `active` first.";
        return Err(Error::bad_request(detail));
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
    let delivery = NewDelivery::new(event.id, Channel::Webhook, stored.destination());
    let id = delivery.id;
    deliveries::store::insert(change, &[delivery]).await?;
    change.audit(
        AuditEntry::new(account, AuditAction::WebhookDeliveryReplayed).target(id).payload(json!({
            "endpoint_id": endpoint.to_string(),
            "event_type": event_type,
            "via": "send_test_event",
        })),
    );
    Ok((id, event))
}

pub(super) async fn replay_webhook(
    app: &App,
    change: &mut Change,
    caller: &Caller,
    id: WebhookId,
) -> Result<Progress> {
    let endpoint = undeleted(store::lock(app, change, caller.account(), id).await?)?;
    if endpoint.state != State::Active {
        return Err(not_active(id));
    }
    let missed_since = ("missed_since", endpoint.missed_since.map(clock::to_text).into());
    change.audit(endpoint.entry(AuditAction::WebhookEndpointReplayed, [missed_since]));
    replay::start(change, &endpoint).await
}

pub(super) async fn replay_webhook_delivery(
    app: &App,
    change: &mut Change,
    caller: &Caller,
    id: DeliveryId,
) -> Result<Delivery> {
    let delivery = history::reset(change, caller, id).await?;
    let endpoint = store::get(app, change.tx(), caller.account(), delivery.destination_id).await?;
    let endpoint = undeleted(endpoint)?;
    if endpoint.state == State::SwitchedOff || endpoint.sponsorship.ended_at.is_some() {
        return Err(not_active(endpoint.id));
    }
    signals::deliveries_due(change, [endpoint.destination()]).await?;
    change.audit(
        AuditEntry::new(caller.account(), AuditAction::WebhookDeliveryReplayed).target(id).payload(
            json!({
                "endpoint_id": delivery.destination_id.to_string(),
                "event_type": delivery.event_type,
            }),
        ),
    );
    Ok(delivery)
}

/// Makes sure of room for one more endpoint in use, and says how many are switched off.
async fn take_place(app: &App, change: &mut Change, caller: &Caller) -> Result<i64> {
    lock::take(change, Cap::Endpoints, caller.account().0).await?;
    let (enabled, switched_off) = store::count(app, change, caller).await?;
    if enabled >= MAX_ENABLED {
        let detail = format!("An account may have {MAX_ENABLED} endpoints. Delete one first.");
        return Err(Error::conflict(detail));
    }
    Ok(switched_off)
}

async fn set_headers(
    app: &App,
    change: &mut Change,
    id: WebhookId,
    headers: &Headers,
) -> Result<()> {
    store::set_headers(change, id, &headers.names(), headers.seal(app.database.sealer(), id)?).await
}

fn undeleted(endpoint: Endpoint) -> Result<Endpoint> {
    if endpoint.state == State::Deleted {
        let detail =
            format!("The endpoint {} is disabled for good. Create a new one.", endpoint.id);
        return Err(Error::conflict(detail));
    }
    Ok(endpoint)
}

fn not_active(id: WebhookId) -> Error {
    Error::conflict(format!("The endpoint {id} is paused or switched off. Set `active` first."))
}

fn subscriptions(app: &App, asked: &[String]) -> Result<Vec<String>> {
    if asked.is_empty() {
        return Err(Error::invalid("events", "must have at least 1 item"));
    }
    event_types::subscriptions(&app.settings.events, "events", asked)
}

fn seal(app: &App, id: WebhookId, secret: &SigningSecret) -> Result<Sealed> {
    Ok(Sealed { secret: secret.seal(app.database.sealer(), id)?, prefix: secret.prefix() })
}

/// What an update's audit entry compares.
fn audited(endpoint: &Endpoint) -> Value {
    json!({
        "url": endpoint.url,
        "events": endpoint.events,
        "description": endpoint.description,
        "active": endpoint.state == State::Active,
        "header_names": endpoint.header_names,
    })
}
