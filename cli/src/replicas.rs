//! Finding each replica of a service, and asking it which keys it seals with.

use std::io;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1::ListSealingKeysRequest;
use driftstack_proto::internal::v1::sealing_service_client::SealingServiceClient;
use driftstack_settings::{Service, Settings};
use tokio::net::TcpStream;
use tonic::{Code, Status};

const PROBE_TIMEOUT: Duration = Duration::from_secs(5);

pub struct Replica {
    pub service: Service,
    pub client: SealingServiceClient<Peer>,
    pub key_ids: Vec<String>,
    address: String,
}

/// The addresses of `name`, less those where nothing listens, as with `localhost` in a second
/// address family.
pub async fn addresses_in_use(name: &str) -> Result<Vec<String>> {
    let mut in_use = Vec::new();
    let addresses = tokio::net::lookup_host(name).await;
    for address in addresses.with_context(|| format!("cannot resolve {name}"))? {
        let probe = tokio::time::timeout(PROBE_TIMEOUT, TcpStream::connect(address));
        if !probe.await.is_ok_and(|probe| probe.is_err_and(|error| nothing_listens(&error))) {
            in_use.push(address.to_string());
        }
    }
    Ok(in_use)
}

fn nothing_listens(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::ConnectionRefused | io::ErrorKind::AddrNotAvailable)
}

impl Replica {
    pub async fn ask(settings: &Settings, service: Service, address: String) -> Result<Self> {
        let mut settings = settings.clone();
        settings.services[service].addresses = vec![address.clone()];
        let mut client = SealingServiceClient::new(Peer::new(&settings, service)?);
        let answer = client.list_sealing_keys(ListSealingKeysRequest {}).await;
        let mut replica = Self { service, address, client, key_ids: Vec::new() };
        replica.key_ids = answer.map_err(|status| replica.explain(status))?.into_inner().key_ids;
        Ok(replica)
    }

    pub fn name(&self) -> String {
        format!("{} at {}", self.service.name(), self.address)
    }

    pub fn explain(&self, status: Status) -> anyhow::Error {
        match status.code() {
            Code::Unauthenticated => anyhow!("{} has a different `secrets.service`", self.name()),
            _ => anyhow!("{}: {}", self.name(), status.message()),
        }
    }
}
