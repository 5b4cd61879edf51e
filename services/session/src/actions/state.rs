//! Reading what the browser holds.

use std::time::Duration;

use driftstack_api::Result;
use driftstack_api::clock::{Time, to_proto};
use driftstack_proto::v1 as pb;
use prost::Message;
use serde_json::{Map, Value, json};

use super::{Action, READ_TIMEOUT, Started};
use crate::browser::{Fault, Outcome, Page};

/// Clients refuse a body over 8 MiB, and JSON is longer than protobuf.
const MAX_BYTES: usize = 6 << 20;

/// An error page, or a sandboxed one, has no local storage to read.
const READ: &str = "
    let pairs = [];
    try {
        pairs = Array.from({ length: localStorage.length }, (_, index) => localStorage.key(index))
            .map((key) => [key.toWellFormed(), localStorage.getItem(key).toWellFormed()]);
    } catch {}
    const title = typeof document.title === 'string' ? document.title.toWellFormed() : '';
    return [title, document.readyState === 'complete', pairs];";

pub struct ReadState;

impl Action for ReadState {
    type Request = pb::GetSessionStateRequest;
    type Response = pb::GetSessionStateResponse;
    const METHOD: &str = "GetSessionState";
    const NAME: &str = "state";
    const READS_STATE: bool = true;

    fn read(_: &Self::Request) -> Result<Self> {
        Ok(Self)
    }

    fn meter(&self) -> &'static str {
        "state_capture"
    }

    fn timeout(&self) -> Duration {
        READ_TIMEOUT
    }

    async fn run(&self, page: &mut Page, started: Started) -> Outcome<Self::Response> {
        let (title, is_loaded, pairs): (String, bool, Vec<(String, String)>) =
            page.run(READ, json!([])).await?;
        let url = page.url().await?;
        page.catch_up().await?;
        let has_tried = url.is_some() || page.journal.shown.failure.is_some();
        let state = pb::GetSessionStateResponse {
            title: url.is_some().then_some(title),
            url: url.map(String::from),
            cookies: page.cookies().await?.into_iter().map(cookie).collect(),
            local_storage: pairs.into_iter().collect(),
            captured_at: Some(to_proto(started.time)),
            page_state: has_tried.then(|| page_state(page, is_loaded)),
        };
        if state.encoded_len() > MAX_BYTES {
            let detail = format!("The cookies and local storage are over {MAX_BYTES} bytes.");
            return Err(Fault::unprocessable(detail));
        }
        Ok(state)
    }
}

fn page_state(page: &Page, is_loaded: bool) -> pb::PageState {
    let shown = &page.journal.shown;
    let error = match (shown.failure.clone(), shown.status) {
        (Some(failure), _) => Some((failure.kind, None, failure.message)),
        (None, Some(status @ 400..)) => {
            let message = format!("The site answered with the status {status}.");
            Some((pb::PageErrorKind::Http, Some(status), message))
        }
        (None, _) => None,
    };
    let state = match error {
        Some(_) => pb::LoadState::Errored,
        None if is_loaded => pb::LoadState::Loaded,
        None => pb::LoadState::Loading,
    };
    let error = error.map(|(kind, http_status, message)| pb::PageError {
        kind: kind.into(),
        http_status,
        message,
    });
    pb::PageState { state: state.into(), error }
}

fn cookie(fields: Map<String, Value>) -> pb::PageCookie {
    let fields = Value::from(fields);
    let text = |name: &str| fields[name].as_str().map(str::to_owned);
    let expiry = fields["expires"].as_f64().and_then(|at| Time::from_timestamp(at as i64, 0));
    pb::PageCookie {
        name: text("name").unwrap_or_default(),
        value: text("value").unwrap_or_default(),
        domain: text("domain").unwrap_or_default(),
        path: text("path").unwrap_or_default(),
        expires_at: expiry.map(to_proto),
        http_only: fields["httpOnly"] == true,
        secure: fields["secure"] == true,
        same_site: text("sameSite"),
    }
}
