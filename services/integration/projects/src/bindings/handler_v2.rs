//! `driftstack.v2.GitBindingService`.

use driftstack_api::Caller;
use driftstack_proto::v1::Order;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::git_binding_service_server::GitBindingService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::SortedRequest;
use tonic::{Request, Response};

use super::handler::{connection, project};
use super::store;
use crate::App;

#[tonic::async_trait]
impl GitBindingService for App {
    async fn list_git_bindings(
        &self,
        request: Request<pb::ListGitBindingsRequest>,
    ) -> Answer<pb::ListGitBindingsResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let (cursor, descending) = (request.cursor.as_deref(), request.order() == Order::Desc);
        let page =
            SortedRequest::new(request.limit(), cursor, &request.sort, descending, store::SORTS)?;
        let connection = connection(request.integration_id)?;
        let bindings = store::list(&caller, project(request.project_id)?, connection);
        let page = bindings.sorted(self.pool(), page).await?;
        Ok(Response::new(page_response!(pb::ListGitBindingsResponse, page)))
    }
}
