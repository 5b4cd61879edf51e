//! `make soak`: the fault harness, for as long as it is asked.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use driftstack_tests::faults::{self, Options};

/// Runs two replicas of every binary under load and faults, and checks that nothing was lost.
#[derive(Parser)]
struct Soak {
    /// Fixes the order of the faults and what the load does [default: a random one]
    #[arg(long)]
    seed: Option<u64>,
    /// How long the faults go on. Every kind is tried once, however short this is
    #[arg(long, default_value_t = 600)]
    seconds: u64,
    /// The folder that holds the programs, such as target/release
    #[arg(long, value_name = "DIR")]
    programs: PathBuf,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<ExitCode> {
    let Soak { seed, seconds, programs } = Soak::parse();
    let gateway = programs.join("driftstack-gateway");
    anyhow::ensure!(gateway.is_file(), "there is no {}: build it first", gateway.display());
    let seed = seed.unwrap_or_else(|| rand::random::<u32>().into());
    eprintln!("Running for {seconds} s with --seed {seed}.");
    let options = Options { seed, length: Duration::from_secs(seconds), programs: Some(programs) };
    let report = tokio::select! {
        report = faults::run(options) => report?,
        // Dropping the run ends its processes, frozen ones too.
        () = driftstack_runtime::process::stop_signal()? => anyhow::bail!("interrupted"),
    };
    println!("{report}");
    Ok(if report.has_passed() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
