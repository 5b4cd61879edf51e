//! `driftstack.v1.GitRunService`.

use driftstack_api::clock::to_proto;
use driftstack_api::{Caller, Error, Result};
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::git_run_service_server::GitRunService;
use driftstack_providers::git::Commit;
use driftstack_server::Answer;
use driftstack_store::paging::OffsetRequest;
use tonic::{Request, Response};

use super::history::{self, CommitsRequest};
use super::lease::Lease;
use super::proposal::{Choice, Proposal};
use super::publish::{Publish, publish};
use super::read::{self, Import};
use super::{Run, RunType, store};
use crate::bindings::{Binding, BindingId, doubts};
use crate::projects::versions::VersionId;
use crate::projects::workspaces::WorkspaceId;
use crate::sync::asked_branch;
use crate::{App, bindings};

#[tonic::async_trait]
impl GitRunService for App {
    async fn discover_git_binding(
        &self,
        request: Request<pb::DiscoverGitBindingRequest>,
    ) -> Answer<pb::DiscoverGitBindingResponse> {
        let (caller, id) =
            (Caller::of(&request)?, BindingId::parse(&request.get_ref().binding_id)?);
        let lease = Lease::take(self, &caller, id, RunType::Discover).await?;
        Ok(Response::new(lease.hold(self, read::discover(self, &lease)).await?))
    }

    async fn import_git_binding(
        &self,
        request: Request<pb::ImportGitBindingRequest>,
    ) -> Answer<pb::ImportGitBindingResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let id = BindingId::parse(&request.binding_id)?;
        let asked = Import {
            branch: asked_branch(request.branch)?,
            force: request.force,
            workspace: WorkspaceId::asked(request.workspace_id.as_deref())?,
        };
        let lease = Lease::take(self, &caller, id, RunType::Import).await?;
        Ok(Response::new(lease.hold(self, read::import(self, &lease, asked)).await?))
    }

    async fn list_git_commits(
        &self,
        request: Request<pb::ListGitCommitsRequest>,
    ) -> Answer<pb::ListGitCommitsResponse> {
        let binding = named(self, &Caller::of(&request)?, &request.get_ref().binding_id).await?;
        let page = CommitsRequest::new(request.get_ref().limit(), None)?;
        let commits = history::commits(self, &binding, page).await?.items;
        let commits = commits.into_iter().map(show_commit).collect();
        Ok(Response::new(pb::ListGitCommitsResponse { commits }))
    }

    async fn preflight_git_binding(
        &self,
        request: Request<pb::PreflightGitBindingRequest>,
    ) -> Answer<pb::PreflightGitBindingResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let binding = named(self, &caller, &request.binding_id).await?;
        let choice = choice(request.workspace_id, request.version_id)?;
        Ok(Response::new(Proposal::load(self, &binding, choice).await?.preflight(self).await?))
    }

    async fn publish_git_binding(
        &self,
        request: Request<pb::PublishGitBindingRequest>,
    ) -> Answer<pb::PublishGitBindingResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let id = BindingId::parse(&request.binding_id)?;
        let choice = choice(request.workspace_id, request.version_id)?;
        let asked = Publish { choice, message: request.commit_message, title: request.title };
        let lease = Lease::take(self, &caller, id, RunType::Publish).await?;
        Ok(Response::new(lease.hold(self, publish(self, &lease, asked)).await?))
    }

    async fn get_git_review_status(
        &self,
        request: Request<pb::GetGitReviewStatusRequest>,
    ) -> Answer<pb::GetGitReviewStatusResponse> {
        let binding = named(self, &Caller::of(&request)?, &request.get_ref().binding_id).await?;
        let review = match doubts::catch_up(self, &binding).await? {
            Some(review) => review.status.into(),
            None => pb::GitReviewStatus {
                state: pb::GitReviewStatusState::None.into(),
                ..Default::default()
            },
        };
        Ok(Response::new(pb::GetGitReviewStatusResponse { review: Some(review) }))
    }

    async fn roll_back_git_binding(
        &self,
        request: Request<pb::RollBackGitBindingRequest>,
    ) -> Answer<pb::RollBackGitBindingResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let id = BindingId::parse(&request.binding_id)?;
        let lease = Lease::take(self, &caller, id, RunType::Rollback).await?;
        let work = read::roll_back(self, &lease, &request.commit_sha, request.workspace_name);
        Ok(Response::new(lease.hold(self, work).await?))
    }

    async fn list_git_runs(
        &self,
        request: Request<pb::ListGitRunsRequest>,
    ) -> Answer<pb::ListGitRunsResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let binding = named(self, &caller, &request.binding_id).await?;
        let page = OffsetRequest::newest_first(request.limit(), request.offset);
        let (runs, _) = store::list(&binding).by_offset(self.pool(), page).await?;
        Ok(Response::new(pb::ListGitRunsResponse {
            runs: runs.into_iter().map(Into::into).collect(),
        }))
    }
}

pub(super) async fn named(app: &App, caller: &Caller, id: &str) -> Result<Binding> {
    bindings::store::get(app.pool(), caller, BindingId::parse(id)?).await
}

fn choice(workspace_id: Option<String>, version_id: Option<String>) -> Result<Choice> {
    match (WorkspaceId::asked(workspace_id.as_deref())?, version_id) {
        (workspace, None) => Ok(Choice::Workspace(workspace)),
        (None, Some(id)) => Ok(Choice::Version(VersionId::parse_field("version_id", &id)?)),
        _ => Err(Error::invalid("version_id", "must not be given with `workspace_id`")),
    }
}

impl From<Run> for pb::GitRun {
    fn from(run: Run) -> Self {
        Self {
            id: run.id.to_string(),
            organization_id: run.account_id.to_string(),
            binding_id: run.binding_id.to_string(),
            run_type: run.run_type.into(),
            status: run.status.into(),
            trigger: run.trigger.into(),
            commit_sha: run.commit_sha,
            error: run.error.map(|failure| failure.0.into()),
            diff_summary: Some(run.diff_summary.unwrap_or_default().0.into()),
            finished_at: run.finished_at.map(to_proto),
            created_at: Some(to_proto(run.created_at)),
            updated_at: Some(to_proto(run.finished_at.unwrap_or(run.created_at))),
        }
    }
}

pub(super) fn show_commit(commit: Commit) -> pb::GitCommit {
    let Commit { id, message, author_name, author_email, committed_at } = commit;
    let committed_at = Some(to_proto(committed_at));
    pb::GitCommit { sha: id, message, author_name, author_email, committed_at }
}
