//! `driftstack admin events`

use std::path::PathBuf;

use anyhow::Result;
use driftstack_api::token;
use serde_json::{Value, json};

use super::accounts;
use super::records::Route;
use crate::output::Output;
use crate::rest::Rest;

const EVENTS: Route = Route {
    path: "/v1/admin/events",
    rpc: "driftstack.admin.v1.EventAdminService/RecordEvents",
    field: "events",
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Publish one event from flags, or many from a file
    ///
    /// A file holds a JSON array, {"events": […]} or JSON lines, each event being {"id",
    /// "account_id", "type"} and optionally "data" and "created_at". An id is published once for
    /// its account, so a file is safe to send again.
    Record {
        /// A file of events, or - for standard input, which is the default
        #[arg(conflicts_with = "Event")]
        file: Option<PathBuf>,
        #[command(flatten)]
        event: Option<Event>,
    },
}

#[derive(clap::Args)]
#[group(requires_all = ["account", "event_type"])]
pub struct Event {
    /// The account's id or email address
    #[arg(long, required = false)]
    account: String,
    /// One of events.extra_types in the settings
    #[arg(long = "type", required = false, value_name = "TYPE")]
    event_type: String,
    /// Details, as a JSON object
    #[arg(long, value_name = "JSON", value_parser = |text: &str| text.parse::<Value>())]
    data: Option<Value>,
    /// Text that is unique within the account [default: random]
    #[arg(long)]
    id: Option<String>,
    /// When it happened, such as 2026-05-01T12:00:00Z [default: now]
    #[arg(long, value_name = "TIME")]
    created_at: Option<String>,
}

impl Command {
    pub async fn run(self, api: &Rest, output: Output) -> Result<()> {
        let Self::Record { file, event } = self;
        let Some(event) = event else { return EVENTS.send_file(api, file, output).await };
        let event = json!({
            "id": event.id.unwrap_or_else(token::random),
            "account_id": accounts::id_of(api, &event.account).await?,
            "type": event.event_type,
            "data": event.data,
            "created_at": event.created_at,
        });
        EVENTS.send_one(api, event, output).await
    }
}
