//! `driftstack.internal.v1.EventIntakeService` and `driftstack.admin.v1.EventAdminService`.

use driftstack_api::Origin;
use driftstack_api::id::AccountId;
use driftstack_proto::admin::v1::event_admin_service_server::EventAdminService;
use driftstack_proto::admin::v1::{RecordEventsRequest, RecordEventsResponse};
use driftstack_proto::internal::v1::event_intake_service_server::EventIntakeService;
use driftstack_proto::internal::v1::{
    PublishEventsRequest, PublishEventsResponse, ReportDeparturesRequest, ReportDeparturesResponse,
};
use driftstack_server::Answer;
use tonic::{Request, Response};

use super::rules;
use crate::{App, departures};

#[tonic::async_trait]
impl EventIntakeService for App {
    async fn publish_events(
        &self,
        request: Request<PublishEventsRequest>,
    ) -> Answer<PublishEventsResponse> {
        let origin = Origin::of(&request);
        let events = rules::from_service(request.into_inner().records)?;
        let mut change = self.database.change(&origin).await?;
        rules::publish(&mut change, &events).await?;
        change.commit().await?;
        Ok(Response::new(PublishEventsResponse {}))
    }

    async fn report_departures(
        &self,
        request: Request<ReportDeparturesRequest>,
    ) -> Answer<ReportDeparturesResponse> {
        for record in request.into_inner().records {
            let account = AccountId::parse_field("account_id", &record.account_id)?;
            let person = AccountId::parse_field("person_id", &record.person_id)?;
            departures::report(self, account, person).await?;
        }
        Ok(Response::new(ReportDeparturesResponse {}))
    }
}

#[tonic::async_trait]
impl EventAdminService for App {
    async fn record_events(
        &self,
        request: Request<RecordEventsRequest>,
    ) -> Answer<RecordEventsResponse> {
        let origin = Origin::of(&request);
        let events = rules::from_operator(self, request.into_inner().events).await?;
        let mut change = self.database.change(&origin).await?;
        let accepted = rules::publish(&mut change, &events).await?;
        let response = RecordEventsResponse {
            accepted: accepted as i32,
            duplicates: (events.len() - accepted) as i32,
        };
        Ok(Response::new(change.commit_answer(response).await?))
    }
}
