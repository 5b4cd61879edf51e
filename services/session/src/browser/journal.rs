//! What the page has loaded, pieced together from chromedriver's log of CDP events. WebDriver
//! itself tells of neither HTTP statuses nor open requests.

use std::collections::HashSet;

use driftstack_api::{Error, ErrorType};
use driftstack_proto::v1::PageErrorKind;
use serde_json::Value;
use url::Url;

use crate::proxy::{Proxy, Unreachable};

/// The most origins whose local storage is looked at when a profile is saved.
const MAX_ORIGINS: usize = 100;

#[derive(Default)]
pub struct Journal {
    main_frame: String,
    /// A request for a new page that has not replaced the old one, and may never.
    pub pending: Option<Load>,
    /// The page that is showing.
    pub shown: Load,
    /// How many pages have been shown.
    pub pages: u64,
    /// How many requests have been made.
    pub requests: u64,
    pub open_requests: HashSet<String>,
    /// The most recently visited last.
    pub origins: Vec<String>,
}

#[derive(Clone, Default)]
pub struct Load {
    request_id: String,
    url: Option<Url>,
    pub status: Option<i32>,
    pub failure: Option<LoadFailure>,
}

#[derive(Clone)]
pub struct LoadFailure {
    pub kind: PageErrorKind,
    pub message: String,
}

impl Journal {
    pub fn new(main_frame: String) -> Self {
        Self { main_frame, ..Self::default() }
    }

    pub fn record(&mut self, event: &Value, proxy: &Proxy) {
        let params = &event["params"];
        let text = |pointer| params.pointer(pointer).and_then(Value::as_str).unwrap_or_default();
        let id = text("/requestId");
        let own_load = self.pending.as_mut().filter(|load| load.request_id == id);
        match event["method"].as_str().unwrap_or_default() {
            "Network.requestWillBeSent" => {
                self.requests += 1;
                if text("/type") == "Document" && text("/frameId") == self.main_frame {
                    let url = text("/request/url").parse().ok();
                    self.pending = Some(Load { request_id: id.to_owned(), url, ..Load::default() });
                // The end of a worker's script is told to the worker alone.
                } else if !text("/loaderId").is_empty() {
                    self.open_requests.insert(id.to_owned());
                }
            }
            "Network.responseReceived" => {
                if let Some(load) = own_load {
                    let status = params["response"]["status"].as_i64();
                    load.status = status.map(|status| status.clamp(100, 599) as i32);
                }
                // Likewise the end of another site's frame, and an event stream has no end.
                if matches!(text("/type"), "Document" | "EventSource") {
                    self.open_requests.remove(id);
                }
            }
            "Network.loadingFinished" => drop(self.open_requests.remove(id)),
            "Network.loadingFailed" => {
                // Chromium shows a page of its own for an empty 404, yet the site has answered.
                if let Some(load) = own_load.filter(|load| load.status.is_none()) {
                    let why = load.url.as_ref().and_then(|url| proxy.failure_of(url));
                    load.failure = Some(LoadFailure::new(text("/errorText"), why));
                }
                self.open_requests.remove(id);
            }
            "Page.frameNavigated" => {
                if text("/frame/id") == self.main_frame {
                    self.shown = self.pending.take().unwrap_or_default();
                    self.pages += 1;
                    self.open_requests.clear();
                }
                self.visit(text("/frame/securityOrigin"));
            }
            _ => {}
        }
    }

    fn visit(&mut self, origin: &str) {
        if origin.starts_with("http") {
            self.origins.retain(|known| known != origin);
            if self.origins.len() == MAX_ORIGINS {
                self.origins.remove(0);
            }
            self.origins.push(origin.to_owned());
        }
    }
}

impl LoadFailure {
    /// `net_error` is the browser's reason, and `why` the proxy's.
    pub fn new(net_error: &str, why: Option<Unreachable>) -> Self {
        let name = net_error.trim_start_matches("net::");
        let (kind, reason) = match (why, name) {
            (Some(Unreachable::Blocked), _) => (
                PageErrorKind::Net,
                "it leads to a loopback, private or reserved address, which is not allowed".into(),
            ),
            (Some(Unreachable::UnknownName), _) => {
                (PageErrorKind::Dns, "its host's name does not resolve".into())
            }
            (Some(Unreachable::NoConnection), _) => {
                (PageErrorKind::Net, "its host did not accept a connection".into())
            }
            (None, "ERR_UNSAFE_REDIRECT" | "ERR_UNKNOWN_URL_SCHEME") => {
                (PageErrorKind::Net, "it redirects to a URL that is not http or https".into())
            }
            (None, _) if name.contains("CERT") || name.contains("SSL") => {
                (PageErrorKind::Tls, format!("its certificate or TLS was refused ({name})"))
            }
            (None, _) => (PageErrorKind::Net, format!("the browser reported {name}")),
        };
        Self::because(kind, &reason)
    }

    pub fn timeout() -> Self {
        Self::because(PageErrorKind::Timeout, "it took longer than `timeout_ms`")
    }

    pub fn not_a_page() -> Self {
        Self::because(PageErrorKind::Net, "the answer was a download or had no content")
    }

    fn because(kind: PageErrorKind, reason: &str) -> Self {
        Self { kind, message: format!("The page did not load: {reason}.") }
    }
}

impl From<LoadFailure> for Error {
    fn from(failure: LoadFailure) -> Self {
        let kind = failure.kind.as_str_name().trim_start_matches("PAGE_ERROR_KIND_");
        Self::new(ErrorType::NavigationFailed, failure.message)
            .with_fact("kind", kind.to_ascii_lowercase())
    }
}
