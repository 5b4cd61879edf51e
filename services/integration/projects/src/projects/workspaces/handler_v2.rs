//! `driftstack.v2.WorkspaceService`.

use driftstack_api::Caller;
use driftstack_proto::v1::Order;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::workspace_service_server::WorkspaceService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::SortedRequest;
use tonic::{Request, Response};

use super::handler::{analyze, summary};
use super::listings::{self, Sorted};
use super::store;
use crate::App;
use crate::projects::handler::named;

#[tonic::async_trait]
impl WorkspaceService for App {
    async fn list_workspaces(
        &self,
        request: Request<pb::ListWorkspacesRequest>,
    ) -> Answer<pb::ListWorkspacesResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let (cursor, descending) = (request.cursor.as_deref(), request.order() == Order::Desc);
        let page =
            SortedRequest::new(request.limit(), cursor, &request.sort, descending, store::SORTS)?;
        let project = named(self, &caller, &request.project_id).await?;
        let page = store::list(&project).sorted(self.pool(), page).await?;
        let page = page.map(|workspace| summary(&project, workspace));
        Ok(Response::new(page_response!(pb::ListWorkspacesResponse, page)))
    }

    async fn list_rules(
        &self,
        request: Request<pb::ListRulesRequest>,
    ) -> Answer<pb::ListRulesResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let sorted = Sorted::new(&request.sort, request.order())?;
        let page = sorted.request(request.limit(), request.cursor.as_deref())?;
        let analysis = analyze(self, &caller, &request.project_id, &request.workspace_id).await?;
        let page = sorted.by_cursor(analysis.rules, &page)?.map(listings::rule);
        Ok(Response::new(page_response!(pb::ListRulesResponse, page)))
    }

    async fn list_decoders(
        &self,
        request: Request<pb::ListDecodersRequest>,
    ) -> Answer<pb::ListDecodersResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let sorted = Sorted::new(&request.sort, request.order())?;
        let page = sorted.request(request.limit(), request.cursor.as_deref())?;
        let analysis = analyze(self, &caller, &request.project_id, &request.workspace_id).await?;
        let page = sorted.by_cursor(analysis.decoders, &page)?.map(listings::decoder);
        Ok(Response::new(page_response!(pb::ListDecodersResponse, page)))
    }
}
