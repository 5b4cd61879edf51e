//! The commands that actions are made of.

use std::sync::Arc;
use std::time::Duration;

use driftstack_api::Error;
use fantoccini::Client;
use fantoccini::elements::Element;
use fantoccini::error::ErrorStatus;
use fantoccini::wd::{TimeoutConfiguration, WebDriverCompatibleCommand};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::time::{Instant, sleep_until, timeout};
use url::Url;

use super::journal::Journal;
use super::{Fault, Outcome};
use crate::proxy::Proxy;

const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// A command gets this long even when its action has less left, so that a short timeout on a busy
/// machine still gives a true answer.
const MIN_COMMAND_TIME: Duration = Duration::from_secs(5);
const MIN_LOAD_TIME: Duration = Duration::from_secs(1);
/// How long past its own timeout the driver gets to say so.
const DRIVER_GRACE: Duration = Duration::from_secs(3);

const FIND_VISIBLE: &str = "
    let matches;
    try { matches = [...document.querySelectorAll(arguments[0])]; } catch { return 'invalid'; }
    return matches.find((match) => match.checkVisibility({ visibilityProperty: true })) ?? null;";

pub struct Page {
    pub client: Client,
    pub journal: Journal,
    pub(super) proxy: Arc<Proxy>,
    target: String,
    deadline: Instant,
}

