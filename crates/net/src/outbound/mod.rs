//! The one HTTP client for addresses that customers give: webhooks, providers and identity providers.
//!
//! It checks the address that it really connects to, follows no redirect, caps time and reply size,
//! and sends a credential only to the origin that the credential was configured for.

mod address;
mod reply;
mod targets;
#[cfg(test)]
mod tests;

use std::time::Duration;

pub use address::is_public;
use driftstack_settings::Settings;
use http::{HeaderName, HeaderValue, Method};
pub use reply::{MAX_RETRY_AFTER, Reply};
use reqwest::{RequestBuilder, Response, redirect};
pub use targets::Targets;
use url::{Origin, Url};

const USER_AGENT: &str = concat!("Driftstack/", env!("CARGO_PKG_VERSION"));
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// How long a body is waited for when only the status matters.
const EXCERPT_TIME: Duration = Duration::from_secs(3);

/// Its text never holds a URL, which may itself be a secret.
#[derive(Clone, Debug, thiserror::Error)]
pub enum OutboundError {
    #[error("the address {0}")]
    Blocked(&'static str),
    #[error("no answer came in time")]
    TimedOut,
    #[error("the host cannot be reached: {0}")]
    Unreachable(String),
}

#[derive(Clone)]
pub struct Outbound {
    client: reqwest::Client,
    targets: Targets,
}

/// How much one exchange may take, from connecting to the reply's last byte.
#[derive(Clone, Copy)]
pub struct Limits {
    pub time: Duration,
    pub reply_bytes: usize,
}

/// A header that may go to one origin alone.
#[derive(Clone)]
pub struct Credential {
    origin: Origin,
    name: HeaderName,
    value: HeaderValue,
}

impl Credential {
    /// `configured` is the URL from the settings that the secret came with.
    pub fn new(configured: &Url, name: HeaderName, value: &str) -> Self {
        let mut value = driftstack_api::grpc::header_value(value);
        value.set_sensitive(true);
        Self { origin: configured.origin(), name, value }
    }
}

impl Outbound {
    pub fn new(settings: &Settings) -> anyhow::Result<Self> {
        driftstack_runtime::crypto::install_tls_provider();
        let targets = Targets::new(settings);
        // A proxy would resolve names by itself, out of our sight.
        let client = reqwest::Client::builder()
            .no_proxy()
            .dns_resolver(targets)
            .redirect(redirect::Policy::none())
            .connect_timeout(CONNECT_TIMEOUT)
            .user_agent(USER_AGENT)
            .tls_certs_only(driftstack_runtime::crypto::system_roots().iter().cloned())
            .build()?;
        Ok(Self { client, targets })
    }

    pub fn targets(&self) -> Targets {
        self.targets
    }

    /// Sends the request that `build` completes. Any status is a reply, a redirect's too.
    pub async fn send(
        &self,
        method: Method,
        url: &Url,
        credential: Option<&Credential>,
        limits: Limits,
        build: impl FnOnce(RequestBuilder) -> RequestBuilder,
    ) -> Result<Reply, OutboundError> {
        let mut response = self.start(method, url, credential, limits, build).await?;
        let mut reply = Reply::head_of(&mut response);
        reply.read_body(response, limits.reply_bytes).await?;
        Ok(reply)
    }

    /// A POST whose status is the answer. The reply has as much of the body as came promptly.
    pub async fn notify(
        &self,
        url: &Url,
        limits: Limits,
        build: impl FnOnce(RequestBuilder) -> RequestBuilder,
    ) -> Result<Reply, OutboundError> {
        let mut response = self.start(Method::POST, url, None, limits, build).await?;
        let mut reply = Reply::head_of(&mut response);
        let body = reply.read_body(response, limits.reply_bytes);
        let _ = tokio::time::timeout(EXCERPT_TIME, body).await;
        Ok(reply)
    }

    async fn start(
        &self,
        method: Method,
        url: &Url,
        credential: Option<&Credential>,
        limits: Limits,
        build: impl FnOnce(RequestBuilder) -> RequestBuilder,
    ) -> Result<Response, OutboundError> {
        self.targets.check_url(url).map_err(OutboundError::Blocked)?;
        let mut request = build(self.client.request(method, url.clone())).timeout(limits.time);
        if let Some(Credential { origin, name, value }) = credential {
            if *origin != url.origin() {
                return Err(OutboundError::Blocked(
                    "must be on the host that the credentials are for",
                ));
            }
            request = request.header(name, value);
        }
        Ok(request.send().await?)
    }
}

impl From<reqwest::Error> for OutboundError {
    fn from(error: reqwest::Error) -> Self {
        if error.is_timeout() {
            return Self::TimedOut;
        }
        let error = error.without_url();
        let mut cause: &dyn std::error::Error = &error;
        while let Some(deeper) = cause.source() {
            cause = deeper;
        }
        cause
            .downcast_ref::<Self>()
            .cloned()
            .unwrap_or_else(|| Self::Unreachable(cause.to_string()))
    }
}
