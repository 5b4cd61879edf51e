//! `driftstack.v2.SsoService`.

use driftstack_proto::v2 as pb;
use driftstack_proto::v2::sso_service_server::SsoService;
use driftstack_server::Answer;
use tonic::Request;

use super::handler::finish;
use super::rules::Callback;
use crate::App;

#[tonic::async_trait]
impl SsoService for App {
    async fn finish_provider_sso(
        &self,
        request: Request<pb::FinishProviderSsoRequest>,
    ) -> Answer<pb::FinishProviderSsoResponse> {
        let pb::FinishProviderSsoRequest { provider_id, state, code, iss, error } =
            request.get_ref();
        let (issuer, error) = (iss.as_deref(), error.as_deref());
        let callback = Callback { provider: Some(provider_id), state, code, issuer, error };
        let response = finish(self, &request, callback).await?;
        Ok(response.map(|session| pb::FinishProviderSsoResponse { session }))
    }
}
