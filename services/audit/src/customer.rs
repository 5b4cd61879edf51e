//! `driftstack.v1.AuditLogService`, which shows an account its log.

use std::sync::Arc;

use driftstack_api::{Caller, clock};
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::audit_log_service_server::AuditLogService;
use driftstack_store::paging::CursorRequest;
use futures_util::stream::BoxStream;
use tonic::metadata::MetadataValue;
use tonic::{Request, Response, Status};

use crate::entries::{Entries, Filter};
use crate::entry;
use crate::export::Exporter;
use crate::tail::Tails;
use crate::verify::Verifier;

pub struct Customer {
    pub entries: Entries,
    pub exporter: Exporter,
    pub verifier: Arc<Verifier>,
    pub tails: Arc<Tails>,
}

#[tonic::async_trait]
impl AuditLogService for Customer {
    async fn list_audit_entries(
        &self,
        request: Request<pb::ListAuditEntriesRequest>,
    ) -> Result<Response<pb::ListAuditEntriesResponse>, Status> {
        let caller = Caller::of(&request)?;
        let request = request.into_inner();
        let page = CursorRequest::new(request.limit(), request.cursor.as_deref())?;
        let filter = Filter {
            actor_type: entry::actor_type_name(request.actor_type()),
            action: request.action,
            target_resource_id: request.target_resource_id,
            from: request.from.map(clock::from_proto),
            to: request.to.map(clock::from_proto),
            ..Filter::default()
        };
        let page = self.entries.list_audit_entries(&caller, &filter, page).await?;
        Ok(Response::new(pb::ListAuditEntriesResponse {
            data: page
                .items
                .into_iter()
                .map(|it| it.entry.into_proto())
                .collect::<Result<_, _>>()?,
            has_more: page.next_cursor.is_some(),
            next_cursor: page.next_cursor,
        }))
    }

    type ExportAuditLogStream = BoxStream<'static, Result<pb::ExportAuditLogResponse, Status>>;

    async fn export_audit_log(
        &self,
        request: Request<pb::ExportAuditLogRequest>,
    ) -> Result<Response<Self::ExportAuditLogStream>, Status> {
        let caller = Caller::of(&request)?;
        let (export, truncated) =
            self.exporter.export_newest(caller, request.get_ref().format()).await?;
        let mut response =
            export.into_response(|chunk| pb::ExportAuditLogResponse { chunk: Some(chunk) })?;
        let truncated = MetadataValue::from_static(if truncated { "true" } else { "false" });
        response.metadata_mut().insert("x-driftstack-export-truncated", truncated);
        Ok(response)
    }
}
