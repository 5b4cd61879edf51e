//! `driftstack.v2.WebhookService`.

use driftstack_kit::paging::{CursorPage, CursorRequest};
use driftstack_kit::{Caller, page_response};
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::webhook_service_server::WebhookService;
use tonic::{Request, Response};

use super::handler::{present, status_of};
use super::{WebhookId, history, store};
use crate::{Answer, App};

#[tonic::async_trait]
impl WebhookService for App {
    async fn list_webhooks(
        &self,
        request: Request<pb::ListWebhooksRequest>,
    ) -> Answer<pb::ListWebhooksResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let page = CursorRequest::new(request.limit(), request.cursor.as_deref())?;
        let CursorPage { items, next_cursor } =
            store::list(&caller).newest(self.pool(), page).await?;
        let page = CursorPage { items: present(self, items).await?, next_cursor };
        Ok(Response::new(page_response!(pb::ListWebhooksResponse, page)))
    }

    async fn list_webhook_deliveries(
        &self,
        request: Request<pb::ListWebhookDeliveriesRequest>,
    ) -> Answer<pb::ListWebhookDeliveriesResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let page = CursorRequest::new(request.limit(), request.cursor.as_deref())?;
        let endpoint = store::get(self.pool(), &caller, WebhookId::parse(&request.id)?).await?;
        let deliveries = history::list(&endpoint, status_of(request.status()));
        let page = deliveries.newest(self.pool(), page).await?;
        Ok(Response::new(page_response!(pb::ListWebhookDeliveriesResponse, page)))
    }
}
