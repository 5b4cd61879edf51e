//! A session's life: its slot, its holder, its minutes and its end.

mod ending;
mod forward;
mod handler;
mod handler_v2;
mod holder;
mod keeper;
pub mod metering;
mod rules;
pub mod store;

use std::sync::Arc;
use std::time::Duration;

use driftstack_api::clock::Time;
use driftstack_api::id::{AccountId, ApiKeyId};
use driftstack_api::{Error, ErrorType, Result, define_id};
use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1::metering_service_client::MeteringServiceClient;
use driftstack_proto::internal::v1::milestone_service_client::MilestoneServiceClient;
use driftstack_proto::internal::v1::{RecordUsageRequest, ReportMilestonesRequest};
use driftstack_runtime::Context;
use driftstack_settings::Service;
use driftstack_store::outbox::Courier;
use driftstack_store::outbox::couriers::to_service;
pub use ending::{Ending, end, end_suspended, reap_abandoned};
pub use forward::Forwarder;
pub use holder::{Held, Holder};
use serde_json::{Map, Value};
use sqlx::types::Json;

use crate::browser::Fault;
use crate::profiles::ProfileId;

define_id!(SessionId, "ses_", "session");

// Destinations in the outbox.
const USAGE: &str = "usage";
const MILESTONES: &str = "milestones";

#[derive(sqlx::FromRow)]
pub struct Session {
    pub id: SessionId,
    pub account_id: AccountId,
    pub api_key_id: ApiKeyId,
    pub status: Status,
    pub label: Option<String>,
    pub metadata: Option<Json<Map<String, Value>>>,
    pub profile_id: Option<ProfileId>,
    pub holder: String,
    pub remote_id: Option<String>,
    pub started_at: Option<Time>,
    pub alive_at: Option<Time>,
    pub minutes: i32,
    pub created_at: Time,
    pub updated_at: Time,
    pub last_state_at: Option<Time>,
    pub destroyed_at: Option<Time>,
}

#[derive(Clone, Copy, PartialEq, Eq, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "lowercase")]
pub enum Status {
    Creating,
    Ready,
    Busy,
    Destroyed,
    Errored,
}

/// What a caller asks a session to be.
pub struct NewSession {
    pub label: Option<String>,
    pub metadata: Option<Map<String, Value>>,
    pub profile: Option<ProfileId>,
}

pub fn couriers(context: &Context) -> anyhow::Result<Vec<Arc<dyn Courier>>> {
    Ok(vec![
        to_service(USAGE, Peer::new(&context.settings, Service::Usage)?, |peer, records| async {
            MeteringServiceClient::new(peer).record_usage(RecordUsageRequest { records }).await
        }),
        to_service(
            MILESTONES,
            Peer::new(&context.settings, Service::Team)?,
            |peer, records| async {
                let request = ReportMilestonesRequest { records };
                MilestoneServiceClient::new(peer).report_milestones(request).await
            },
        ),
    ])
}

pub fn ended() -> Error {
    Error::new(ErrorType::SessionDestroyed, "The session has ended.")
}

/// The error for a browser that failed a probe, after being waited on for `waited`.
pub fn browser_lost(fault: &Fault, waited: Duration) -> Error {
    if fault.is_timeout() {
        let detail = "The page or its browser stopped answering, and the session has ended.";
        return Error::new(ErrorType::SessionTimeout, detail)
            .with_fact("timeout_ms", waited.as_millis() as u64);
    }
    let detail = format!("The browser failed ({fault}), and the session has ended.");
    Error::new(ErrorType::DriverError, detail)
}

/// Refuses a field that clients know and we do not offer, rather than pretend to honour it.
pub fn not_offered<T>(field: &str, value: &Option<T>) -> Result<()> {
    if value.is_some() {
        let detail = format!("This server does not offer `{field}`.");
        return Err(Error::new(ErrorType::FeatureUnavailable, detail));
    }
    Ok(())
}
