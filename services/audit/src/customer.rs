//! The handlers of the routes that show an account its log.

use driftstack_kit::paging::CursorRequest;
use driftstack_kit::{Caller, Error, clock};
use driftstack_proto::google::api::HttpBody;
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::audit_log_service_server::AuditLogService;
use futures_util::StreamExt;
use futures_util::stream::BoxStream;
use tonic::metadata::MetadataValue;
use tonic::{Request, Response, Status};

use crate::entries::{Entries, Filter};
use crate::entry::{self, Entry};
use crate::export::{Export, Exporter};

pub struct Customer {
    pub entries: Entries,
    pub exporter: Exporter,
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
            through_position: None,
        };
        let page = self.entries.list_audit_entries(&caller, &filter, page).await?;
        Ok(Response::new(pb::ListAuditEntriesResponse {
            data: page.items.into_iter().map(Entry::into_proto).collect::<Result<_, _>>()?,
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
        let Export { content_type, file_name, truncated, pieces } =
            self.exporter.export_audit_log(caller, request.get_ref().format()).await?;

        let mut content_type = content_type.to_owned();
        let chunks = pieces.map(move |piece| {
            let content_type = std::mem::take(&mut content_type);
            let chunk = HttpBody { content_type, data: piece?, extensions: Vec::new() };
            Ok(pb::ExportAuditLogResponse { chunk: Some(chunk) })
        });
        let mut response = Response::new(chunks.boxed());
        for (name, value) in [
            ("content-disposition", format!("attachment; filename=\"{file_name}\"")),
            ("x-driftstack-export-truncated", truncated.to_string()),
        ] {
            let value = MetadataValue::try_from(value).map_err(Error::internal)?;
            response.metadata_mut().insert(name, value);
        }
        Ok(response)
    }
}
