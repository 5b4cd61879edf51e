//! Waiting for something to be so.

use std::time::Duration;

use driftstack_api::{Error, Result};
use driftstack_proto::v1::{WaitConditionKind, WaitRequest, WaitResponse};
use regex::{Regex, RegexBuilder};

use super::{Action, RECOVERY_TIME, Started, millis, only, required};
use crate::browser::{Outcome, Page};

const SELECTOR: &str = "condition.selector";
const MAX_REGEX_BYTES: usize = 1 << 20;

pub struct Wait {
    condition: Condition,
    timeout: Duration,
}

enum Condition {
    Selector { selector: String, visible: bool },
    Url(Regex),
    Time(Duration),
}

impl Action for Wait {
    type Request = WaitRequest;
    type Response = WaitResponse;
    const METHOD: &str = "Wait";
    const NAME: &str = "wait";

    fn read(request: &WaitRequest) -> Result<Self> {
        let given = request.condition.clone().unwrap_or_default();
        let condition = match given.kind() {
            kind @ (WaitConditionKind::Selector | WaitConditionKind::SelectorHidden) => {
                let selector = required(SELECTOR, &given.selector)?;
                Condition::Selector { selector, visible: kind == WaitConditionKind::Selector }
            }
            WaitConditionKind::UrlMatches => {
                Condition::Url(regex(&required("condition.pattern", &given.pattern)?)?)
            }
            WaitConditionKind::Time => {
                Condition::Time(millis(required("condition.ms", &given.ms)?))
            }
            WaitConditionKind::Unspecified => {
                return Err(Error::invalid("condition.kind", "is required"));
            }
        };
        let taken = match condition {
            Condition::Selector { .. } => "selector",
            Condition::Url(_) => "pattern",
            Condition::Time(_) => "ms",
        };
        let sent = [
            ("selector", given.selector.is_some()),
            ("pattern", given.pattern.is_some()),
            ("ms", given.ms.is_some()),
        ];
        only("condition", &[taken], &sent)?;
        Ok(Self { condition, timeout: millis(request.timeout_ms()) })
    }

    fn meter(&self) -> &'static str {
        "wait"
    }

    fn timeout(&self) -> Duration {
        self.timeout
    }

    async fn run(&self, page: &mut Page, started: Started) -> Outcome<WaitResponse> {
        let satisfied = match self.watch(page).await {
            // The page was still loading.
            Err(fault) if fault.is_timeout() => page.probe(RECOVERY_TIME).await.map(|()| false)?,
            outcome => outcome?,
        };
        Ok(WaitResponse { satisfied, duration_ms: started.duration_ms() })
    }
}

impl Wait {
    async fn watch(&self, page: &mut Page) -> Outcome<bool> {
        loop {
            let holds = match &self.condition {
                Condition::Selector { selector, visible } => {
                    page.find(SELECTOR, selector).await?.is_some() == *visible
                }
                Condition::Url(pattern) => {
                    page.url().await?.is_some_and(|url| pattern.is_match(url.as_str()))
                }
                Condition::Time(time) => {
                    tokio::time::sleep(self.timeout.min(*time)).await;
                    return Ok(*time <= self.timeout);
                }
            };
            if holds || !page.pause().await? {
                return Ok(holds);
            }
        }
    }
}

fn regex(pattern: &str) -> Result<Regex> {
    RegexBuilder::new(pattern).size_limit(MAX_REGEX_BYTES).build().map_err(|error| {
        // The lines before the last draw the pattern.
        let report = error.to_string();
        let cause = report.lines().last().unwrap_or_default().trim_start_matches("error: ");
        let reason = format!("must be a regular expression ({})", cause.trim_end_matches('.'));
        Error::invalid("condition.pattern", reason)
    })
}
