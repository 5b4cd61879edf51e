//! Starting browsers: each under a chromedriver of its own, or on a shared WebDriver server.

use std::fmt::Display;
use std::net::{IpAddr, Ipv4Addr};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::Context as _;
use driftstack_api::{Error, ErrorType, Result};
use driftstack_local::Chromedriver;
use driftstack_settings::Settings;
use fantoccini::ClientBuilder;
use fantoccini::error::NewSessionError;
use hyper_util::client::legacy::connect::HttpConnector;
use tokio::sync::Semaphore;
use tokio::time::{Instant, timeout_at};
use url::Url;

use super::capabilities::capabilities;
use super::{Browser, Page, Storage};
use crate::proxy::{GuardedPort, Policy, Proxy};

const START_TIMEOUT: Duration = Duration::from_secs(60);
const DISCARD_TIMEOUT: Duration = Duration::from_secs(5);

pub struct Launcher {
    settings: Arc<Settings>,
    /// It may hold a password.
    remote: Option<Url>,
    policy: Arc<Policy>,
    slots: Arc<Semaphore>,
}

/// The WebDriver server of one browser.
struct Driver {
    url: String,
    local: Option<Chromedriver>,
    ports: Vec<GuardedPort>,
}

impl Launcher {
    pub fn new(settings: Arc<Settings>) -> anyhow::Result<Self> {
        let remote = settings.sessions.webdriver_url.as_ref().map(|text| {
            let url = Url::parse(&format!("{}/", text.expose().trim().trim_end_matches('/')));
            url.ok()
                .filter(|url| url.scheme() == "http")
                .context("the setting `sessions.webdriver_url` must be an http:// URL")
        });
        Ok(Self {
            remote: remote.transpose()?,
            policy: Arc::new(Policy::new(&settings)),
            slots: Arc::new(Semaphore::new(settings.sessions.max_browsers.get() as usize)),
            settings,
        })
    }

    /// `replica_ip` is where a browser on another machine reaches this one.
    pub async fn launch(&self, replica_ip: IpAddr, storage: &Storage) -> Result<Browser> {
        let deadline = Instant::now() + START_TIMEOUT;
        let started = timeout_at(deadline, self.start(replica_ip, storage, deadline)).await;
        started.unwrap_or_else(|_| Err(not_started("it took too long")))
    }

    /// Closes a browser on the shared server whose holder has died.
    pub async fn discard(&self, remote_id: &str) {
        let Some(remote) = &self.remote else { return };
        driftstack_runtime::crypto::install_tls_provider();
        let delete = async {
            let client = reqwest::Client::builder().no_proxy().tls_certs_only([]).build()?;
            let request = client.delete(format!("{remote}session/{remote_id}"));
            request.timeout(DISCARD_TIMEOUT).send().await
        };
        if let Err(error) = delete.await {
            tracing::warn!("an abandoned browser was not closed: {}", error.without_url());
        }
    }

    async fn start(&self, own_ip: IpAddr, storage: &Storage, deadline: Instant) -> Result<Browser> {
        let slot = self.slots.clone().try_acquire_owned().map_err(|_| {
            Error::unavailable("A browser", "this replica runs `sessions.max_browsers` already")
        })?;
        let driver = self.driver().await?;
        let is_local = driver.local.is_some();
        let proxy_ip = if is_local { Ipv4Addr::LOCALHOST.into() } else { own_ip };
        let proxy = Proxy::start(self.policy.clone(), proxy_ip).await.map_err(not_started)?;
        let proxy = Arc::new(proxy);

        let as_root = is_local && rustix::process::geteuid().is_root();
        let mut connector = HttpConnector::new();
        connector.set_nodelay(true);
        let mut builder = ClientBuilder::new(connector);
        builder.capabilities(capabilities(&self.settings.sessions, proxy.address(), as_root));
        let client = builder.connect(&driver.url).await.map_err(refusal)?;
        let remote_id = client.session_id().await.map_err(not_started)?.filter(|_| !is_local);

        let mut page = Page::open(client.clone(), proxy.clone()).await.map_err(not_started)?;
        page.restore(storage, deadline).await.map_err(not_started)?;
        Ok(Browser {
            page: page.into(),
            remote_id,
            client,
            proxy,
            local: Mutex::new(driver.local),
            _driver_ports: driver.ports,
            _slot: slot,
        })
    }

    async fn driver(&self) -> Result<Driver> {
        if let Some(url) = &self.remote {
            let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
            let found = tokio::net::lookup_host((host, url.port().unwrap_or(80))).await;
            let found = found.map_err(|error| Error::unavailable("The WebDriver server", error))?;
            let ports = found.map(|address| self.policy.guard(address)).collect();
            return Ok(Driver { url: url.to_string(), local: None, ports });
        }
        let local = Chromedriver::start(&self.settings.sessions.chromedriver).await;
        let local = local.map_err(not_started)?.ok_or_else(|| not_installed("chromedriver"))?;
        let ports = vec![self.policy.guard((Ipv4Addr::LOCALHOST, local.port()).into())];
        Ok(Driver { url: local.url(), local: Some(local), ports })
    }
}

fn refusal(error: NewSessionError) -> Error {
    let text = error.to_string();
    match error {
        NewSessionError::Failed(_) | NewSessionError::FailedC(_) | NewSessionError::Lost(_) => {
            Error::unavailable("The WebDriver server", text)
        }
        _ if text.to_lowercase().contains("chrome binary") => not_installed("Chromium"),
        _ => not_started(text),
    }
}

fn not_installed(program: &str) -> Error {
    let detail = format!(
        "This server has no {program}. Its operator must install Chromium and chromedriver \
         (on Debian: apt-get install chromium chromium-driver), or set `sessions.webdriver_url`."
    );
    Error::new(ErrorType::DriverNotIntegrated, detail)
}

fn not_started(cause: impl Display) -> Error {
    tracing::error!("a browser did not start: {cause:#}");
    Error::new(ErrorType::DriverError, "The browser did not start.")
}
