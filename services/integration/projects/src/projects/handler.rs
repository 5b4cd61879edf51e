//! `driftstack.v1.ProjectService`.

use driftstack_api::clock::to_proto;
use driftstack_api::id::AccountId;
use driftstack_api::mask::UpdateMask;
use driftstack_api::{Caller, Result};
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::project_service_server::ProjectService;
use driftstack_server::Answer;
use driftstack_store::paging::OffsetRequest;
use tonic::{Request, Response};

use super::rules::{self, GateEdit, ProjectEdit};
use super::{Project, ProjectId, Status, store};
use crate::App;

#[tonic::async_trait]
impl ProjectService for App {
    async fn create_project(
        &self,
        request: Request<pb::CreateProjectRequest>,
    ) -> Answer<pb::CreateProjectResponse> {
        let caller = Caller::of(&request)?;
        let pb::CreateProjectRequest { name, description } = request.into_inner();
        let mut change = self.database.change(caller.origin()).await?;
        let project = rules::create_project(&mut change, &caller, name, description).await?;
        let response = pb::CreateProjectResponse { project: Some(project.into()) };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn list_projects(
        &self,
        request: Request<pb::ListProjectsRequest>,
    ) -> Answer<pb::ListProjectsResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let (limit, offset, descending) =
            (request.limit(), request.offset, request.order() == pb::Order::Desc);
        let page = OffsetRequest::new(limit, offset, &request.sort, descending, store::SORTS)?;
        let status = Status::from_proto(request.status());
        let projects = store::list(&caller, status, owner(request.owner_id)?);
        let (items, total) = projects.by_offset(self.pool(), page).await?;
        let items = items.into_iter().map(Into::into).collect();
        Ok(Response::new(pb::ListProjectsResponse { items, total, limit, offset }))
    }

    async fn get_project(
        &self,
        request: Request<pb::GetProjectRequest>,
    ) -> Answer<pb::GetProjectResponse> {
        let project = named(self, &Caller::of(&request)?, &request.get_ref().project_id).await?;
        Ok(Response::new(pb::GetProjectResponse { project: Some(project.into()) }))
    }

    async fn update_project(
        &self,
        request: Request<pb::UpdateProjectRequest>,
    ) -> Answer<pb::UpdateProjectResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let id = ProjectId::parse(&request.project_id)?;
        let status = Status::from_proto(request.status());
        let mask = UpdateMask::new(request.update_mask, &["name", "description", "status"])?;
        let edit = ProjectEdit {
            name: mask.pick_set("name", request.name)?,
            description: mask.pick("description", request.description),
            status: mask.pick_set("status", status)?,
        };
        let project = rules::update_project(self, &caller, id, edit).await?;
        Ok(Response::new(pb::UpdateProjectResponse { project: Some(project.into()) }))
    }

    async fn get_quality_gate(
        &self,
        request: Request<pb::GetQualityGateRequest>,
    ) -> Answer<pb::GetQualityGateResponse> {
        let project = named(self, &Caller::of(&request)?, &request.get_ref().project_id).await?;
        Ok(Response::new(pb::GetQualityGateResponse { quality_gate: Some(project.into()) }))
    }

    async fn update_quality_gate(
        &self,
        request: Request<pb::UpdateQualityGateRequest>,
    ) -> Answer<pb::UpdateQualityGateResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let id = ProjectId::parse(&request.project_id)?;
        let fields = ["max_errors", "max_warnings", "max_info", "min_score"];
        let mask = UpdateMask::new(request.update_mask, &fields)?;
        let edit = GateEdit {
            max_errors: mask.pick("max_errors", request.max_errors),
            max_warnings: mask.pick("max_warnings", request.max_warnings),
            max_info: mask.pick("max_info", request.max_info),
            min_score: mask.pick("min_score", request.min_score),
        };
        let project = rules::update_quality_gate(self, &caller, id, edit).await?;
        Ok(Response::new(pb::UpdateQualityGateResponse { quality_gate: Some(project.into()) }))
    }
}

pub(super) fn owner(id: Option<String>) -> Result<Option<AccountId>> {
    id.map(|id| AccountId::parse_field("owner_id", &id)).transpose()
}

/// The caller's project that a request's path names.
pub(super) async fn named(app: &App, caller: &Caller, id: &str) -> Result<Project> {
    store::get(app.pool(), caller.account(), ProjectId::parse(id)?).await
}

impl From<Project> for pb::Project {
    fn from(project: Project) -> Self {
        Self {
            id: project.id.to_string(),
            organization_id: project.account_id.to_string(),
            name: project.name,
            description: project.description,
            status: project.status.into(),
            owner_id: project.owner_id.to_string(),
            default_workspace_id: project.default_workspace_id.to_string(),
            published_version_id: project.published_version_id.map(|id| id.to_string()),
            created_at: Some(to_proto(project.created_at)),
            updated_at: Some(to_proto(project.updated_at)),
        }
    }
}

impl From<Project> for pb::QualityGate {
    fn from(Project { max_errors, max_warnings, max_info, min_score, .. }: Project) -> Self {
        Self { max_errors, max_warnings, max_info, min_score }
    }
}