/// A POST under the session that W3C WebDriver does not define.
struct Extension {
    path: &'static str,
    body: Value,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Found {
    Element {
        #[serde(rename = "element-6066-11e4-a52e-4f735466cecf")]
        id: String,
    },
    Invalid(#[allow(dead_code, reason = "only its type tells")] String),
}

impl Page {
    pub(super) async fn open(client: Client, proxy: Arc<Proxy>) -> Outcome<Self> {
        // chromedriver names a window after its main frame.
        let target = String::from(client.window().await?);
        let journal = Journal::new(target.clone());
        let page = Self { client, journal, proxy, target, deadline: Instant::now() };
        page.cdp("Browser.setDownloadBehavior", json!({"behavior": "deny"})).await?;
        page.cdp("Page.setInterceptFileChooserDialog", json!({"enabled": true})).await?;
        let source = include_str!("one_page.js");
        page.cdp("Page.addScriptToEvaluateOnNewDocument", json!({ "source": source })).await?;
        Ok(page)
    }

    /// Bounds the commands that follow. The driver stops a load that is still going at `deadline`.
    pub async fn set_deadline(&mut self, deadline: Instant) -> Outcome<()> {
        self.deadline = deadline;
        self.limit_commands(self.time_left().max(MIN_COMMAND_TIME)).await
    }

    /// Returns once the page's HTML has been parsed, or fails at the deadline.
    pub async fn goto(&mut self, url: &Url) -> Outcome<()> {
        self.limit_commands(self.time_left().max(MIN_LOAD_TIME)).await?;
        let loaded = self.client.goto(url.as_str()).await;
        self.set_deadline(self.deadline).await?;
        Ok(loaded?)
    }

    pub async fn stop_loading(&mut self) -> Outcome<()> {
        // The driver waits for a load before any command, and stops it when the wait times out.
        self.limit_commands(MIN_LOAD_TIME).await?;
        match self.cdp("Page.stopLoading", json!({})).await {
            Err(fault) if !fault.is_timeout() => Err(fault),
            _ => self.set_deadline(self.deadline).await,
        }
    }

    pub fn time_left(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    /// Waits a moment before another try, or says that there is no time for one.
    pub async fn pause(&mut self) -> Outcome<bool> {
        if self.time_left().is_zero() {
            return Ok(false);
        }
        sleep_until(self.deadline.min(Instant::now() + POLL_INTERVAL)).await;
        self.set_deadline(self.deadline).await?;
        Ok(true)
    }

    /// Succeeds if the browser and its page answer within `time`.
    pub async fn probe(&mut self, time: Duration) -> Outcome<()> {
        let probe = async {
            self.set_deadline(Instant::now() + time).await?;
            self.close_other_pages().await
        };
        timeout(time + DRIVER_GRACE, probe).await.unwrap_or(Err(Fault::Silent))
    }

    /// Closes the pop-ups that `one_page.js` does not see, such as those of another site's frame.
    /// WebDriver's own list of windows would hang on one that shows a dialog.
    pub async fn close_other_pages(&self) -> Outcome<()> {
        let targets = self.cdp("Target.getTargets", json!({})).await?;
        for target in targets["targetInfos"].as_array().into_iter().flatten() {
            if target["type"] == "page" && target["targetId"] != self.target {
                // It may have closed by itself.
                let _ =
                    self.cdp("Target.closeTarget", json!({"targetId": target["targetId"]})).await;
            }
        }
        Ok(())
    }

    pub async fn cdp(&self, method: &str, params: Value) -> Outcome<Value> {
        self.issue("goog/cdp/execute", json!({ "cmd": method, "params": params })).await
    }

    /// Runs a function's body in the page. It must be safe to run again, as it is if a dialog got
    /// in its way.
    pub async fn run<T: DeserializeOwned>(&self, script: &str, arguments: Value) -> Outcome<T> {
        let answer = self.issue("execute/sync", json!({ "script": script, "args": arguments }));
        Ok(serde_json::from_value(answer.await?)?)
    }

    /// `None` until a site has been asked for.
    pub async fn url(&self) -> Outcome<Option<Url>> {
        let url = self.client.current_url().await?;
        Ok(Some(url).filter(|url| matches!(url.scheme(), "http" | "https" | "blob")))
    }

    /// The first visible match. `field` is the request's field that holds `selector`.
    pub async fn find(&self, field: &str, selector: &str) -> Outcome<Option<Element>> {
        match self.run(FIND_VISIBLE, json!([selector])).await? {
            None => Ok(None),
            Some(Found::Element { id }) => {
                Ok(Some(Element::from_element_id(self.client.clone(), id.into())))
            }
            Some(Found::Invalid(_)) => Err(Error::invalid(field, "must be a CSS selector").into()),
        }
    }

    /// Brings the journal up to date.
    pub async fn catch_up(&mut self) -> Outcome<()> {
        let entries = self.issue("se/log", json!({"type": "performance"})).await?;
        for entry in entries.as_array().into_iter().flatten() {
            let text = entry["message"].as_str().unwrap_or_default();
            let entry: Value = serde_json::from_str(text).unwrap_or_default();
            self.journal.record(&entry["message"], &self.proxy);
        }
        Ok(())
    }

    async fn limit_commands(&self, time: Duration) -> Outcome<()> {
        let timeouts = TimeoutConfiguration::new(Some(time), Some(time), None);
        Ok(self.client.update_timeouts(timeouts).await?)
    }

    /// The driver accepts one dialog before each command, and a frame may have several in a row.
    async fn issue(&self, path: &'static str, body: Value) -> Outcome<Value> {
        loop {
            let command = Extension { path, body: body.clone() };
            match self.client.issue_cmd(command).await.map_err(Fault::from) {
                Err(fault)
                    if fault.status() == Some(&ErrorStatus::UnexpectedAlertOpen)
                        && !self.time_left().is_zero() => {}
                answer => return answer,
            }
        }
    }
}

impl WebDriverCompatibleCommand for Extension {
    fn endpoint(&self, base: &Url, session: Option<&str>) -> Result<Url, url::ParseError> {
        base.join(&format!("session/{}/{}", session.unwrap_or_default(), self.path))
    }

    fn method_and_body(&self, _: &Url) -> (http::Method, Option<String>) {
        (http::Method::POST, Some(self.body.to_string()))
    }
}

/// The body may hold typed text or cookies.
impl std::fmt::Debug for Extension {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.path)
    }
}
