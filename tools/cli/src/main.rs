use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    driftstack_kit::process::run("driftstack", driftstack::Command::parse().run())
}
