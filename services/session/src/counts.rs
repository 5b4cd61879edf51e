//! `driftstack.internal.v1.SessionCountService`.

use driftstack_api::id::AccountId;
use driftstack_proto::internal::v1 as pb;
use driftstack_proto::internal::v1::session_count_service_server::SessionCountService;
use driftstack_server::Answer;
use tonic::{Request, Response};

use crate::{App, profiles, sessions};

#[tonic::async_trait]
impl SessionCountService for App {
    async fn get_counts(
        &self,
        request: Request<pb::GetCountsRequest>,
    ) -> Answer<pb::GetCountsResponse> {
        let account = AccountId::parse_field("account_id", &request.get_ref().account_id)?;
        Ok(Response::new(pb::GetCountsResponse {
            live_sessions: sessions::store::count_live(self.pool(), account).await?,
            profiles: profiles::store::count(self.pool(), account).await?,
        }))
    }
}
