//! The `driftstack` command, and the [`Platform`] that it and the tests run in one process.

mod admin;
mod config;
mod dev;
mod doctor;
mod init;
pub mod mailbox;
mod migrate;
mod output;
mod platform;
mod progress;
mod replicas;
mod rest;
mod serve;
mod staff_keys;

use std::process::ExitCode;

use clap::CommandFactory;
use clap_complete::Shell;

pub use crate::platform::{Gateway, Platform, listen_on_loopback, schema_of};
pub use crate::staff_keys::StaffKeys;

/// Driftstack, the account platform for companies that sell an API.
#[derive(clap::Parser)]
#[command(name = "driftstack", version, propagate_version = true)]
#[command(after_help = "\
To try it:   driftstack dev
To run it:   driftstack init --help, then driftstack doctor and driftstack serve

The exit status is 0 for success, 1 for a failure and 2 for a wrong command line.")]
pub struct Command {
    #[command(subcommand)]
    group: Group,
}

#[derive(clap::Subcommand)]
enum Group {
    /// Run the whole platform on this machine, with a PostgreSQL and a Redis of its own
    Dev(dev::Dev),
    /// Write a settings file and fresh secrets for a new install. It overwrites nothing
    Init(init::Init),
    /// Run the gateway and every service in one process, on your own PostgreSQL
    Serve(serve::Serve),
    /// Bring the database's schemas up to date. It is safe beside replicas and other runs
    Migrate(migrate::Migrate),
    /// Check the settings and all that they depend on. It changes nothing
    Doctor(doctor::Doctor),
    /// Manage accounts, usage, the audit log, events, staff keys and secrets
    Admin(Box<admin::Admin>),
    /// Check changes to the protos against the versioning policy
    Contract(driftstack_contract::Command),
    /// Print a script that completes these commands in a shell
    #[command(after_help = "\
Examples:
  source <(driftstack completions bash)
  driftstack completions zsh > ~/.zfunc/_driftstack
  driftstack completions fish > ~/.config/fish/completions/driftstack.fish")]
    Completions { shell: Shell },
}

impl Command {
    pub async fn run(self) -> anyhow::Result<ExitCode> {
        match self.group {
            Group::Dev(dev) => dev.run().await?,
            Group::Init(init) => init.run()?,
            Group::Serve(serve) => serve.run().await?,
            Group::Migrate(migrate) => migrate.run().await?,
            Group::Doctor(doctor) => doctor.run().await?,
            Group::Admin(admin) => admin.run().await?,
            Group::Contract(contract) => return Ok(contract.run()),
            Group::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "driftstack", &mut script);
                output::print(String::from_utf8(script)?.trim_end())?;
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}
