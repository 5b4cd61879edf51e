//! `driftstack.v2.GitProviderService`.

use driftstack_api::Caller;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::git_provider_service_server::GitProviderService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::KeysetRequest;
use tonic::{Request, Response};

use super::GitHost;
use super::handler::{branches, named};
use crate::App;

#[tonic::async_trait]
impl GitProviderService for App {
    async fn list_repositories(
        &self,
        request: Request<pb::ListRepositoriesRequest>,
    ) -> Answer<pb::ListRepositoriesResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let page =
            KeysetRequest::new(request.limit(), request.cursor.as_deref(), "full_name", false)?;
        let connection = named(self, &caller, &request.integration_id).await?;
        let host = GitHost::of(self, &connection)?;
        let page =
            self.providers.repositories.page(&connection, "", &page, host.repositories()).await?;
        Ok(Response::new(page_response!(pb::ListRepositoriesResponse, page)))
    }

    async fn list_branches(
        &self,
        request: Request<pb::ListBranchesRequest>,
    ) -> Answer<pb::ListBranchesResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let page = KeysetRequest::new(request.limit(), request.cursor.as_deref(), "name", false)?;
        let connection = named(self, &caller, &request.integration_id).await?;
        let (host, repository) = (GitHost::of(self, &connection)?, &request.repository);
        let read = branches(self, &host, repository);
        let page = self.providers.branches.page(&connection, repository, &page, read).await?;
        Ok(Response::new(page_response!(pb::ListBranchesResponse, page)))
    }
}
