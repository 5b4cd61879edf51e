//! `driftstack admin usage`

use std::path::PathBuf;

use anyhow::Result;
use driftstack_api::token;
use serde_json::json;

use super::accounts;
use super::records::Route;
use crate::output::Output;
use crate::rest::Rest;

const EVENTS: Route = Route {
    path: "/v1/admin/usage-events",
    rpc: "driftstack.admin.v1.UsageAdminService/RecordUsageEvents",
    field: "events",
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Record one event from flags, or many from a file
    ///
    /// A file holds a JSON array, {"events": […]} or JSON lines, each event being {"id",
    /// "account_id", "meter", "quantity"} and optionally "occurred_at". An id counts once for its
    /// account, so a file is safe to send again.
    Record {
        /// A file of events, or - for standard input, which is the default
        #[arg(conflicts_with = "Event")]
        file: Option<PathBuf>,
        #[command(flatten)]
        event: Option<Event>,
    },
}

#[derive(clap::Args)]
#[group(requires_all = ["account", "meter", "quantity"])]
pub struct Event {
    /// The account's id or email address
    #[arg(long, required = false)]
    account: String,
    /// A meter in the settings, such as navigate
    #[arg(long, required = false)]
    meter: String,
    /// How much was used
    #[arg(long, required = false, value_name = "N", allow_negative_numbers = true)]
    quantity: i64,
    /// Text that is unique within the account [default: random]
    #[arg(long)]
    id: Option<String>,
    /// When it was used, such as 2026-05-01T12:00:00Z [default: now]
    #[arg(long, value_name = "TIME")]
    occurred_at: Option<String>,
}

impl Command {
    pub async fn run(self, api: &Rest, output: Output) -> Result<()> {
        let Self::Record { file, event } = self;
        let Some(event) = event else { return EVENTS.send_file(api, file, output).await };
        let event = json!({
            "id": event.id.unwrap_or_else(token::random),
            "account_id": accounts::id_of(api, &event.account).await?,
            "meter": event.meter,
            "quantity": event.quantity,
            "occurred_at": event.occurred_at,
        });
        EVENTS.send_one(api, event, output).await
    }
}
