//! The handlers of the staff routes.

use std::sync::Arc;

use driftstack_api::id::AccountId;
use driftstack_api::{Clock, Origin};
use driftstack_proto::admin::v1 as pb;
use driftstack_proto::admin::v1::audit_admin_service_server::AuditAdminService;
use tonic::{Request, Response, Status};

use crate::append::{self, Appender};
use crate::verify::{Bookmark, Verifier};

pub struct Admin {
    pub appender: Appender,
    pub verifier: Arc<Verifier>,
    pub clock: Clock,
}

#[tonic::async_trait]
impl AuditAdminService for Admin {
    async fn record_audit_entries(
        &self,
        request: Request<pb::RecordAuditEntriesRequest>,
    ) -> Result<Response<pb::RecordAuditEntriesResponse>, Status> {
        let (origin, now) = (Origin::of(&request), self.clock.now());
        let entries = request.into_inner().entries.into_iter().enumerate().map(|(index, new)| {
            append::from_operator(new, now).map_err(|error| error.within("entries", index))
        });
        let entries = entries.collect::<Result<Vec<_>, _>>()?;
        Ok(Response::new(self.appender.record_audit_entries(&origin, &entries).await?))
    }

    async fn verify_audit_log(
        &self,
        request: Request<pb::VerifyAuditLogRequest>,
    ) -> Result<Response<pb::VerifyAuditLogResponse>, Status> {
        let pb::VerifyAuditLogRequest { account_id, cursor } = request.into_inner();
        let only = account_id.map(|id| AccountId::parse_field("account_id", &id)).transpose()?;
        let bookmark = cursor.as_deref().map(Bookmark::decode).transpose()?;
        Ok(Response::new(self.verifier.verify_audit_log(only, bookmark).await?))
    }
}
