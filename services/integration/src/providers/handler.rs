//! `driftstack.v1.GitProviderService`.

use driftstack_kit::{Caller, Result};
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::git_provider_service_server::GitProviderService;
use tonic::{Request, Response};

use super::{GitHost, Provider, capabilities, plain};
use crate::connections::{self, ConnectionId};
use crate::{Answer, App};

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
        let host = host(self, &Caller::of(&request)?, &request.get_ref().integration_id).await?;
        Ok(Response::new(pb::ListRepositoriesResponse { repositories: host.repositories().await? }))
    }

    async fn list_branches(
        &self,
        request: Request<pb::ListBranchesRequest>,
    ) -> Answer<pb::ListBranchesResponse> {
        let (caller, request) = (Caller::of(&request)?, request.get_ref());
        let host = host(self, &caller, &request.integration_id).await?;
        let branches = match host.provider() {
            Some(_) => host.branches(&request.repository).await?,
            None => plain::branches(self, &host, &request.repository).await?,
        };
        Ok(Response::new(pb::ListBranchesResponse { branches }))
    }
}

async fn host(app: &App, caller: &Caller, integration_id: &str) -> Result<GitHost> {
    let id = ConnectionId::parse(integration_id)?;
    GitHost::of(app, &connections::open(app, caller.account(), id).await?)
}
