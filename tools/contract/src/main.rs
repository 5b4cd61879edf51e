//! `driftstack contract` on its own. It builds without the services, so `make snapshot` is quick,
//! and works before a new RPC has its handler.

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    driftstack_contract::Command::parse().run()
}
