//! Each process's resident memory, sampled after every fault.

use std::collections::BTreeMap;
use std::fmt;
use std::time::{Duration, Instant};

use super::cluster::Cluster;

/// The samples of the process that each replica has now.
#[derive(Default)]
pub struct Memory(BTreeMap<String, Life>);

struct Life {
    started_at: Instant,
    /// The process's age, and its size in MiB.
    samples: Vec<(Duration, f64)>,
}

impl Memory {
    pub fn sample(&mut self, cluster: &Cluster) {
        for replica in &cluster.replicas {
            let Some(size) = resident_mebibytes(replica.process().id()) else { continue };
            let born = || Life { started_at: replica.started_at, samples: Vec::new() };
            let life = self.0.entry(replica.to_string()).or_insert_with(born);
            if life.started_at != replica.started_at {
                *life = born();
            }
            life.samples.push((life.started_at.elapsed(), size));
        }
    }
}

/// Pools and caches fill early in a life, so a leak shows in its second half.
impl fmt::Display for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Resident MiB      Age   First  Halfway    Last  Growth  In second half")?;
        for (name, Life { samples, .. }) in &self.0 {
            let (first, (age, last)) = (samples[0].1, samples[samples.len() - 1]);
            let halfway = samples.iter().find(|(at, _)| *at >= age / 2).map_or(last, |it| it.1);
            let (seconds, growth, late_growth) = (age.as_secs(), last - first, last - halfway);
            writeln!(
                f,
                "{name:14} {seconds:4} s {first:7.1} {halfway:8.1} {last:7.1} {growth:+7.1} {late_growth:+15.1}"
            )?;
        }
        Ok(())
    }
}

/// `None` where there is no `/proc`.
fn resident_mebibytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes = status.split_once("VmRSS:")?.1.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? / 1024.0)
}
