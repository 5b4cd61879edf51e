//! `driftstack.v1.WebhookService`.

use std::collections::HashMap;

use driftstack_kit::clock::{Time, to_proto};
use driftstack_kit::mask::UpdateMask;
use driftstack_kit::paging::CursorRequest;
use driftstack_kit::{Caller, Result};
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::webhook_service_server::WebhookService;
use tonic::{Request, Response};

use super::history::{self, Delivery};
use super::rules::{self, NewEndpoint, Update};
use super::{Endpoint, WebhookId, store};
use crate::deliveries::{DeliveryId, Status};
use crate::{Answer, App};

const STATUSES: [(Status, pb::WebhookDeliveryStatus); 5] = [
    (Status::Pending, pb::WebhookDeliveryStatus::Pending),
    (Status::InFlight, pb::WebhookDeliveryStatus::InFlight),
    (Status::Delivered, pb::WebhookDeliveryStatus::Delivered),
    (Status::Failed, pb::WebhookDeliveryStatus::Failed),
    (Status::Dlq, pb::WebhookDeliveryStatus::Dlq),
];

#[tonic::async_trait]
impl WebhookService for App {
    async fn create_webhook(
        &self,
        request: Request<pb::CreateWebhookRequest>,
    ) -> Answer<pb::CreateWebhookResponse> {
        let caller = Caller::of(&request)?;
        let pb::CreateWebhookRequest { url, events, description } = request.into_inner();
        let new = NewEndpoint { url, events, description };
        let mut change = self.database.change(caller.origin()).await?;
        let (endpoint, secret) = rules::create_webhook(self, &mut change, &caller, new).await?;
        let webhook = Some(webhook(endpoint, Default::default(), change.now()));
        let response = pb::CreateWebhookResponse { webhook, secret: secret.reveal() };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn list_webhooks(
        &self,
        request: Request<pb::ListWebhooksRequest>,
    ) -> Answer<pb::ListWebhooksResponse> {
        let endpoints = store::list(&Caller::of(&request)?).all(self.pool()).await?;
        Ok(Response::new(pb::ListWebhooksResponse { data: present(self, endpoints).await? }))
    }

    async fn get_webhook(
        &self,
        request: Request<pb::GetWebhookRequest>,
    ) -> Answer<pb::GetWebhookResponse> {
        let id = WebhookId::parse(&request.get_ref().id)?;
        let endpoint = store::get(self.pool(), &Caller::of(&request)?, id).await?;
        let webhook = present(self, vec![endpoint]).await?.pop();
        Ok(Response::new(pb::GetWebhookResponse { webhook }))
    }

    async fn update_webhook(
        &self,
        request: Request<pb::UpdateWebhookRequest>,
    ) -> Answer<pb::UpdateWebhookResponse> {
        let caller = Caller::of(&request)?;
        let request = request.into_inner();
        let id = WebhookId::parse(&request.id)?;
        let mask =
            UpdateMask::new(request.update_mask, &["url", "events", "description", "active"])?;
        let update = Update {
            url: mask.pick_set("url", request.url)?,
            events: mask.pick("events", request.events),
            description: mask.pick("description", request.description),
            active: mask.pick_set("active", request.active)?,
        };
        let endpoint = rules::update_webhook(self, &caller, id, update).await?;
        let webhook = present(self, vec![endpoint]).await?.pop();
        Ok(Response::new(pb::UpdateWebhookResponse { webhook }))
    }

    async fn delete_webhook(
        &self,
        request: Request<pb::DeleteWebhookRequest>,
    ) -> Answer<pb::DeleteWebhookResponse> {
        let id = WebhookId::parse(&request.get_ref().id)?;
        rules::delete_webhook(self, &Caller::of(&request)?, id).await?;
        Ok(Response::new(pb::DeleteWebhookResponse {}))
    }

    async fn rotate_webhook_secret(
        &self,
        request: Request<pb::RotateWebhookSecretRequest>,
    ) -> Answer<pb::RotateWebhookSecretResponse> {
        let (caller, id) = (Caller::of(&request)?, WebhookId::parse(&request.get_ref().id)?);
        let mut change = self.database.change(caller.origin()).await?;
        let rotation = rules::rotate_webhook_secret(self, &mut change, &caller, id).await?;
        let response = pb::RotateWebhookSecretResponse {
            id: id.to_string(),
            secret_prefix: rotation.secret.prefix(),
            secret: rotation.secret.reveal(),
            prev_secret_prefix: rotation.prev_prefix,
            grace_expires_at: Some(to_proto(rotation.grace_ends_at)),
        };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn test_webhook(
        &self,
        request: Request<pb::TestWebhookRequest>,
    ) -> Answer<pb::TestWebhookResponse> {
        let (caller, id) = (Caller::of(&request)?, WebhookId::parse(&request.get_ref().id)?);
        let mut change = self.database.change(caller.origin()).await?;
        let (delivery, event) = rules::test_webhook(&mut change, &caller, id).await?;
        let response = pb::TestWebhookResponse {
            delivery_id: delivery.to_string(),
            event_id: event.id.to_string(),
            event_type: event.event_type,
        };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn list_webhook_deliveries(
        &self,
        request: Request<pb::ListWebhookDeliveriesRequest>,
    ) -> Answer<pb::ListWebhookDeliveriesResponse> {
        let caller = Caller::of(&request)?;
        let request = request.into_inner();
        let page = CursorRequest::new(request.limit(), request.cursor.as_deref())?;
        let endpoint = store::get(self.pool(), &caller, WebhookId::parse(&request.id)?).await?;
        let page =
            history::list(&endpoint, status_of(request.status())).newest(self.pool(), page).await?;
        Ok(Response::new(pb::ListWebhookDeliveriesResponse {
            data: page.items.into_iter().map(Into::into).collect(),
            has_more: page.next_cursor.is_some(),
            next_cursor: page.next_cursor,
        }))
    }

    async fn replay_webhook_delivery(
        &self,
        request: Request<pb::ReplayWebhookDeliveryRequest>,
    ) -> Answer<pb::ReplayWebhookDeliveryResponse> {
        let (caller, id) = (Caller::of(&request)?, DeliveryId::parse(&request.get_ref().id)?);
        let mut change = self.database.change(caller.origin()).await?;
        let delivery = rules::replay_webhook_delivery(&mut change, &caller, id).await?;
        let response = pb::ReplayWebhookDeliveryResponse { delivery: Some(delivery.into()) };
        Ok(Response::new(change.commit_answer(response).await?))
    }
}

pub(super) fn status_of(status: pb::WebhookDeliveryStatus) -> Option<Status> {
    STATUSES.iter().find(|pair| pair.1 == status).map(|pair| pair.0)
}

pub(super) async fn present(app: &App, endpoints: Vec<Endpoint>) -> Result<Vec<pb::Webhook>> {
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
        webhook(endpoint, counts, app.now())
    });
    Ok(webhooks.collect())
}

fn webhook(endpoint: Endpoint, counts: pb::WebhookDeliveryCounts, now: Time) -> pb::Webhook {
    let in_grace = endpoint.is_in_grace(now);
    pb::Webhook {
        id: endpoint.id.to_string(),
        url: endpoint.url,
        secret_prefix: endpoint.secret_prefix,
        prev_secret_prefix: endpoint.prev_secret_prefix.filter(|_| in_grace),
        rotation_grace_expires_at: endpoint.grace_ends_at.filter(|_| in_grace).map(to_proto),
        events: endpoint.events,
        description: endpoint.description,
        active: endpoint.active,
        consecutive_failures: endpoint.consecutive_failures,
        last_success_at: endpoint.last_success_at.map(to_proto),
        last_failure_at: endpoint.last_failure_at.map(to_proto),
        disabled_at: endpoint.disabled_at.map(to_proto),
        delivery_counts: Some(counts),
        created_at: Some(to_proto(endpoint.created_at)),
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
