//! `driftstack.v1.ApiKeyService`.

use chrono::SubsecRound;
use driftstack_api::Caller;
use driftstack_api::clock::{from_proto, to_proto};
use driftstack_api::id::ApiKeyId;
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::api_key_service_server::ApiKeyService;
use driftstack_server::Answer;
use tonic::{Request, Response};

use super::rules::{self, Minted};
use super::{ApiKey, store};
use crate::App;
use crate::change::AccountChange;

#[tonic::async_trait]
impl ApiKeyService for App {
    async fn create_api_key(
        &self,
        request: Request<pb::CreateApiKeyRequest>,
    ) -> Answer<pb::CreateApiKeyResponse> {
        let caller = Caller::of(&request)?;
        let pb::CreateApiKeyRequest { name, scopes, expires_at } = request.into_inner();
        let expires_at = expires_at.map(|time| from_proto(time).trunc_subsecs(3));
        let mut change = AccountChange::of(self, &caller).await?;
        let Minted { key, plaintext } =
            rules::create_api_key(&mut change, &caller, name, scopes, expires_at).await?;
        let response =
            pb::CreateApiKeyResponse { key: Some(key.into()), plaintext: plaintext.reveal() };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn list_api_keys(
        &self,
        request: Request<pb::ListApiKeysRequest>,
    ) -> Answer<pb::ListApiKeysResponse> {
        let keys = store::list(&Caller::of(&request)?).all(self.pool()).await?;
        let data = keys.into_iter().map(Into::into).collect();
        Ok(Response::new(pb::ListApiKeysResponse { data }))
    }

    async fn revoke_api_key(
        &self,
        request: Request<pb::RevokeApiKeyRequest>,
    ) -> Answer<pb::RevokeApiKeyResponse> {
        let id = ApiKeyId::parse(&request.get_ref().id)?;
        rules::revoke_api_key(self, &Caller::of(&request)?, id).await?;
        Ok(Response::new(pb::RevokeApiKeyResponse {}))
    }

    async fn rotate_api_key(
        &self,
        request: Request<pb::RotateApiKeyRequest>,
    ) -> Answer<pb::RotateApiKeyResponse> {
        let caller = Caller::of(&request)?;
        let pb::RotateApiKeyRequest { id, name } = request.into_inner();
        let id = ApiKeyId::parse(&id)?;
        let mut change = AccountChange::of(self, &caller).await?.revoking().await?;
        let (minted, grace_ends_at) = rules::rotate_api_key(&mut change, &caller, id, name).await?;
        let response = pb::RotateApiKeyResponse {
            key: Some(minted.key.into()),
            plaintext: minted.plaintext.reveal(),
            rotated_from: id.to_string(),
            grace_period_ends_at: Some(to_proto(grace_ends_at)),
        };
        Ok(Response::new(change.commit_answer(response).await?))
    }
}

impl From<ApiKey> for pb::ApiKey {
    fn from(key: ApiKey) -> Self {
        Self {
            id: key.id.to_string(),
            expires_at: key.ends_at().map(to_proto),
            name: key.name,
            key_prefix: key.key_prefix,
            scopes: key.scopes,
            last_used_at: key.last_used_at.map(to_proto),
            revoked_at: key.revoked_at.map(to_proto),
            created_at: Some(to_proto(key.created_at)),
        }
    }
}
