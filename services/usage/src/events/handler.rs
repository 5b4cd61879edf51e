use driftstack_api::{Origin, clock};
use driftstack_proto::admin::v1 as pb;
use driftstack_proto::admin::v1::usage_admin_service_server::UsageAdminService;
use tonic::{Request, Response, Status};

use super::{Events, Report};

#[tonic::async_trait]
impl UsageAdminService for Events {
    async fn record_usage_events(
        &self,
        request: Request<pb::RecordUsageEventsRequest>,
    ) -> Result<Response<pb::RecordUsageEventsResponse>, Status> {
        let origin = Origin::of(&request);
        let reports = request.into_inner().events.into_iter().map(|event| Report {
            quantity: event.quantity(),
            id: event.id,
            account_id: event.account_id,
            meter: event.meter,
            occurred_at: event.occurred_at.map(clock::from_proto),
        });
        Ok(Response::new(self.record_usage_events(&origin, reports.collect()).await?))
    }
}
