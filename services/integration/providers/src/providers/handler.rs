//! `driftstack.v1.GitProviderService`.

use driftstack_api::{Caller, Result};
use driftstack_connections::connections;
use driftstack_connections::connections::{Connection, ConnectionId};
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::git_provider_service_server::GitProviderService;
use driftstack_server::Answer;
use tonic::{Request, Response};

use super::{GitHost, Provider, capabilities, plain};
use crate::App;

#[tonic::async_trait]
impl GitProviderService for App {
    async fn get_git_capabilities(
        &self,
        _: Request<pb::GetGitCapabilitiesRequest>,
    ) -> Answer<pb::GetGitCapabilitiesResponse> {
        Ok(Response::new(pb::GetGitCapabilitiesResponse {
            github: Some(capabilities::of(Some(Provider::GitHub))),
            gitlab: Some(capabilities::of(Some(Provider::GitLab))),
            gitea: Some(capabilities::of(Some(Provider::Gitea))),
            git: Some(capabilities::of(None)),
        }))
    }

    async fn list_repositories(
        &self,
        request: Request<pb::ListRepositoriesRequest>,
    ) -> Answer<pb::ListRepositoriesResponse> {
        let connection =
            named(self, &Caller::of(&request)?, &request.get_ref().integration_id).await?;
        let repositories = GitHost::of(self, &connection)?.repositories().await?;
        Ok(Response::new(pb::ListRepositoriesResponse { repositories }))
    }

    async fn list_branches(
        &self,
        request: Request<pb::ListBranchesRequest>,
    ) -> Answer<pb::ListBranchesResponse> {
        let (caller, request) = (Caller::of(&request)?, request.get_ref());
        let host = GitHost::of(self, &named(self, &caller, &request.integration_id).await?)?;
        let branches = branches(self, &host, &request.repository).await?;
        Ok(Response::new(pb::ListBranchesResponse { branches }))
    }
}

pub(super) async fn named(app: &App, caller: &Caller, id: &str) -> Result<Connection> {
    connections::open(app, caller.account(), ConnectionId::parse(id)?).await
}

pub(super) async fn branches(
    app: &App,
    host: &GitHost,
    repository: &str,
) -> Result<Vec<pb::Branch>> {
    match host.provider() {
        Some(_) => host.branches(repository).await,
        None => plain::branches(app, host, repository).await,
    }
}
