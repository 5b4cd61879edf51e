//! What a team's admins make works only while they can act as admins.
//!
//! The view `active_admins` says who can. Their keys and invites are held to it at each use. Their
//! identity providers, and what they set up in other services, are stopped when they drop out of it.

pub mod rules;
pub mod store;

use std::sync::Arc;

use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1::ReportDeparturesRequest;
use driftstack_proto::internal::v1::event_intake_service_client::EventIntakeServiceClient;
use driftstack_runtime::Context;
use driftstack_settings::Service;
use driftstack_store::outbox::Courier;
use driftstack_store::outbox::couriers::to_service;

/// A destination in the outbox.
const DEPARTURES: &str = "departures";

pub fn courier(context: &Context) -> anyhow::Result<Arc<dyn Courier>> {
    Ok(to_service(
        DEPARTURES,
        Peer::new(&context.settings, Service::Integration)?,
        |peer, records| async {
            let request = ReportDeparturesRequest { records };
            EventIntakeServiceClient::new(peer).report_departures(request).await
        },
    ))
}
