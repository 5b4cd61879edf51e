//! Tells an owner, in the inbox and by mail, of an endpoint or a connection that needs them.

use std::sync::Arc;

use driftstack_api::EventType;
use driftstack_api::id::AccountId;
use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1::milestone_service_client::MilestoneServiceClient;
use driftstack_proto::internal::v1::{Notice, NoticeRecord, ReportNoticesRequest};
use driftstack_runtime::Context;
use driftstack_settings::Service;
use driftstack_store::Change;
use driftstack_store::outbox::Courier;
use driftstack_store::outbox::couriers::to_service;
use serde_json::json;
use uuid::Uuid;

const DESTINATION: &str = "notices";

pub struct Kind {
    event: EventType,
    mail: Notice,
    /// The key of `data` that has the endpoint's or the connection's id.
    key: &'static str,
    pub message: &'static str,
}

pub const ENDPOINT_FAILING: Kind = Kind {
    event: EventType::WebhookEndpointFailing,
    mail: Notice::EndpointFailing,
    key: "endpoint_id",
    message: "Deliveries to this endpoint keep failing. It will be switched off unless one succeeds.",
};

pub const ENDPOINT_SWITCHED_OFF: Kind = Kind {
    event: EventType::WebhookEndpointDisabled,
    mail: Notice::EndpointSwitchedOff,
    key: "endpoint_id",
    message: "This endpoint kept failing, and was switched off. Once it is mended, set `active` to \
              true and replay what it missed.",
};

pub const ENDPOINT_PAUSED: Kind = Kind {
    event: EventType::WebhookEndpointPaused,
    mail: Notice::EndpointPaused,
    key: "endpoint_id",
    message: "This endpoint was paused, as the person who chose its address is no longer an admin. \
              If the address is yours, set `active` to true and replay what it missed.",
};

pub const CONNECTION_PAUSED: Kind = Kind {
    event: EventType::IntegrationPaused,
    mail: Notice::ConnectionPaused,
    key: "integration_id",
    message: "This integration was paused, as a person who set it up is no longer an admin. If its \
              address and credentials are yours, resume it: POST to its `/resume` route under /v2.",
};

/// It has no URL or name, which could be a secret or anyone's words.
pub fn send(change: &mut Change, account: AccountId, kind: &Kind, id: impl ToString) {
    let destination_id = id.to_string();
    change.publish(
        account,
        kind.event,
        &json!({ kind.key: destination_id, "message": kind.message }),
    );
    let (id, account_id) = (Uuid::now_v7().to_string(), account.to_string());
    let record = NoticeRecord { id, account_id, notice: kind.mail.into(), destination_id };
    change.send(DESTINATION, &record);
}

pub fn courier(context: &Context) -> anyhow::Result<Arc<dyn Courier>> {
    Ok(to_service(
        DESTINATION,
        Peer::new(&context.settings, Service::Team)?,
        |peer, records| async {
            MilestoneServiceClient::new(peer).report_notices(ReportNoticesRequest { records }).await
        },
    ))
}
