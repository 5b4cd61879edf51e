//! `driftstack.v1.GitBindingService`.

use driftstack_api::clock::to_proto;
use driftstack_api::mask::UpdateMask;
use driftstack_api::{Caller, Result};
use driftstack_connections::connections::ConnectionId;
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::git_binding_service_server::GitBindingService;
use driftstack_providers::providers::names::check_branch;
use driftstack_server::Answer;
use driftstack_store::paging::OffsetRequest;
use tonic::{Request, Response};

use super::rules::{self, Edit, Wish};
use super::validate::{Findings, validate_binding};
use super::{Binding, BindingId, Strategy, store};
use crate::App;
use crate::projects::ProjectId;
use crate::projects::content::{Layout, Location, paths};
use crate::sync::Link;

/// Creating and validating have a message each, with the same fields.
macro_rules! wish {
    ($request:ident) => {{
        check_branch("branch", &$request.branch)?;
        let layout = Layout {
            rules_path: paths::folder("rules_path", $request.rules_path())?,
            decoders_path: paths::folder("decoders_path", $request.decoders_path())?,
            recursive: $request.recursive(),
        };
        Wish {
            strategy: Strategy::from_proto($request.publish_strategy()),
            location: Location { repository: $request.repository, branch: $request.branch, layout },
            interval_minutes: $request.scheduled_sync_interval_minutes,
            sync_on_webhook: $request.sync_on_webhook,
        }
    }};
}

#[tonic::async_trait]
impl GitBindingService for App {
    async fn create_git_binding(
        &self,
        request: Request<pb::CreateGitBindingRequest>,
    ) -> Answer<pb::CreateGitBindingResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let project = ProjectId::parse_field("project_id", &request.project_id)?;
        let connection = ConnectionId::parse_field("integration_id", &request.integration_id)?;
        let wish = wish!(request);
        let link = Link::new(self, caller.account(), connection).await?;
        let terms = wish.on(&link)?;
        terms.require_within(&link.host)?;
        let mut change = self.database.change(caller.origin()).await?;
        let binding = rules::create_binding(&mut change, &caller, project, &terms).await?;
        let response = pb::CreateGitBindingResponse { binding: Some(binding.into()) };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn list_git_bindings(
        &self,
        request: Request<pb::ListGitBindingsRequest>,
    ) -> Answer<pb::ListGitBindingsResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let (limit, offset, descending) =
            (request.limit(), request.offset, request.order() == pb::Order::Desc);
        let page = OffsetRequest::new(limit, offset, &request.sort, descending, store::SORTS)?;
        let connection = connection(request.integration_id)?;
        let bindings = store::list(&caller, project(request.project_id)?, connection);
        let (items, total) = bindings.by_offset(self.pool(), page).await?;
        let items = items.into_iter().map(Into::into).collect();
        Ok(Response::new(pb::ListGitBindingsResponse { items, total, limit, offset }))
    }

    async fn validate_git_binding(
        &self,
        request: Request<pb::ValidateGitBindingRequest>,
    ) -> Answer<pb::ValidateGitBindingResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let wish = wish!(request);
        let ids = (request.project_id.as_str(), request.integration_id.as_str());
        let Findings { errors, warnings } = validate_binding(self, &caller, ids, wish).await?;
        let valid = errors.is_empty();
        Ok(Response::new(pb::ValidateGitBindingResponse { valid, warnings, errors }))
    }

    async fn update_git_binding(
        &self,
        request: Request<pb::UpdateGitBindingRequest>,
    ) -> Answer<pb::UpdateGitBindingResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let id = BindingId::parse(&request.binding_id)?;
        let binding = rules::update_binding(self, &caller, id, edit(request)?).await?;
        Ok(Response::new(pb::UpdateGitBindingResponse { binding: Some(binding.into()) }))
    }

    async fn delete_git_binding(
        &self,
        request: Request<pb::DeleteGitBindingRequest>,
    ) -> Answer<pb::DeleteGitBindingResponse> {
        let id = BindingId::parse(&request.get_ref().binding_id)?;
        rules::delete_binding(self, &Caller::of(&request)?, id).await?;
        Ok(Response::new(pb::DeleteGitBindingResponse {}))
    }
}

pub(super) fn project(id: Option<String>) -> Result<Option<ProjectId>> {
    id.map(|id| ProjectId::parse_field("project_id", &id)).transpose()
}

pub(super) fn connection(id: Option<String>) -> Result<Option<ConnectionId>> {
    id.map(|id| ConnectionId::parse_field("integration_id", &id)).transpose()
}

fn edit(request: pb::UpdateGitBindingRequest) -> Result<Edit> {
    const INTERVAL: &str = "scheduled_sync_interval_minutes";
    const FIELDS: [&str; 9] = [
        "integration_id",
        "repository",
        "branch",
        "rules_path",
        "decoders_path",
        "recursive",
        "publish_strategy",
        INTERVAL,
        "sync_on_webhook",
    ];
    let strategy = Strategy::from_proto(request.publish_strategy());
    let mask = UpdateMask::new(request.update_mask, &FIELDS)?;
    let folder = |field, text: Option<String>| {
        mask.pick_set(field, text)?.map(|text| paths::folder(field, &text)).transpose()
    };
    let branch = mask.pick_set("branch", request.branch)?;
    branch.as_deref().map_or(Ok(()), |branch| check_branch("branch", branch))?;
    Ok(Edit {
        connection: connection(mask.pick_set("integration_id", request.integration_id)?)?,
        repository: mask.pick_set("repository", request.repository)?,
        branch,
        rules_path: folder("rules_path", request.rules_path)?,
        decoders_path: folder("decoders_path", request.decoders_path)?,
        recursive: mask.pick_set("recursive", request.recursive)?,
        strategy: mask.pick_set("publish_strategy", strategy)?,
        interval_minutes: mask.pick_set(INTERVAL, request.scheduled_sync_interval_minutes)?,
        sync_on_webhook: mask.pick_set("sync_on_webhook", request.sync_on_webhook)?,
    })
}

impl From<Binding> for pb::GitBinding {
    fn from(binding: Binding) -> Self {
        let terms = binding.terms;
        let Location { repository, branch, layout } = terms.location;
        Self {
            id: binding.id.to_string(),
            organization_id: binding.account_id.to_string(),
            project_id: binding.project_id.to_string(),
            integration_id: terms.connection_id.map(|id| id.to_string()),
            repository,
            branch,
            rules_path: layout.rules_path,
            decoders_path: layout.decoders_path,
            recursive: layout.recursive,
            publish_strategy: terms.strategy.into(),
            scheduled_sync_interval_minutes: terms.interval_minutes,
            sync_on_webhook: terms.sync_on_webhook,
            status: i32::from(match terms.connection_id {
                Some(_) => pb::GitBindingStatus::Active,
                None => pb::GitBindingStatus::Orphaned,
            }),
            last_synced_commit_sha: binding.last_synced_commit_sha,
            last_synced_at: binding.last_synced_at.map(to_proto),
            next_sync_at: terms.connection_id.and(binding.next_sync_at).map(to_proto),
            last_error: binding.last_error.map(|failure| failure.0.into()),
            counts: binding.counts.map(|counts| counts.0.into()),
            created_at: Some(to_proto(binding.created_at)),
            updated_at: Some(to_proto(binding.updated_at)),
        }
    }
}
