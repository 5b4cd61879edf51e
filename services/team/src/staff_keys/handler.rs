//! `driftstack.internal.v1.StaffKeyService`.

use driftstack_api::clock::to_proto;
use driftstack_api::id::StaffKeyId;
use driftstack_proto::internal::v1 as pb;
use driftstack_proto::internal::v1::staff_key_service_server::StaffKeyService;
use driftstack_server::Answer;
use tonic::{Request, Response};

use super::{MARK, StaffKey, store};
use crate::App;
use crate::keys::Plaintext;

#[tonic::async_trait]
impl StaffKeyService for App {
    async fn create_staff_key(
        &self,
        request: Request<pb::CreateStaffKeyRequest>,
    ) -> Answer<pb::CreateStaffKeyResponse> {
        let secret = Plaintext::generate(MARK);
        let key = store::insert(self.pool(), &request.get_ref().name, &secret, self.now()).await?;
        tracing::info!(id = %key.id, "a staff key was created");
        let plaintext = secret.reveal();
        Ok(Response::new(pb::CreateStaffKeyResponse { key: Some(key.into()), plaintext }))
    }

    async fn list_staff_keys(
        &self,
        _: Request<pb::ListStaffKeysRequest>,
    ) -> Answer<pb::ListStaffKeysResponse> {
        let keys = store::list(self.pool()).await?.into_iter().map(Into::into).collect();
        Ok(Response::new(pb::ListStaffKeysResponse { keys }))
    }

    async fn revoke_staff_key(
        &self,
        request: Request<pb::RevokeStaffKeyRequest>,
    ) -> Answer<pb::RevokeStaffKeyResponse> {
        let id = StaffKeyId::parse(&request.get_ref().id)?;
        let key = store::revoke(self.pool(), id, self.now()).await?;
        tracing::info!(%id, "a staff key was revoked");
        Ok(Response::new(pb::RevokeStaffKeyResponse { key: Some(key.into()) }))
    }
}

impl From<StaffKey> for pb::StaffKey {
    fn from(key: StaffKey) -> Self {
        Self {
            id: key.id.to_string(),
            name: key.name,
            key_prefix: key.key_prefix,
            created_at: Some(to_proto(key.created_at)),
            last_used_at: key.last_used_at.map(to_proto),
            revoked_at: key.revoked_at.map(to_proto),
        }
    }
}
