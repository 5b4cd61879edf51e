//! `driftstack.v2.ApiKeyService`.

use driftstack_api::Caller;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::api_key_service_server::ApiKeyService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::CursorRequest;
use tonic::{Request, Response};

use super::store;
use crate::App;

#[tonic::async_trait]
impl ApiKeyService for App {
    async fn list_api_keys(
        &self,
        request: Request<pb::ListApiKeysRequest>,
    ) -> Answer<pb::ListApiKeysResponse> {
        let (caller, query) = (Caller::of(&request)?, request.get_ref());
        let page = CursorRequest::new(query.limit(), query.cursor.as_deref())?;
        let keys = store::list(&caller).newest(self.pool(), page).await?;
        Ok(Response::new(page_response!(pb::ListApiKeysResponse, keys)))
    }
}
