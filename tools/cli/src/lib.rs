//! The `driftstack` command, and the [`Platform`] that it and the tests run in one process.

mod admin;
mod dev;
pub mod mailbox;
mod output;
mod platform;
mod rest;
mod staff_keys;

use std::process::ExitCode;

pub use crate::platform::{Gateway, Platform, listen_on_loopback};
pub use crate::staff_keys::StaffKeys;

/// Driftstack, the account platform for companies that sell an API.
#[derive(clap::Parser)]
#[command(name = "driftstack", version, propagate_version = true)]
pub struct Command {
    #[command(subcommand)]
    group: Group,
}

#[derive(clap::Subcommand)]
enum Group {
    /// Run the whole platform on this machine, with a PostgreSQL and a Redis of its own
    Dev(dev::Dev),
    /// Manage accounts, usage, the audit log, events, staff keys and secrets
    Admin(Box<admin::Admin>),
    /// Check changes to the protos against the versioning policy
    Contract(driftstack_contract::Command),
}

impl Command {
    pub async fn run(self) -> anyhow::Result<ExitCode> {
        match self.group {
            Group::Dev(dev) => dev.run().await.map(|()| ExitCode::SUCCESS),
            Group::Admin(admin) => admin.run().await.map(|()| ExitCode::SUCCESS),
            Group::Contract(contract) => Ok(contract.run()),
        }
    }
}
