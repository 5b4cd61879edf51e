//! `driftstack.v1.GitSyncService`.

use driftstack_api::audit::AuditEntry;
use driftstack_api::{AuditAction, Caller, Result};
use driftstack_connections::connections::ConnectionId;
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::git_sync_service_server::GitSyncService;
use driftstack_providers::providers::names::check_branch;
use driftstack_server::Answer;
use serde_json::json;
use tonic::{Request, Response};

use super::{Link, Snapshot, asked_branch, discovery, export};
use crate::App;
use crate::projects::content;
use crate::projects::content::{Counts, Files, Kind, Layout, gate, paths};

#[tonic::async_trait]
impl GitSyncService for App {
    async fn discover_repository(
        &self,
        request: Request<pb::DiscoverRepositoryRequest>,
    ) -> Answer<pb::DiscoverRepositoryResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let link = link(self, &caller, &request.integration_id).await?;
        let branch = asked_branch(request.branch)?;
        let repository = link.open(self, &request.repository).await?;
        let branch = repository.branch_or_default(branch).await?;
        let head = repository.fetch(&branch).await?;
        let snapshot = Snapshot::scan(&repository, &head, |_| true).await?;
        let folders = Kind::ALL.map(|kind| discovery::suggest(&snapshot, kind));
        let (found, _) =
            discovery::describe((&request.repository, &branch), &snapshot, folders).await?;
        Ok(Response::new(pb::DiscoverRepositoryResponse { discovery: Some(found) }))
    }

    async fn sync_import(
        &self,
        request: Request<pb::SyncImportRequest>,
    ) -> Answer<pb::SyncImportResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let link = link(self, &caller, &request.integration_id).await?;
        let branch = asked_branch(request.branch)?;
        let folder = |field, text: Option<String>| text.map(|text| paths::folder(field, &text));
        let rules = folder("rules_path", request.rules_path).transpose()?;
        let decoders = folder("decoders_path", request.decoders_path).transpose()?;

        let repository = link.open(self, &request.repository).await?;
        let head = repository.fetch(&repository.branch_or_default(branch).await?).await?;
        let may_hold = |path: &str| {
            [&rules, &decoders]
                .iter()
                .any(|folder| path.starts_with(folder.as_deref().unwrap_or("")))
        };
        let snapshot = Snapshot::scan(&repository, &head, may_hold).await?;
        let names_folders = rules.is_some() || decoders.is_some();
        let suggested = |kind| discovery::suggest(&snapshot, kind).unwrap_or_default();
        let layout = Layout {
            rules_path: rules.unwrap_or_else(|| suggested(Kind::Rules)),
            decoders_path: decoders.unwrap_or_else(|| suggested(Kind::Decoders)),
            recursive: true,
        };
        let snapshot = snapshot.confined_to(&layout);
        let files = snapshot.files(&layout);
        if names_folders && files.is_empty() && snapshot.skipped.is_empty() {
            let detail =
                "No XML file is under `rules_path` or `decoders_path`. Letter case counts.";
            return Err(driftstack_providers::providers::unprocessable(detail).into());
        }
        let analysis = gate::analyze(&files).await?;
        Ok(Response::new(pb::SyncImportResponse {
            commit_sha: head,
            files: content::records(&files),
            rules_xml: joined(&files, Kind::Rules),
            decoders_xml: joined(&files, Kind::Decoders),
            counts: Some(Counts::from(analysis.counts).into()),
            diagnostics: gate::diagnostics(analysis.diagnostics()),
            skipped: snapshot.skipped(),
        }))
    }

    async fn sync_export(
        &self,
        request: Request<pb::SyncExportRequest>,
    ) -> Answer<pb::SyncExportResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let link = link(self, &caller, &request.integration_id).await?;
        check_branch("branch", &request.branch)?;
        let (tree, analysis) = export::read(&request).await?;
        let repository = link.open(self, &request.repository).await?;
        let message = &request.commit_message;
        let done = export::commit(self, &repository, &request.branch, &tree, message).await?;

        let mut change = self.database.change(caller.origin()).await?;
        let entry =
            AuditEntry::new(caller.account(), AuditAction::IntegrationExported).target(link.id);
        change.audit(entry.payload(json!({
            "repository": request.repository,
            "branch": request.branch,
            "commit_sha": done.commit,
            "changed": done.changed,
        })));
        let response = pb::SyncExportResponse {
            commit_sha: done.commit,
            changed: done.changed,
            diff_summary: Some(done.summary.into()),
            diagnostics: gate::diagnostics(analysis.diagnostics()),
        };
        Ok(Response::new(change.commit_answer(response).await?))
    }
}

async fn link(app: &App, caller: &Caller, integration_id: &str) -> Result<Link> {
    Link::new(app, caller.account(), ConnectionId::parse(integration_id)?).await
}

/// The files of one kind in load order, each starting on a line of its own.
fn joined(files: &Files, kind: Kind) -> String {
    let mut ordered: Vec<_> = files.iter().filter(|(name, _)| name.kind == kind).collect();
    ordered.sort_by(|(a, _), (b, _)| driftstack_wazuh::load_order(&a.path, &b.path));
    let mut xml = String::new();
    for (_, text) in ordered {
        if !xml.is_empty() && !xml.ends_with('\n') {
            xml.push('\n');
        }
        xml.push_str(&text.content);
    }
    xml
}
