//! Staff keys, which whoever holds the service secret manages in the team service itself.

use anyhow::{Result, anyhow};
use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1 as pb;
use driftstack_proto::internal::v1::staff_key_service_client::StaffKeyServiceClient;
use driftstack_settings::{Service, Settings};
use tonic::{Code, Response, Status};

pub struct StaffKeys {
    client: StaffKeyServiceClient<Peer>,
    addresses: String,
}

impl StaffKeys {
    pub fn new(settings: &Settings) -> Result<Self> {
        Ok(Self {
            client: StaffKeyServiceClient::new(Peer::new(settings, Service::Team)?),
            addresses: settings.addresses(Service::Team).join(", "),
        })
    }

    pub async fn create(&self, name: &str) -> Result<pb::CreateStaffKeyResponse> {
        let request = pb::CreateStaffKeyRequest { name: name.to_owned() };
        self.explain(self.client.clone().create_staff_key(request).await)
    }

    /// Newest first, revoked ones included.
    pub async fn list(&self) -> Result<Vec<pb::StaffKey>> {
        let answer = self.client.clone().list_staff_keys(pb::ListStaffKeysRequest {}).await;
        Ok(self.explain(answer)?.keys)
    }

    pub async fn revoke(&self, id: &str) -> Result<pb::StaffKey> {
        let request = pb::RevokeStaffKeyRequest { id: id.to_owned() };
        let answer = self.client.clone().revoke_staff_key(request).await;
        Ok(self.explain(answer)?.key.unwrap_or_default())
    }

    fn explain<T>(&self, answer: Result<Response<T>, Status>) -> Result<T> {
        let addresses = &self.addresses;
        answer.map(Response::into_inner).map_err(|status| match status.code() {
            Code::Unauthenticated => {
                anyhow!("the team service at {addresses} has a different `secrets.service`")
            }
            Code::Unavailable => anyhow!("cannot use {addresses}: {}", status.message()),
            _ => anyhow!("{}", status.message()),
        })
    }
}
