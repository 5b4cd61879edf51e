//! `driftstack.v2.AccountService`.

use driftstack_api::Caller;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::account_service_server::AccountService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::CursorRequest;
use tonic::{Request, Response};

use super::handler::web_session;
use crate::{App, web_sessions};

#[tonic::async_trait]
impl AccountService for App {
    async fn list_web_sessions(
        &self,
        request: Request<pb::ListWebSessionsRequest>,
    ) -> Answer<pb::ListWebSessionsResponse> {
        let (caller, query) = (Caller::of(&request)?, request.get_ref());
        let page = CursorRequest::new(query.limit(), query.cursor.as_deref())?;
        let live = web_sessions::store::list_live(&caller, self.now());
        let sessions = live.newest(self.pool(), page).await?.map(|it| web_session(&caller, it));
        Ok(Response::new(page_response!(pb::ListWebSessionsResponse, sessions)))
    }
}
