//! The couriers that every service has: each takes batches to another service over gRPC.

use std::sync::Arc;
use std::time::Duration;

use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1::audit_intake_service_client::AuditIntakeServiceClient;
use driftstack_proto::internal::v1::event_intake_service_client::EventIntakeServiceClient;
use driftstack_proto::internal::v1::{AppendEntriesRequest, PublishEventsRequest};
use driftstack_runtime::Context;
use driftstack_settings::Service;
use tonic::Status;

use super::{Courier, Envelope, Undelivered};

pub(crate) const AUDIT: &str = "audit";
pub(crate) const EVENTS: &str = "events";

pub(crate) fn standard(context: &Context) -> anyhow::Result<[Arc<dyn Courier>; 2]> {
    Ok([
        to_service(AUDIT, Peer::new(&context.settings, Service::Audit)?, |peer, records| async {
            AuditIntakeServiceClient::new(peer)
                .append_entries(AppendEntriesRequest { records })
                .await
        }),
        to_service(
            EVENTS,
            Peer::new(&context.settings, Service::Integration)?,
            |peer, records| async {
                EventIntakeServiceClient::new(peer)
                    .publish_events(PublishEventsRequest { records })
                    .await
            },
        ),
    ])
}

/// A courier that gives each batch of records to `call`, an RPC that drops repeats by id.
pub fn to_service<Record, Answer, Call>(
    destination: &'static str,
    peer: Peer,
    call: fn(Peer, Vec<Record>) -> Call,
) -> Arc<dyn Courier>
where
    Record: prost::Message + Default + 'static,
    Call: Future<Output = Result<Answer, Status>> + Send + 'static,
{
    Arc::new(ServiceCourier { destination, peer, call })
}

struct ServiceCourier<Record, Call> {
    destination: &'static str,
    peer: Peer,
    call: fn(Peer, Vec<Record>) -> Call,
}

#[tonic::async_trait]
impl<Record, Answer, Call> Courier for ServiceCourier<Record, Call>
where
    Record: prost::Message + Default + 'static,
    Call: Future<Output = Result<Answer, Status>> + Send + 'static,
{
    fn destination(&self) -> &'static str {
        self.destination
    }

    fn batch_size(&self) -> usize {
        200
    }

    fn timeout(&self) -> Duration {
        Duration::from_secs(4)
    }

    async fn deliver(&self, batch: &[Envelope]) -> Result<(), Undelivered> {
        let records = batch.iter().map(Envelope::decode).collect::<Result<_, _>>()?;
        (self.call)(self.peer.clone(), records).await?;
        Ok(())
    }
}
