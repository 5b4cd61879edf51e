//! `driftstack.v2.ProjectService`.

use driftstack_api::Caller;
use driftstack_proto::v1::Order;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::project_service_server::ProjectService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::SortedRequest;
use tonic::{Request, Response};

use super::handler::owner;
use super::{Status, store};
use crate::App;

#[tonic::async_trait]
impl ProjectService for App {
    async fn list_projects(
        &self,
        request: Request<pb::ListProjectsRequest>,
    ) -> Answer<pb::ListProjectsResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let (cursor, descending) = (request.cursor.as_deref(), request.order() == Order::Desc);
        let page =
            SortedRequest::new(request.limit(), cursor, &request.sort, descending, store::SORTS)?;
        let status = Status::from_proto(request.status());
        let projects = store::list(&caller, status, owner(request.owner_id)?);
        let page = projects.sorted(self.pool(), page).await?;
        Ok(Response::new(page_response!(pb::ListProjectsResponse, page)))
    }
}
