//! `driftstack.v2.AuditLogService`, which also shows an account its chain.

use driftstack_api::id::AccountId;
use driftstack_api::when::When;
use driftstack_api::{Caller, Error, Result};
use driftstack_proto::admin::v1::{AuditFault, AuditFaultKind};
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::audit_log_service_server::AuditLogService;
use driftstack_store::paging::CursorRequest;
use futures_util::StreamExt;
use futures_util::stream::{self, BoxStream};
use tonic::{Request, Response, Status};

use crate::chain::Link;
use crate::customer::Customer;
use crate::entries::Filter;
use crate::entry::{self, Stored};
use crate::verify::{Finding, Outcome};

#[tonic::async_trait]
impl AuditLogService for Customer {
    async fn list_audit_entries(
        &self,
        request: Request<pb::ListAuditEntriesRequest>,
    ) -> Result<Response<pb::ListAuditEntriesResponse>, Status> {
        let caller = Caller::of(&request)?;
        let query = request.into_inner();
        let page = CursorRequest::new(query.limit(), query.cursor.as_deref())?;
        if let Some(actor) = &query.actor_account_id {
            AccountId::parse_field("actor_account_id", actor)?;
        }
        let filter = Filter {
            actor_type: entry::actor_type_name(query.actor_type()),
            actor_account_id: query.actor_account_id,
            actor_key_id: query.actor_key_id,
            action: query.action,
            target_resource_id: query.target_resource_id,
            ..between(query.from.as_deref(), query.to.as_deref())?
        };
        let page = self.entries.list_audit_entries(&caller, &filter, page).await?;
        Ok(Response::new(pb::ListAuditEntriesResponse {
            items: page.items.into_iter().map(Stored::into_proto).collect::<Result<_>>()?,
            has_more: page.next_cursor.is_some(),
            next_cursor: page.next_cursor,
        }))
    }

    type ExportAuditLogStream = BoxStream<'static, Result<pb::ExportAuditLogResponse, Status>>;

    async fn export_audit_log(
        &self,
        request: Request<pb::ExportAuditLogRequest>,
    ) -> Result<Response<Self::ExportAuditLogStream>, Status> {
        let (caller, query) = (Caller::of(&request)?, request.get_ref());
        let filter = between(query.from.as_deref(), query.to.as_deref())?;
        let export = self
            .exporter
            .export_whole(caller, query.format(), filter, query.after_sequence)
            .await?;
        Ok(export.into_response(|chunk| pb::ExportAuditLogResponse { chunk: Some(chunk) })?)
    }

    async fn verify_audit_log(
        &self,
        request: Request<pb::VerifyAuditLogRequest>,
    ) -> Result<Response<pb::VerifyAuditLogResponse>, Status> {
        let (caller, query) = (Caller::of(&request)?, request.get_ref());
        let (earlier, cursor) = (earlier_head(query)?, query.cursor.as_deref());
        Ok(Response::new(self.verifier.verify_own_chain(&caller, earlier, cursor).await?.into()))
    }

    type StreamAuditEntriesStream =
        BoxStream<'static, Result<pb::StreamAuditEntriesResponse, Status>>;

    async fn stream_audit_entries(
        &self,
        request: Request<pb::StreamAuditEntriesRequest>,
    ) -> Result<Response<Self::StreamAuditEntriesStream>, Status> {
        let (caller, after) = (Caller::of(&request)?, request.get_ref().after_sequence);
        let (sequence, entries) = self.tails.stream_audit_entries(caller, after).await?;
        let start = pb::StreamAuditEntriesResponse { sequence, entry: None };
        let steps = entries.map(|stored| {
            let entry = stored?.into_proto()?;
            Ok(pb::StreamAuditEntriesResponse { sequence: entry.sequence, entry: Some(entry) })
        });
        Ok(Response::new(stream::iter([Ok(start)]).chain(steps).boxed()))
    }
}

fn between(from: Option<&str>, to: Option<&str>) -> Result<Filter> {
    let from = When::of_field("from", from)?.map(|from| from.start);
    Ok(Filter { from, to: When::of_field("to", to)?.map(When::last), ..Filter::default() })
}

fn earlier_head(query: &pb::VerifyAuditLogRequest) -> Result<Option<Link>> {
    match (query.earlier_sequence, &query.earlier_hash) {
        (None, None) => Ok(None),
        (Some(_), None) => {
            Err(Error::invalid("earlier_hash", "is required with `earlier_sequence`"))
        }
        (None, Some(_)) => {
            Err(Error::invalid("earlier_sequence", "is required with `earlier_hash`"))
        }
        (Some(sequence), Some(hash)) => Link::from_hash(sequence, hash)
            .map(Some)
            .ok_or_else(|| Error::invalid("earlier_hash", "must be hexadecimal")),
    }
}

impl From<Finding> for pb::VerifyAuditLogResponse {
    fn from(Finding { sound, outcome }: Finding) -> Self {
        let mut response = Self { verified_entries: sound.position, ..Self::default() };
        match outcome {
            Outcome::Intact => {
                response.set_status(pb::ChainStatus::Intact);
                let head = pb::ChainHead { sequence: sound.position, hash: sound.hash() };
                response.head = Some(head).filter(|head| head.sequence > 0);
            }
            Outcome::Broken(fault) => {
                response.set_status(pb::ChainStatus::Broken);
                response.fault = Some(chain_fault(fault));
            }
            Outcome::Incomplete { cursor } => {
                response.set_status(pb::ChainStatus::Incomplete);
                response.next_cursor = Some(cursor);
            }
        }
        response
    }
}

fn chain_fault(fault: AuditFault) -> pb::ChainFault {
    let kind = match fault.kind() {
        AuditFaultKind::Missing => pb::ChainFaultKind::Missing,
        AuditFaultKind::Edited | AuditFaultKind::Unspecified => pb::ChainFaultKind::Edited,
    };
    let AuditFault { position, entry_id, detail, .. } = fault;
    pb::ChainFault { sequence: position, entry_id, kind: kind.into(), detail }
}
