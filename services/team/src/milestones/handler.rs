//! `driftstack.internal.v1.MilestoneService`.

use driftstack_api::Error;
use driftstack_api::id::AccountId;
use driftstack_proto::internal::v1 as pb;
use driftstack_proto::internal::v1::milestone_service_server::MilestoneService;
use driftstack_server::Answer;
use tonic::{Request, Response};

use super::rules;
use crate::App;
use crate::mail::Letter;

#[tonic::async_trait]
impl MilestoneService for App {
    async fn report_milestones(
        &self,
        request: Request<pb::ReportMilestonesRequest>,
    ) -> Answer<pb::ReportMilestonesResponse> {
        for record in request.into_inner().records {
            let account = AccountId::parse_field("account_id", &record.account_id)?;
            let letter = match record.milestone() {
                pb::Milestone::SessionCompleted => Letter::first_session_completed(&self.settings),
                pb::Milestone::SessionFailed => Letter::first_session_failed(&record.session_id),
                pb::Milestone::Unspecified => {
                    return Err(Error::invalid("milestone", "is required").into());
                }
            };
            rules::report_milestone(self, account, record.milestone().as_str_name(), letter)
                .await?;
        }
        Ok(Response::new(pb::ReportMilestonesResponse {}))
    }

    async fn report_deprecations(
        &self,
        request: Request<pb::ReportDeprecationsRequest>,
    ) -> Answer<pb::ReportDeprecationsResponse> {
        for record in request.into_inner().records {
            let account = AccountId::parse_field("account_id", &record.account_id)?;
            let deprecation = record.deprecation.unwrap_or_default();
            let letter = Letter::deprecation(&deprecation, record.route.as_deref());
            rules::report_milestone(self, account, &deprecation.id, letter).await?;
        }
        Ok(Response::new(pb::ReportDeprecationsResponse {}))
    }

    async fn report_notices(
        &self,
        request: Request<pb::ReportNoticesRequest>,
    ) -> Answer<pb::ReportNoticesResponse> {
        for record in request.into_inner().records {
            let account = AccountId::parse_field("account_id", &record.account_id)?;
            let letter = match record.notice() {
                pb::Notice::EndpointFailing => Letter::endpoint_failing,
                pb::Notice::EndpointSwitchedOff => Letter::endpoint_switched_off,
                pb::Notice::EndpointPaused => Letter::endpoint_paused,
                pb::Notice::ConnectionPaused => Letter::connection_paused,
                pb::Notice::Unspecified => {
                    return Err(Error::invalid("notice", "is required").into());
                }
            };
            let letter = letter(&self.settings, &record.destination_id);
            rules::report_notice(self, account, &record.id, letter).await?;
        }
        Ok(Response::new(pb::ReportNoticesResponse {}))
    }
}
