//! The findings, one for each check.

use std::fmt::Display;
use std::time::Duration;

use anyhow::Result;
use serde::Serialize;
use serde_json::json;

use crate::output::{Output, cell};
use crate::progress::Progress;

/// Past the time-outs of the clients that the checks use, which can name a cause.
const TIMEOUT: Duration = Duration::from_secs(60);

pub struct Report {
    lines: Vec<Line>,
    progress: Progress,
}

#[derive(Serialize)]
struct Line {
    check: String,
    #[serde(flatten)]
    finding: Finding,
}

#[derive(Serialize)]
pub struct Finding {
    status: Status,
    detail: String,
    remedy: Option<String>,
}

/// A check that is cut short gives its finding with `?`.
pub type Outcome = Result<Finding, Finding>;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Status {
    Ok,
    Warn,
    Fail,
}

impl Finding {
    pub fn ok(detail: impl Display) -> Self {
        Self { status: Status::Ok, detail: detail.to_string(), remedy: None }
    }

    /// The platform runs, but part of it does not work, or it is at risk.
    pub fn warn(detail: impl Display, remedy: impl Display) -> Self {
        Self { status: Status::Warn, ..Self::fail(detail, remedy) }
    }

    pub fn fail(detail: impl Display, remedy: impl Display) -> Self {
        Self {
            status: Status::Fail,
            detail: format!("{detail:#}"),
            remedy: Some(remedy.to_string()),
        }
    }
}

impl Report {
    pub fn new() -> Self {
        Self { lines: Vec::new(), progress: Progress::new() }
    }

    pub fn add(&mut self, check: impl Display, finding: Finding) {
        self.lines.push(Line { check: check.to_string(), finding });
    }

    pub fn begin(&self, check: impl Display) {
        self.progress.show(format_args!("Checking {check}"));
    }

    /// Runs a check for a bounded time, and says whether it did not fail.
    pub async fn check(
        &mut self,
        name: impl Display,
        check: impl Future<Output = Outcome>,
    ) -> bool {
        self.begin(&name);
        let finding = match tokio::time::timeout(TIMEOUT, check).await {
            Ok(Ok(finding) | Err(finding)) => finding,
            Err(_) => Finding::fail(
                format!("there was no answer in {TIMEOUT:?}"),
                "look for a firewall that drops the connection, or a server that is overloaded",
            ),
        };
        let passed = finding.status != Status::Fail;
        self.add(name, finding);
        passed
    }

    pub fn failures(&self) -> usize {
        self.lines.iter().filter(|line| line.finding.status == Status::Fail).count()
    }

    pub fn show(self, output: Output) -> Result<()> {
        let report = json!({"ok": self.failures() == 0, "checks": self.lines});
        drop(self.progress);
        let width = self.lines.iter().map(|line| line.check.len()).max().unwrap_or_default();
        let as_text = |Line { check, finding }: &Line| {
            let status = match finding.status {
                Status::Ok => "ok",
                Status::Warn => "warn",
                Status::Fail => "FAIL",
            };
            let remedy = finding.remedy.as_ref().map(|remedy| format!(" -> {remedy}"));
            let text = finding.detail.clone() + &remedy.unwrap_or_default();
            format!("{status:4}  {check:width$}  {}", cell(&text.into()))
        };
        output.show(&report, |_| self.lines.iter().map(as_text).collect::<Vec<_>>().join("\n"))
    }
}
