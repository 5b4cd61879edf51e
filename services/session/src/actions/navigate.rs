//! Opening a page.

use std::time::Duration;

use driftstack_api::{Error, Result};
use driftstack_proto::v1::{NavigateRequest, NavigateResponse, WaitUntil};
use serde_json::json;
use tokio::time::Instant;
use url::Url;

use super::{Action, Started, millis};
use crate::browser::{Fault, LoadFailure, Outcome, Page};

const QUIET_TIME: Duration = Duration::from_millis(500);

pub struct Navigate {
    asked: String,
    url: Url,
    wait_until: WaitUntil,
    timeout: Duration,
}

impl Action for Navigate {
    type Request = NavigateRequest;
    type Response = NavigateResponse;
    const METHOD: &str = "Navigate";
    const NAME: &str = "navigate";

    /// Where the URL leads is for the proxy to judge.
    fn read(request: &NavigateRequest) -> Result<Self> {
        let url = Url::parse(&request.url).ok();
        let url = url.filter(|url| matches!(url.scheme(), "http" | "https")).ok_or_else(|| {
            Error::invalid("url", "must be a full URL that starts with https:// or http://")
        })?;
        Ok(Self {
            asked: request.url.clone(),
            url,
            wait_until: request.wait_until(),
            timeout: millis(request.timeout_ms()),
        })
    }

    fn meter(&self) -> &'static str {
        "navigate"
    }

    fn timeout(&self) -> Duration {
        self.timeout
    }

    async fn run(&self, page: &mut Page, started: Started) -> Outcome<NavigateResponse> {
        let status = match self.load(page).await {
            Ok(Ok(status)) => status,
            Ok(Err(failure)) => return Err(give_up(page, failure).await),
            Err(fault) if fault.is_timeout() => {
                return Err(give_up(page, LoadFailure::timeout()).await);
            }
            Err(fault) => return Err(fault),
        };
        let final_url = page.url().await?;
        Ok(NavigateResponse {
            url: self.asked.clone(),
            final_url: final_url.as_ref().unwrap_or(&self.url).to_string(),
            status,
            duration_ms: started.duration_ms(),
        })
    }
}

impl Navigate {
    async fn load(&self, page: &mut Page) -> Outcome<Result<i32, LoadFailure>> {
        // Reading the log has no timeout of its own, so a load that the page began must end first.
        // What the last page was still loading must not be taken for this one.
        page.stop_loading().await?;
        page.catch_up().await?;
        page.journal.pending = None;
        let pages_before = page.journal.pages;

        let mut reported = None;
        if let Err(fault) = page.goto(&self.url).await {
            let Some(net_error) = fault.net_error() else { return Err(fault) };
            reported = Some(LoadFailure::new(net_error, None));
        }
        if !self.settle(page).await? {
            return Ok(Err(LoadFailure::timeout()));
        }

        let journal = &page.journal;
        Ok(match (&journal.pending, reported) {
            _ if journal.pages > pages_before => {
                journal.shown.failure.clone().map_or(Ok(journal.shown.status.unwrap_or(200)), Err)
            }
            (Some(load), _) => Err(load.failure.clone().unwrap_or_else(LoadFailure::not_a_page)),
            (None, Some(failure)) => Err(failure),
            // Only the fragment has changed.
            (None, None) => Ok(journal.shown.status.unwrap_or(200)),
        })
    }

    /// Waits as `wait_until` says, and tells whether that came in time.
    async fn settle(&self, page: &mut Page) -> Outcome<bool> {
        let (mut requests, mut quiet_since) = (page.journal.requests, Instant::now());
        loop {
            let is_loaded: bool =
                page.run("return document.readyState === 'complete'", json!([])).await?;
            page.catch_up().await?;
            let journal = &page.journal;
            if !is_loaded || journal.requests > requests || !journal.open_requests.is_empty() {
                (requests, quiet_since) = (journal.requests, Instant::now());
            }
            let is_settled = match self.wait_until {
                WaitUntil::Domcontentloaded => true,
                WaitUntil::Load | WaitUntil::Unspecified => is_loaded,
                WaitUntil::Networkidle => quiet_since.elapsed() >= QUIET_TIME,
            };
            if is_settled || !page.pause().await? {
                return Ok(is_settled);
            }
        }
    }
}

/// Notes the failure for the next state read. It is the site's alone only if the browser is well.
pub(super) async fn give_up(page: &mut Page, failure: LoadFailure) -> Fault {
    let check = async {
        page.probe(super::RECOVERY_TIME).await?;
        page.catch_up().await
    };
    if let Err(fault) = check.await {
        return fault;
    }
    page.journal.shown.failure = Some(failure.clone());
    Fault::Refused(failure.into())
}
