//! `driftstack.v2.IntegrationService`.

use driftstack_api::Caller;
use driftstack_proto::v1::Order;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::integration_service_server::IntegrationService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::SortedRequest;
use tonic::{Request, Response};

use super::handler::{kind, record};
use super::{ConnectionId, rules, store};
use crate::App;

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
        let (kind, provider) = (kind(request.kind()), request.provider.as_deref());
        let rows = store::list(&caller, kind, provider, request.paused);
        let page = rows.sorted(self.pool(), page).await?.map(|row| record(self, row));
        Ok(Response::new(page_response!(pb::ListIntegrationsResponse, page)))
    }

    async fn resume_integration(
        &self,
        request: Request<pb::ResumeIntegrationRequest>,
    ) -> Answer<pb::ResumeIntegrationResponse> {
        let caller = Caller::of(&request)?;
        let id = ConnectionId::parse(&request.get_ref().integration_id)?;
        let mut change = self.database.change(caller.origin()).await?;
        let row = rules::resume_connection(&mut change, &caller, id).await?;
        let response = pb::ResumeIntegrationResponse { integration: Some(record(self, row)) };
        Ok(Response::new(change.commit_answer(response).await?))
    }
}
