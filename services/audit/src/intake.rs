//! The handler that takes entries from the other services and the gateway.

use driftstack_api::Origin;
use driftstack_proto::internal::v1 as pb;
use driftstack_proto::internal::v1::audit_intake_service_server::AuditIntakeService;
use tonic::{Request, Response, Status};

use crate::append::{self, Appender};

pub struct Intake {
    pub appender: Appender,
}

#[tonic::async_trait]
impl AuditIntakeService for Intake {
    async fn append_entries(
        &self,
        request: Request<pb::AppendEntriesRequest>,
    ) -> Result<Response<pb::AppendEntriesResponse>, Status> {
        let origin = Origin::of(&request);
        let entries =
            request.into_inner().records.into_iter().enumerate().map(|(index, record)| {
                append::from_service(record).map_err(|error| error.within("records", index))
            });
        let entries = entries.collect::<Result<Vec<_>, _>>()?;
        self.appender.append_entries(&origin, &entries).await?;
        Ok(Response::new(pb::AppendEntriesResponse {}))
    }
}
