//! `driftstack.v2.GitRunService`.

use driftstack_api::Caller;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::git_run_service_server::GitRunService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::CursorRequest;
use tonic::{Request, Response};

use super::handler::named;
use super::history::{self, CommitsRequest};
use super::store;
use crate::App;

#[tonic::async_trait]
impl GitRunService for App {
    async fn list_git_commits(
        &self,
        request: Request<pb::ListGitCommitsRequest>,
    ) -> Answer<pb::ListGitCommitsResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let page = CommitsRequest::new(request.limit(), request.cursor.as_deref())?;
        let binding = named(self, &caller, &request.binding_id).await?;
        let page = history::commits(self, &binding, page).await?;
        Ok(Response::new(page_response!(
            pb::ListGitCommitsResponse,
            page.map(super::handler::show_commit)
        )))
    }

    async fn list_git_runs(
        &self,
        request: Request<pb::ListGitRunsRequest>,
    ) -> Answer<pb::ListGitRunsResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let page = CursorRequest::new(request.limit(), request.cursor.as_deref())?;
        let binding = named(self, &caller, &request.binding_id).await?;
        let page = store::list(&binding).newest(self.pool(), page).await?;
        Ok(Response::new(page_response!(pb::ListGitRunsResponse, page)))
    }
}
