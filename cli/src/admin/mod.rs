//! `driftstack admin`: the staff routes, and the staff keys that open them.

mod accounts;
mod audit;
mod events;
mod outbox;
mod records;
mod secrets;
mod staff_keys;
mod target;
mod usage;
mod versions;

use anyhow::Result;

use self::target::Target;
use crate::StaffKeys;
use crate::output::Output;

#[derive(clap::Args)]
#[command(after_help = "\
Beside `driftstack dev`, these need no options.

Examples:
  driftstack admin staff-keys create ops --config driftstack.toml
  export DRIFTSTACK_URL=http://127.0.0.1:8080 DRIFTSTACK_STAFF_KEY=…
  driftstack admin accounts create ada@example.com --tier api_builder
  driftstack admin usage record events.jsonl
  driftstack admin audit verify --json")]
pub struct Admin {
    #[command(subcommand)]
    group: Group,
    /// Print the answer as JSON
    #[arg(long, global = true, help_heading = "Output")]
    json: bool,
    #[command(flatten)]
    target: Target,
}

#[derive(clap::Subcommand)]
enum Group {
    /// Create, find and change customers' accounts
    #[command(subcommand)]
    Accounts(accounts::Command),
    /// Record what accounts have used
    #[command(subcommand)]
    Usage(usage::Command),
    /// Add to the audit log, and check it for tampering
    #[command(subcommand)]
    Audit(audit::Command),
    /// Send your product's events to customers' webhooks, inboxes and Slack
    #[command(subcommand)]
    Events(events::Command),
    /// See who calls which version of the API, and deprecate what is to go
    #[command(subcommand)]
    Versions(versions::Command),
    /// Manage the keys of the staff routes, using the service secret
    #[command(subcommand)]
    StaffKeys(staff_keys::Command),
    /// Rotate the key that seals stored secrets, using the service secret
    #[command(subcommand)]
    Secrets(secrets::Command),
    /// See and retry messages that a service could not deliver, using the service secret
    #[command(subcommand)]
    Outbox(outbox::Command),
}

impl Admin {
    pub async fn run(self) -> Result<()> {
        let (target, output) = (self.target, Output { json: self.json });
        match self.group {
            Group::Accounts(command) => command.run(&target.gateway()?, output).await,
            Group::Usage(command) => command.run(&target.gateway()?, output).await,
            Group::Audit(command) => command.run(&target.gateway()?, output).await,
            Group::Events(command) => command.run(&target.gateway()?, output).await,
            Group::Versions(command) => command.run(&target.gateway()?, output).await,
            Group::Secrets(command) => command.run(&target.service_settings()?, output).await,
            Group::Outbox(command) => command.run(&target.service_settings()?, output).await,
            Group::StaffKeys(command) => {
                command.run(&StaffKeys::new(&target.service_settings()?)?, output).await
            }
        }
    }
}
