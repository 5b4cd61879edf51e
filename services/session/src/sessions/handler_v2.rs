//! `driftstack.v2.SessionService`.

use driftstack_api::Caller;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::session_service_server::SessionService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::CursorRequest;
use tonic::{Request, Response};

use super::store;
use crate::App;

#[tonic::async_trait]
impl SessionService for App {
    async fn list_sessions(
        &self,
        request: Request<pb::ListSessionsRequest>,
    ) -> Answer<pb::ListSessionsResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let page = CursorRequest::new(request.limit(), request.cursor.as_deref())?;
        let page = store::list(&caller).newest(self.pool(), page).await?;
        Ok(Response::new(page_response!(pb::ListSessionsResponse, page)))
    }
}
