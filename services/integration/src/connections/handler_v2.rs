//! `driftstack.v2.IntegrationService`.

use driftstack_kit::paging::SortedRequest;
use driftstack_kit::{Caller, page_response};
use driftstack_proto::v1::Order;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::integration_service_server::IntegrationService;
use tonic::{Request, Response};

use super::handler::{kind, record};
use super::store;
use crate::{Answer, App};

#[tonic::async_trait]
impl IntegrationService for App {
    async fn list_integrations(
        &self,
        request: Request<pb::ListIntegrationsRequest>,
    ) -> Answer<pb::ListIntegrationsResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let (cursor, descending) = (request.cursor.as_deref(), request.order() == Order::Desc);
        let page =
            SortedRequest::new(request.limit(), cursor, &request.sort, descending, store::SORTS)?;
        let rows = store::list(&caller, kind(request.kind()), request.provider.as_deref());
        let page = rows.sorted(self.pool(), page).await?.map(|row| record(self, row));
        Ok(Response::new(page_response!(pb::ListIntegrationsResponse, page)))
    }
}
