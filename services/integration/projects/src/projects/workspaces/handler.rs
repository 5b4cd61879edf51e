//! `driftstack.v1.WorkspaceService`.

use driftstack_api::clock::to_proto;
use driftstack_api::mask::UpdateMask;
use driftstack_api::{Caller, Error, Result};
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::workspace_service_server::WorkspaceService;
use driftstack_server::Answer;
use driftstack_store::paging::OffsetRequest;
use driftstack_wazuh::Analysis;
use tonic::{Request, Response};

use super::listings::{self, Sorted};
use super::rules::{self, Edit};
use super::{Contents, Filling, Source, Workspace, WorkspaceId, store};
use crate::App;
use crate::projects::content::{FileName, Files, gate};
use crate::projects::handler::named;
use crate::projects::rules::lock_active;
use crate::projects::{Project, ProjectId, content};

#[tonic::async_trait]
impl WorkspaceService for App {
    async fn create_workspace(
        &self,
        request: Request<pb::CreateWorkspaceRequest>,
    ) -> Answer<pb::CreateWorkspaceResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let project = named(self, &caller, &request.project_id).await?;
        let (base, files) = match request.from_workspace_id {
            None => (None, content::read_files("files", request.files)?),
            Some(from) if request.files.is_empty() => {
                let from = WorkspaceId::parse_field("from_workspace_id", &from)?;
                let Contents { base, files, .. } = store::read(self.pool(), &project, from).await?;
                (base, files)
            }
            Some(_) => Err(Error::invalid("from_workspace_id", "must not be given with `files`"))?,
        };
        let analysis = gate::analyze(&files).await?;
        let (base, counts) = (base.as_ref(), analysis.counts.into());
        let filling = Filling { source: Source::Manual, base, files: &files, counts };

        let mut change = self.database.change(caller.origin()).await?;
        let project = lock_active(&mut change, caller.account(), project.id).await?;
        let workspace =
            rules::create_workspace(&mut change, &project, &request.name, filling).await?;
        let workspace = Some(record(&project, workspace, &files, &analysis));
        Ok(Response::new(change.commit_answer(pb::CreateWorkspaceResponse { workspace }).await?))
    }

    async fn list_workspaces(
        &self,
        request: Request<pb::ListWorkspacesRequest>,
    ) -> Answer<pb::ListWorkspacesResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let project = named(self, &caller, &request.project_id).await?;
        let (limit, offset, descending) =
            (request.limit(), request.offset, request.order() == pb::Order::Desc);
        let page = OffsetRequest::new(limit, offset, &request.sort, descending, store::SORTS)?;
        let (items, total) = store::list(&project).by_offset(self.pool(), page).await?;
        let items = items.into_iter().map(|workspace| summary(&project, workspace)).collect();
        Ok(Response::new(pb::ListWorkspacesResponse { items, total, limit, offset }))
    }

    async fn get_workspace(
        &self,
        request: Request<pb::GetWorkspaceRequest>,
    ) -> Answer<pb::GetWorkspaceResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let project = named(self, &caller, &request.project_id).await?;
        let id = WorkspaceId::parse(&request.workspace_id)?;
        let Contents { workspace, files, .. } = store::read(self.pool(), &project, id).await?;
        let workspace = Some(record(&project, workspace, &files, &gate::analyze(&files).await?));
        Ok(Response::new(pb::GetWorkspaceResponse { workspace }))
    }

    async fn update_workspace(
        &self,
        request: Request<pb::UpdateWorkspaceRequest>,
    ) -> Answer<pb::UpdateWorkspaceResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let project = ProjectId::parse(&request.project_id)?;
        let (id, edit) = (WorkspaceId::parse(&request.workspace_id)?, edit(request)?);
        let mut change = self.database.change(caller.origin()).await?;
        let project = lock_active(&mut change, caller.account(), project).await?;
        let (workspace, files, analysis) =
            rules::update_workspace(&mut change, &project, id, edit).await?;
        change.commit().await?;
        let workspace = Some(record(&project, workspace, &files, &analysis));
        Ok(Response::new(pb::UpdateWorkspaceResponse { workspace }))
    }

    async fn list_rules(
        &self,
        request: Request<pb::ListRulesRequest>,
    ) -> Answer<pb::ListRulesResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let all = analyze(self, &caller, &request.project_id, &request.workspace_id).await?.rules;
        let (total, limit, offset) = (all.len() as i64, request.limit(), request.offset);
        let page = Sorted::new(&request.sort, request.order())?.by_offset(all, limit, offset);
        let items = page.into_iter().map(listings::rule).collect();
        Ok(Response::new(pb::ListRulesResponse { items, total, limit, offset }))
    }

    async fn list_decoders(
        &self,
        request: Request<pb::ListDecodersRequest>,
    ) -> Answer<pb::ListDecodersResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let all =
            analyze(self, &caller, &request.project_id, &request.workspace_id).await?.decoders;
        let (total, limit, offset) = (all.len() as i64, request.limit(), request.offset);
        let page = Sorted::new(&request.sort, request.order())?.by_offset(all, limit, offset);
        let items = page.into_iter().map(listings::decoder).collect();
        Ok(Response::new(pb::ListDecodersResponse { items, total, limit, offset }))
    }
}

pub(super) async fn analyze(
    app: &App,
    caller: &Caller,
    project_id: &str,
    workspace_id: &Option<String>,
) -> Result<Analysis> {
    let project = named(app, caller, project_id).await?;
    let id = project.workspace_or_default(WorkspaceId::asked(workspace_id.as_deref())?);
    gate::analyze(&store::read(app.pool(), &project, id).await?.files).await
}

fn edit(request: pb::UpdateWorkspaceRequest) -> Result<Edit> {
    let fields = ["name", "put_files", "delete_files", "expected_revision"];
    let mask = UpdateMask::new(request.update_mask, &fields)?;
    let put = mask.pick("put_files", request.put_files).unwrap_or_default();
    let put = content::read_files("put_files", put)?;
    let named = mask.pick("delete_files", request.delete_files).unwrap_or_default();
    let mut delete = Vec::new();
    for (at, file) in named.into_iter().enumerate() {
        let within = |error: Error| error.within("delete_files", at);
        let name = FileName::read(file.kind(), file.path).map_err(within)?;
        if put.contains_key(&name) {
            return Err(within(Error::invalid("path", "must not be in `put_files` too")));
        }
        delete.push(name);
    }
    let name = mask.pick_set("name", request.name)?;
    Ok(Edit { name, put, delete, expected_revision: request.expected_revision })
}

pub fn record(
    project: &Project,
    workspace: Workspace,
    files: &Files,
    analysis: &Analysis,
) -> pb::Workspace {
    pb::Workspace {
        summary: Some(summary(project, workspace)),
        files: content::records(files),
        gate: Some(gate::record(&project.gate(analysis))),
    }
}

pub(super) fn summary(project: &Project, workspace: Workspace) -> pb::WorkspaceSummary {
    pb::WorkspaceSummary {
        id: workspace.id.to_string(),
        organization_id: project.account_id.to_string(),
        project_id: project.id.to_string(),
        name: workspace.name,
        revision: workspace.revision,
        source: workspace.source.into(),
        base_commit_sha: workspace.base_commit_sha,
        dirty: workspace.dirty,
        counts: Some(workspace.counts.0.into()),
        created_at: Some(to_proto(workspace.created_at)),
        updated_at: Some(to_proto(workspace.updated_at)),
    }
}
