//! `driftstack.v2.IdentityProviderService`.

use driftstack_api::Caller;
use driftstack_proto::v1::Order;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::identity_provider_service_server::IdentityProviderService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::SortedRequest;
use tonic::{Request, Response};

use super::handler::show;
use super::store;
use crate::App;

#[tonic::async_trait]
impl IdentityProviderService for App {
    async fn list_identity_providers(
        &self,
        request: Request<pb::ListIdentityProvidersRequest>,
    ) -> Answer<pb::ListIdentityProvidersResponse> {
        let (caller, query) = (Caller::of(&request)?, request.get_ref());
        let (limit, cursor, descending) =
            (query.limit(), query.cursor.as_deref(), query.order() != Order::Asc);
        let page = SortedRequest::new(limit, cursor, &query.sort, descending, &store::SORTS)?;
        let providers = store::list(&caller).sorted(self.pool(), page).await?;
        let providers = providers.map(|provider| show(self, provider));
        Ok(Response::new(page_response!(pb::ListIdentityProvidersResponse, providers)))
    }
}
