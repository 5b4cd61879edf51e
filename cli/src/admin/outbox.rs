//! `driftstack admin outbox`

use std::collections::BTreeSet;

use anyhow::{Result, anyhow, ensure};
use driftstack_api::clock::{from_proto, to_text};
use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1::outbox_service_client::OutboxServiceClient;
use driftstack_proto::internal::v1::{ListParkedMessagesRequest, RetryParkedMessagesRequest};
use driftstack_settings::{Service, Settings};
use serde_json::json;
use tonic::{Code, Status};
use uuid::Uuid;

use crate::output::{Output, fields, table};

const COLUMNS: [&str; 6] = ["id", "service", "destination", "attempts", "created_at", "last_error"];

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the audit entries, events and mail whose delivery was given up, oldest first
    List {
        /// The most to list for each service [default: 100]
        #[arg(long, value_name = "N")]
        limit: Option<i32>,
        #[command(flatten)]
        senders: Senders,
    },
    /// Queue parked messages again, once the cause is mended
    ///
    /// Receivers drop repeats, so it is always safe. A message that is refused again is parked again.
    Retry {
        /// The ids that `list` shows
        #[arg(value_name = "ID", required_unless_present = "all")]
        ids: Vec<Uuid>,
        /// Every parked message
        #[arg(long, conflicts_with = "ids")]
        all: bool,
        #[command(flatten)]
        senders: Senders,
    },
}

#[derive(clap::Args)]
pub struct Senders {
    /// Only the outbox of this service: team, usage, audit, integration or session
    #[arg(long, value_name = "NAME", value_parser = service_named)]
    service: Option<Service>,
}

impl Command {
    pub async fn run(self, settings: &Settings, output: Output) -> Result<()> {
        match self {
            Self::List { limit, senders } => list(settings, senders, limit, output).await,
            Self::Retry { ids, all, senders } => retry(settings, senders, &ids, all, output).await,
        }
    }
}

impl Senders {
    fn each(self) -> impl Iterator<Item = Service> {
        Service::ALL.into_iter().filter(move |each| self.service.is_none_or(|only| only == *each))
    }
}

async fn list(
    settings: &Settings,
    senders: Senders,
    limit: Option<i32>,
    output: Output,
) -> Result<()> {
    let (mut items, mut total) = (Vec::new(), 0);
    for service in senders.each() {
        let mut client = OutboxServiceClient::new(Peer::new(settings, service)?);
        let answer = client.list_parked_messages(ListParkedMessagesRequest { limit }).await;
        let parked = answer.map_err(|status| explain(service, &status))?.into_inner();
        total += parked.total;
        items.extend(parked.messages.into_iter().map(|message| {
            json!({
                "id": message.id,
                "service": service.name(),
                "destination": message.destination,
                "attempts": message.attempts,
                "created_at": message.created_at.map(from_proto).map(to_text),
                "last_error": message.last_error,
            })
        }));
    }
    items.sort_by(|a, b| a["id"].as_str().cmp(&b["id"].as_str()));
    output.show(&json!({"items": items, "total": total}), |list| match total {
        0 => "No message is parked.".to_owned(),
        _ => format!("{}\n\n{} of {total} parked.", table(&list["items"], &COLUMNS), items.len()),
    })
}

async fn retry(
    settings: &Settings,
    senders: Senders,
    ids: &[Uuid],
    all: bool,
    output: Output,
) -> Result<()> {
    let (mut left, mut queued) = (BTreeSet::from_iter(ids.iter().map(Uuid::to_string)), 0);
    for service in senders.each() {
        let mut client = OutboxServiceClient::new(Peer::new(settings, service)?);
        let request = RetryParkedMessagesRequest { ids: left.iter().cloned().collect(), all };
        let answer = client.retry_parked_messages(request).await;
        let done = answer.map_err(|status| explain(service, &status))?.into_inner();
        queued += done.queued;
        left.retain(|id| !done.ids.contains(id));
    }
    let report = json!({"queued": queued, "not_parked": left});
    output.show(&report, |report| fields(report, &["queued"]))?;
    ensure!(left.is_empty(), "no parked message has the id {}", Vec::from_iter(left).join(", "));
    Ok(())
}

fn service_named(name: &str) -> Result<Service, String> {
    let found = Service::ALL.into_iter().find(|service| service.name() == name);
    found.ok_or_else(|| format!("it must be one of {}", Service::ALL.map(Service::name).join(", ")))
}

fn explain(service: Service, status: &Status) -> anyhow::Error {
    let (name, message) = (service.name(), status.message());
    match status.code() {
        Code::Unauthenticated => anyhow!("the {name} service has a different `secrets.service`"),
        Code::Unavailable => {
            anyhow!("cannot use the {name} service (--service asks just one): {message}")
        }
        _ => anyhow!("{message}"),
    }
}
