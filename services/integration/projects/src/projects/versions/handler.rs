//! `driftstack.v1.ProjectVersionService`.

use driftstack_api::Caller;
use driftstack_api::clock::to_proto;
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::project_version_service_server::ProjectVersionService;
use driftstack_server::Answer;
use driftstack_store::paging::OffsetRequest;
use tonic::{Request, Response};

use super::{NewVersion, Version, VersionId, rules, store};
use crate::App;
use crate::projects::content::Files;
use crate::projects::handler::named;
use crate::projects::rules::lock_active;
use crate::projects::workspaces::WorkspaceId;
use crate::projects::{Project, ProjectId, content, workspaces};

#[tonic::async_trait]
impl ProjectVersionService for App {
    async fn create_project_version(
        &self,
        request: Request<pb::CreateProjectVersionRequest>,
    ) -> Answer<pb::CreateProjectVersionResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let project = ProjectId::parse(&request.project_id)?;
        let workspace = WorkspaceId::asked(request.workspace_id.as_deref())?;
        let created_by = caller.actor().account().unwrap_or(caller.account());
        let new = NewVersion { label: request.label, notes: request.notes, created_by };

        let mut change = self.database.change(caller.origin()).await?;
        let project = lock_active(&mut change, caller.account(), project).await?;
        let workspace = project.workspace_or_default(workspace);
        let contents = workspaces::store::read_locked(&mut change, &project, workspace).await?;
        let version = rules::freeze(&mut change, &project, &contents, new).await?;
        let version = Some(record(&project, version, &contents.files));
        Ok(Response::new(change.commit_answer(pb::CreateProjectVersionResponse { version }).await?))
    }

    async fn list_project_versions(
        &self,
        request: Request<pb::ListProjectVersionsRequest>,
    ) -> Answer<pb::ListProjectVersionsResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let project = named(self, &caller, &request.project_id).await?;
        let (limit, offset, descending) =
            (request.limit(), request.offset, request.order() == pb::Order::Desc);
        let page = OffsetRequest::new(limit, offset, &request.sort, descending, store::SORTS)?;
        let (items, total) = store::list(&project).by_offset(self.pool(), page).await?;
        let items = items.into_iter().map(|version| summary(&project, version)).collect();
        Ok(Response::new(pb::ListProjectVersionsResponse { items, total, limit, offset }))
    }

    async fn get_project_version(
        &self,
        request: Request<pb::GetProjectVersionRequest>,
    ) -> Answer<pb::GetProjectVersionResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let project = named(self, &caller, &request.project_id).await?;
        let id = VersionId::parse(&request.version_id)?;
        let version = store::get(self.pool(), &project, id).await?;
        let files = content::store::files(self.pool(), id.0).await?;
        let version = Some(record(&project, version, &files));
        Ok(Response::new(pb::GetProjectVersionResponse { version }))
    }

    async fn publish_project_version(
        &self,
        request: Request<pb::PublishProjectVersionRequest>,
    ) -> Answer<pb::PublishProjectVersionResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let project = ProjectId::parse(&request.project_id)?;
        let id = VersionId::parse(&request.version_id)?;
        let mut change = self.database.change(caller.origin()).await?;
        let project = lock_active(&mut change, caller.account(), project).await?;
        match rules::publish_version(&mut change, &project, id).await? {
            Ok((version, files)) => {
                let version = Some(record(&project, version, &files));
                let response = pb::PublishProjectVersionResponse { version };
                Ok(Response::new(change.commit_answer(response).await?))
            }
            Err(refusal) => {
                change.commit().await?;
                Err(refusal.into())
            }
        }
    }
}

fn record(project: &Project, version: Version, files: &Files) -> pb::ProjectVersion {
    pb::ProjectVersion { summary: Some(summary(project, version)), files: content::records(files) }
}

pub(super) fn summary(project: &Project, version: Version) -> pb::ProjectVersionSummary {
    pb::ProjectVersionSummary {
        id: version.id.to_string(),
        organization_id: project.account_id.to_string(),
        project_id: project.id.to_string(),
        number: version.number,
        label: version.label,
        notes: version.notes,
        workspace_id: version.workspace_id.to_string(),
        base_commit_sha: version.base_commit_sha,
        counts: Some(version.counts.0.into()),
        status: version.status.into(),
        created_by: version.created_by.to_string(),
        published_at: version.published_at.map(to_proto),
        commit_sha: version.commit_sha,
        created_at: Some(to_proto(version.created_at)),
        updated_at: Some(to_proto(version.updated_at)),
    }
}
