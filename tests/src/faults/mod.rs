//! The fault harness: every binary as two processes, under load, while things are broken.
//!
//! `load` calls through the `balancer`, and writes what was acknowledged in the `ledger`. The
//! `schedule` says which `fault` the `cluster` suffers next. Afterwards, `checks` compare the ledger
//! with what the platform says. The seed fixes the faults and each worker's choices, but not how
//! they interleave.

mod balancer;
mod checks;
mod cluster;
mod fault;
mod journal;
mod ledger;
mod load;
mod mailroom;
mod memory;
mod report;
mod scene;
mod schedule;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use self::cluster::Cluster;
use self::load::Load;
use self::memory::Memory;
pub use self::report::Report;
use self::scene::Scene;
use self::schedule::Schedule;
use crate::PATIENCE;

pub struct Options {
    pub seed: u64,
    /// Faults go on for this long, and in any case until every kind has been tried.
    pub length: Duration,
    /// The folder that holds the programs. Without it, the workspace's are built.
    pub programs: Option<PathBuf>,
}

/// `Err` means that the run could not be set up. What a run finds is in its report.
pub async fn run(options: Options) -> Result<Report> {
    let mut cluster = Cluster::start(options.programs).await?;
    let scene = Arc::new(Scene::set(&cluster).await?);
    let load = Load::start(&scene, options.seed);
    let mut memory = Memory::default();

    let suffered = async {
        let started = Instant::now();
        scene.journal.until_all_work_is_done_anew().await.context("before any fault")?;
        let mut schedule = Schedule::new(options.seed);
        while let Some(fault) = schedule.next(started.elapsed() >= options.length) {
            fault.inflict(&mut cluster, &scene).await.with_context(|| fault.to_string())?;
            memory.sample(&cluster);
        }
        anyhow::Ok(())
    };
    match suffered.await {
        Ok(()) => {
            load.finish().await;
            checks::all(&cluster, &scene).await;
        }
        // The cluster may be left broken, so nothing more can be asked of it.
        Err(error) => {
            drop(load);
            scene.journal.violation(format!("{error:#}"));
        }
    }
    Ok(Report::new(options.seed, &scene, memory, cluster.stop().await?))
}

/// Asks `is_done` until it says yes, or answers no after [`PATIENCE`].
async fn comes_true(mut is_done: impl AsyncFnMut() -> bool) -> bool {
    let deadline = Instant::now() + PATIENCE;
    while !is_done().await {
        if Instant::now() >= deadline {
            return false;
        }
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
    true
}
