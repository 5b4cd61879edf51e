//! What a run did and found, as text.

use std::fmt;
use std::time::Instant;

use super::journal::Phase;
use super::memory::Memory;
use super::scene::Scene;

/// How many violations, and how many lines of the logs, are spelt out.
const SHOWN: usize = 20;

pub struct Report {
    seed: u64,
    phases: Vec<Phase>,
    ended_at: Instant,
    totals: [(&'static str, u64); 6],
    memory: Memory,
    violations: Vec<String>,
    /// The errors that the processes logged.
    complaints: Vec<String>,
}

impl Report {
    pub(super) fn new(seed: u64, scene: &Scene, memory: Memory, complaints: Vec<String>) -> Self {
        let ledger = scene.ledger();
        let totals = [
            ("usage events", ledger.usage_events),
            ("units of usage", ledger.usage.values().sum::<i64>() as u64),
            ("audited changes", ledger.audit_entries.values().sum::<i64>() as u64),
            ("events with a webhook", ledger.webhooks.len() as u64),
            ("webhooks received, with repeats", scene.receiver.received().len() as u64),
            ("keys revoked and members removed", ledger.revocations),
        ];
        let mut violations = scene.journal.violations();
        violations.extend(complaints.iter().filter(|line| line.contains("panicked")).cloned());
        let (phases, ended_at) = (scene.journal.phases(), Instant::now());
        Self { seed, phases, ended_at, totals, memory, violations, complaints }
    }

    pub fn has_passed(&self) -> bool {
        self.violations.is_empty()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:30}   Lasted  Answered    503    409  Broken  Slowest", "Phase")?;
        let ends = self.phases.iter().skip(1).map(|phase| phase.started_at).chain([self.ended_at]);
        for (phase, ended_at) in self.phases.iter().zip(ends) {
            let Phase { name, answered, unavailable, still_running, broken, .. } = phase;
            let lasted = (ended_at - phase.started_at).as_secs_f64();
            writeln!(
                f,
                "{name:30} {lasted:6.1} s {answered:9} {unavailable:6} {still_running:6} {broken:7} {:6.2} s",
                phase.slowest.as_secs_f64()
            )?;
        }
        writeln!(f, "\nLedger")?;
        for (name, total) in self.totals {
            writeln!(f, "{total:12} {name}")?;
        }
        writeln!(f, "\n{}", self.memory)?;
        list(f, "Errors logged", &self.complaints)?;
        list(f, "Violations", &self.violations)?;
        write!(f, "Seed {} {}.", self.seed, if self.has_passed() { "passed" } else { "FAILED" })
    }
}

fn list(f: &mut fmt::Formatter<'_>, title: &str, lines: &[String]) -> fmt::Result {
    writeln!(f, "{title}: {}", lines.len())?;
    lines.iter().take(SHOWN).try_for_each(|line| writeln!(f, "  {line}"))
}
