//! `driftstack.v2.ProfileService`.

use driftstack_api::Caller;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::profile_service_server::ProfileService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::CursorRequest;
use tonic::{Request, Response};

use super::store;
use crate::App;

#[tonic::async_trait]
impl ProfileService for App {
    async fn list_profiles(
        &self,
        request: Request<pb::ListProfilesRequest>,
    ) -> Answer<pb::ListProfilesResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let page = CursorRequest::new(request.limit(), request.cursor.as_deref())?;
        let page = store::list(&caller).newest(self.pool(), page).await?;
        Ok(Response::new(page_response!(pb::ListProfilesResponse, page)))
    }
}
