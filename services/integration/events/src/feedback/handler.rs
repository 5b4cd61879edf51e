//! `driftstack.v1.FeedbackService`.

use driftstack_api::clock::to_proto;
use driftstack_api::{Caller, Error};
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::feedback_service_server::FeedbackService;
use driftstack_server::Answer;
use driftstack_store::paging::OffsetRequest;
use tonic::{Request, Response};

use super::{Attachment, NewReport, Report, rules, store};
use crate::App;

const KINDS: [(&str, pb::FeedbackKind); 4] = [
    ("bug", pb::FeedbackKind::Bug),
    ("feature_request", pb::FeedbackKind::FeatureRequest),
    ("improvement", pb::FeedbackKind::Improvement),
    ("question", pb::FeedbackKind::Question),
];

#[tonic::async_trait]
impl FeedbackService for App {
    async fn create_feedback_report(
        &self,
        request: Request<pb::CreateFeedbackReportRequest>,
    ) -> Answer<pb::CreateFeedbackReportResponse> {
        let caller = Caller::of(&request)?;
        let request = request.into_inner();
        let new = NewReport {
            kind: name_of(request.kind()).ok_or_else(|| Error::invalid("kind", "is required"))?,
            title: request.title,
            description: request.description,
            attachments: (request.attachments.into_iter())
                .map(|pb::FeedbackAttachment { name, url }| Attachment { name, url })
                .collect(),
        };
        let mut change = self.database.change(caller.origin()).await?;
        let report = rules::create_feedback_report(&mut change, &caller, new).await?;
        let response = pb::CreateFeedbackReportResponse { report: Some(report.into()) };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn list_feedback_reports(
        &self,
        request: Request<pb::ListFeedbackReportsRequest>,
    ) -> Answer<pb::ListFeedbackReportsResponse> {
        let caller = Caller::of(&request)?;
        let request = request.into_inner();
        let (limit, offset, descending) =
            (request.limit(), request.offset, request.order() == pb::Order::Desc);
        let page = OffsetRequest::new(limit, offset, &request.sort, descending, store::SORTS)?;
        let (kind, status) = (name_of(request.kind()), request.status.as_deref());
        let (reports, total) =
            store::list(&caller, kind, status).by_offset(self.pool(), page).await?;
        let items = reports.into_iter().map(Into::into).collect();
        Ok(Response::new(pb::ListFeedbackReportsResponse { items, total, limit, offset }))
    }
}

pub(super) fn name_of(kind: pb::FeedbackKind) -> Option<&'static str> {
    KINDS.iter().find(|pair| pair.1 == kind).map(|pair| pair.0)
}

impl From<Report> for pb::FeedbackReport {
    fn from(report: Report) -> Self {
        let kind = KINDS.iter().find(|pair| pair.0 == report.kind).map(|pair| pair.1);
        Self {
            id: report.id.to_string(),
            organization_id: report.account_id.to_string(),
            kind: kind.unwrap_or_default().into(),
            title: report.title,
            description: report.description,
            attachments: (report.attachments.0.into_iter())
                .map(|Attachment { name, url }| pb::FeedbackAttachment { name, url })
                .collect(),
            status: report.status,
            created_by: report.created_by.map(|account| account.to_string()),
            created_at: Some(to_proto(report.created_at)),
            updated_at: Some(to_proto(report.updated_at)),
        }
    }
}
