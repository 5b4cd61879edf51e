//! Endpoints and deliveries as the API shows them.

use std::collections::HashMap;

use driftstack_api::Result;
use driftstack_api::clock::to_proto;
use driftstack_proto::{v1 as pb, v2};

use super::history::{self, Attempt, Delivery};
use super::{Endpoint, State};
use crate::App;
use crate::deliveries::Status;

const STATUSES: [(Status, pb::WebhookDeliveryStatus); 5] = [
    (Status::Pending, pb::WebhookDeliveryStatus::Pending),
    (Status::InFlight, pb::WebhookDeliveryStatus::InFlight),
    (Status::Delivered, pb::WebhookDeliveryStatus::Delivered),
    (Status::Failed, pb::WebhookDeliveryStatus::Failed),
    (Status::Dlq, pb::WebhookDeliveryStatus::Dlq),
];

pub(super) fn status_of(status: pb::WebhookDeliveryStatus) -> Option<Status> {
    STATUSES.iter().find(|pair| pair.1 == status).map(|pair| pair.0)
}

pub(super) async fn summaries(app: &App, endpoints: Vec<Endpoint>) -> Result<Vec<pb::Webhook>> {
    Ok(webhooks(app, endpoints).await?.into_iter().filter_map(|it| it.summary).collect())
}

pub(super) async fn webhooks(app: &App, endpoints: Vec<Endpoint>) -> Result<Vec<v2::Webhook>> {
    let mut counts = HashMap::<_, pb::WebhookDeliveryCounts>::new();
    for (id, status, count) in history::counts(app.pool(), &endpoints).await? {
        let counts = counts.entry(id).or_default();
        match status {
            Status::Delivered => counts.delivered = count,
            Status::Failed => counts.failed = count,
            Status::Dlq => counts.dlq = count,
            Status::Pending | Status::InFlight => {}
        }
    }
    let webhooks = endpoints.into_iter().map(|endpoint| {
        let counts = counts.remove(&endpoint.id).unwrap_or_default();
        webhook(app, endpoint, counts)
    });
    Ok(webhooks.collect())
}

pub(super) fn webhook(
    app: &App,
    endpoint: Endpoint,
    counts: pb::WebhookDeliveryCounts,
) -> v2::Webhook {
    let in_grace = endpoint.is_in_grace(app.now());
    let period = app.settings.webhooks.failure_period();
    let summary = pb::Webhook {
        id: endpoint.id.to_string(),
        url: endpoint.url,
        secret_prefix: endpoint.secret_prefix,
        prev_secret_prefix: endpoint.prev_secret_prefix.filter(|_| in_grace),
        rotation_grace_expires_at: endpoint.grace_ends_at.filter(|_| in_grace).map(to_proto),
        events: endpoint.events,
        description: endpoint.description,
        active: endpoint.state == State::Active,
        consecutive_failures: endpoint.consecutive_failures,
        last_success_at: endpoint.last_success_at.map(to_proto),
        last_failure_at: endpoint.last_failure_at.map(to_proto),
        disabled_at: endpoint.disabled_at.map(to_proto),
        delivery_counts: Some(counts),
        created_at: Some(to_proto(endpoint.created_at)),
    };
    v2::Webhook {
        summary: Some(summary),
        state: endpoint.state.into(),
        header_names: endpoint.header_names,
        failing_since: endpoint.failing_since.map(to_proto),
        switch_off_after: endpoint.failing_since.map(|since| to_proto(since + period)),
        admin_left_at: endpoint.sponsorship.ended_at.map(to_proto),
        missed_since: endpoint.missed_since.map(to_proto),
        replaying: endpoint.replaying,
    }
}

impl From<Delivery> for pb::WebhookDelivery {
    fn from(delivery: Delivery) -> Self {
        let status = STATUSES.iter().find(|pair| pair.0 == delivery.status).map(|pair| pair.1);
        Self {
            id: delivery.id.to_string(),
            webhook_id: delivery.destination_id.to_string(),
            event_id: delivery.event_id.to_string(),
            event_type: delivery.event_type,
            status: status.unwrap_or_default().into(),
            attempts: delivery.attempts,
            next_attempt_at: Some(to_proto(delivery.next_attempt_at)),
            last_response_status: delivery.last_response_status,
            last_response_excerpt: delivery.last_response_excerpt,
            last_error: delivery.last_error,
            delivered_at: delivery.delivered_at.map(to_proto),
            created_at: Some(to_proto(delivery.created_at)),
        }
    }
}

impl From<Attempt> for v2::WebhookAttempt {
    fn from(attempt: Attempt) -> Self {
        Self {
            number: attempt.number,
            attempted_at: Some(to_proto(attempt.attempted_at)),
            duration_ms: attempt.duration_ms,
            response_status: attempt.response_status,
            response_excerpt: attempt.response_excerpt,
            error: attempt.error,
        }
    }
}
