//! Metering for the other services and the gateway.

use driftstack_api::clock;
use driftstack_proto::internal::v1 as pb;
use driftstack_proto::internal::v1::metering_service_server::MeteringService;
use tonic::{Request, Response, Status};

use crate::events::{Events, Report};
use crate::totals::Totals;

pub struct Metering {
    pub events: Events,
    pub totals: Totals,
}

#[tonic::async_trait]
impl MeteringService for Metering {
    async fn record_usage(
        &self,
        request: Request<pb::RecordUsageRequest>,
    ) -> Result<Response<pb::RecordUsageResponse>, Status> {
        let reports = request.into_inner().records.into_iter().map(|record| Report {
            id: record.id,
            account_id: record.account_id,
            meter: record.meter,
            quantity: record.quantity,
            occurred_at: record.occurred_at.map(clock::from_proto),
        });
        self.events.record_usage(reports.collect()).await?;
        Ok(Response::new(pb::RecordUsageResponse {}))
    }

    async fn get_overage(
        &self,
        request: Request<pb::GetOverageRequest>,
    ) -> Result<Response<pb::GetOverageResponse>, Status> {
        let over = self.totals.get_overage(&request.get_ref().accounts).await?;
        let account_ids = over.iter().map(ToString::to_string).collect();
        Ok(Response::new(pb::GetOverageResponse { account_ids }))
    }
}
