//! `driftstack.v1.WebhookService`.

use driftstack_api::Caller;
use driftstack_api::clock::to_proto;
use driftstack_api::mask::UpdateMask;
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::webhook_service_server::WebhookService;
use driftstack_server::Answer;
use driftstack_store::paging::CursorRequest;
use tonic::{Request, Response};

use super::present::{self, status_of};
use super::rules::{self, NewEndpoint, Update};
use super::{WebhookId, history, store};
use crate::App;
use crate::deliveries::DeliveryId;

#[tonic::async_trait]
impl WebhookService for App {
    async fn create_webhook(
        &self,
        request: Request<pb::CreateWebhookRequest>,
    ) -> Answer<pb::CreateWebhookResponse> {
        let caller = Caller::of(&request)?;
        let pb::CreateWebhookRequest { url, events, description } = request.into_inner();
        let new = NewEndpoint { url, events, description, headers: Default::default() };
        let mut change = self.database.change(caller.origin()).await?;
        let (endpoint, secret) = rules::create_webhook(self, &mut change, &caller, new).await?;
        let webhook = present::webhook(self, endpoint, Default::default()).summary;
        let response = pb::CreateWebhookResponse { webhook, secret: secret.reveal() };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn list_webhooks(
        &self,
        request: Request<pb::ListWebhooksRequest>,
    ) -> Answer<pb::ListWebhooksResponse> {
        let endpoints = store::list(self, &Caller::of(&request)?, None).all(self.pool()).await?;
        let data = present::summaries(self, endpoints).await?;
        Ok(Response::new(pb::ListWebhooksResponse { data }))
    }

    async fn get_webhook(
        &self,
        request: Request<pb::GetWebhookRequest>,
    ) -> Answer<pb::GetWebhookResponse> {
        let id = WebhookId::parse(&request.get_ref().id)?;
        let endpoint = store::get(self, self.pool(), Caller::of(&request)?.account(), id).await?;
        let webhook = present::summaries(self, vec![endpoint]).await?.pop();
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
            headers: None,
        };
        let endpoint = rules::update_webhook(self, &caller, id, update).await?;
        let webhook = present::summaries(self, vec![endpoint]).await?.pop();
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
        let (delivery, event) = rules::test_webhook(self, &mut change, &caller, id).await?;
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
        let id = WebhookId::parse(&request.id)?;
        let endpoint = store::get(self, self.pool(), caller.account(), id).await?;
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
        let delivery = rules::replay_webhook_delivery(self, &mut change, &caller, id).await?;
        let response = pb::ReplayWebhookDeliveryResponse { delivery: Some(delivery.into()) };
        Ok(Response::new(change.commit_answer(response).await?))
    }
}
