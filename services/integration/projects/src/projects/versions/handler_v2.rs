//! `driftstack.v2.ProjectVersionService`.

use driftstack_api::Caller;
use driftstack_proto::v1::Order;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::project_version_service_server::ProjectVersionService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::SortedRequest;
use tonic::{Request, Response};

use super::handler::summary;
use super::store;
use crate::App;
use crate::projects::handler::named;

#[tonic::async_trait]
impl ProjectVersionService for App {
    async fn list_project_versions(
        &self,
        request: Request<pb::ListProjectVersionsRequest>,
    ) -> Answer<pb::ListProjectVersionsResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let (cursor, descending) = (request.cursor.as_deref(), request.order() == Order::Desc);
        let page =
            SortedRequest::new(request.limit(), cursor, &request.sort, descending, store::SORTS)?;
        let project = named(self, &caller, &request.project_id).await?;
        let page = store::list(&project).sorted(self.pool(), page).await?;
        let page = page.map(|version| summary(&project, version));
        Ok(Response::new(page_response!(pb::ListProjectVersionsResponse, page)))
    }
}
