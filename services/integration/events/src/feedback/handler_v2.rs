//! `driftstack.v2.FeedbackService`.

use driftstack_api::Caller;
use driftstack_proto::v1::Order;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::feedback_service_server::FeedbackService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::SortedRequest;
use tonic::{Request, Response};

use super::handler::name_of;
use super::store;
use crate::App;

#[tonic::async_trait]
impl FeedbackService for App {
    async fn list_feedback_reports(
        &self,
        request: Request<pb::ListFeedbackReportsRequest>,
    ) -> Answer<pb::ListFeedbackReportsResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let (cursor, descending) = (request.cursor.as_deref(), request.order() == Order::Desc);
        let page =
            SortedRequest::new(request.limit(), cursor, &request.sort, descending, store::SORTS)?;
        let reports = store::list(&caller, name_of(request.kind()), request.status.as_deref());
        let page = reports.sorted(self.pool(), page).await?;
        Ok(Response::new(page_response!(pb::ListFeedbackReportsResponse, page)))
    }
}
