//! `driftstack.v2.WebhookService`.

use driftstack_api::Caller;
use driftstack_api::mask::UpdateMask;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::webhook_service_server::WebhookService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::{CursorPage, CursorRequest};
use tonic::{Request, Response};

use super::headers::Headers;
use super::history::{self, FullDelivery};
use super::present::{self, status_of};
use super::rules::{self, NewEndpoint, Update};
use super::{State, WebhookId, store};
use crate::App;
use crate::deliveries::DeliveryId;

#[tonic::async_trait]
impl WebhookService for App {
    async fn create_webhook(
        &self,
        request: Request<pb::CreateWebhookRequest>,
    ) -> Answer<pb::CreateWebhookResponse> {
        let caller = Caller::of(&request)?;
        let pb::CreateWebhookRequest { url, events, description, headers } = request.into_inner();
        let new = NewEndpoint { url, events, description, headers: Headers::parse(headers)? };
        let mut change = self.database.change(caller.origin()).await?;
        let (endpoint, secret) = rules::create_webhook(self, &mut change, &caller, new).await?;
        let webhook = Some(present::webhook(self, endpoint, Default::default()));
        let response = pb::CreateWebhookResponse { webhook, secret: secret.reveal() };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn list_webhooks(
        &self,
        request: Request<pb::ListWebhooksRequest>,
    ) -> Answer<pb::ListWebhooksResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let page = CursorRequest::new(request.limit(), request.cursor.as_deref())?;
        let CursorPage { items, next_cursor } =
            store::list(self, &caller, State::from_proto(request.state()))
                .newest(self.pool(), page)
                .await?;
        let page = CursorPage { items: present::summaries(self, items).await?, next_cursor };
        Ok(Response::new(page_response!(pb::ListWebhooksResponse, page)))
    }

    async fn get_webhook(
        &self,
        request: Request<pb::GetWebhookRequest>,
    ) -> Answer<pb::GetWebhookResponse> {
        let (caller, id) = (Caller::of(&request)?, WebhookId::parse(&request.get_ref().id)?);
        let endpoint = store::get(self, self.pool(), caller.account(), id).await?;
        let webhook = present::webhooks(self, vec![endpoint]).await?.pop();
        Ok(Response::new(pb::GetWebhookResponse { webhook }))
    }

    async fn update_webhook(
        &self,
        request: Request<pb::UpdateWebhookRequest>,
    ) -> Answer<pb::UpdateWebhookResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let id = WebhookId::parse(&request.id)?;
        let fields = ["url", "events", "description", "active", "headers"];
        let mask = UpdateMask::new(request.update_mask, &fields)?;
        let update = Update {
            url: mask.pick_set("url", request.url)?,
            events: mask.pick("events", request.events),
            description: mask.pick("description", request.description),
            active: mask.pick_set("active", request.active)?,
            headers: mask.pick("headers", request.headers).map(Headers::parse).transpose()?,
        };
        let endpoint = rules::update_webhook(self, &caller, id, update).await?;
        let webhook = present::webhooks(self, vec![endpoint]).await?.pop();
        Ok(Response::new(pb::UpdateWebhookResponse { webhook }))
    }

    async fn replay_webhook(
        &self,
        request: Request<pb::ReplayWebhookRequest>,
    ) -> Answer<pb::ReplayWebhookResponse> {
        let (caller, id) = (Caller::of(&request)?, WebhookId::parse(&request.get_ref().id)?);
        let mut change = self.database.change(caller.origin()).await?;
        let progress = rules::replay_webhook(self, &mut change, &caller, id).await?;
        let (queued, replaying) = (progress.queued as i32, !progress.is_done);
        let response = pb::ReplayWebhookResponse { queued, replaying };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn get_webhook_delivery(
        &self,
        request: Request<pb::GetWebhookDeliveryRequest>,
    ) -> Answer<pb::GetWebhookDeliveryResponse> {
        let (caller, id) = (Caller::of(&request)?, DeliveryId::parse(&request.get_ref().id)?);
        let FullDelivery { delivery, payload } = history::get(self.pool(), &caller, id).await?;
        let attempts = history::attempts(self.pool(), &delivery).await?;
        let attempt_history = attempts.into_iter().map(Into::into).collect();
        let full = pb::WebhookDelivery { summary: Some(delivery.into()), payload, attempt_history };
        Ok(Response::new(pb::GetWebhookDeliveryResponse { delivery: Some(full) }))
    }

    async fn list_webhook_deliveries(
        &self,
        request: Request<pb::ListWebhookDeliveriesRequest>,
    ) -> Answer<pb::ListWebhookDeliveriesResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let page = CursorRequest::new(request.limit(), request.cursor.as_deref())?;
        let id = WebhookId::parse(&request.id)?;
        let endpoint = store::get(self, self.pool(), caller.account(), id).await?;
        let deliveries = history::list(&endpoint, status_of(request.status()));
        let page = deliveries.newest(self.pool(), page).await?;
        Ok(Response::new(page_response!(pb::ListWebhookDeliveriesResponse, page)))
    }
}
