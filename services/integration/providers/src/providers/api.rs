//! One errand at a provider: a few requests under one root, with one credential and one deadline.

use base64::prelude::{BASE64_STANDARD, Engine};
use driftstack_api::clock::Time;
use driftstack_api::{Error, ErrorType, Result};
use driftstack_connections::connections::config::url_under;
use driftstack_connections::connections::failure;
use driftstack_net::outbound::{Credential, Limits, OutboundError, Reply};
use driftstack_settings::Secret;
use http::header::{ACCEPT, AUTHORIZATION};
use http::{HeaderName, Method, StatusCode};
use reqwest::RequestBuilder;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tokio::time::Instant;
use url::Url;

use super::github_app::TokenKey;
use super::{Provider, Providers, refusal};

/// A page of 100 workflow runs takes about 1.5 MB.
const MAX_REPLY_BYTES: usize = 8 << 20;
const MAX_LINK_BYTES: usize = 2048;

pub struct Api {
    shared: Providers,
    /// `None` for Jenkins.
    pub provider: Option<Provider>,
    root: Url,
    deadline: Instant,
    credential: Option<Credential>,
    token: Secret,
    /// The token as it is sent, which may be an encoding of it.
    token_as_sent: Secret,
    /// Where the token is cached, if it is an App's.
    pub(super) cached_as: Option<TokenKey>,
}

/// How a token is presented.
pub(super) enum Login<'a> {
    Bearer,
    Token,
    PrivateToken,
    Basic(&'a str),
}

impl Api {
    pub(super) fn new(shared: &Providers, provider: Option<Provider>, root: Url) -> Self {
        Self {
            shared: shared.clone(),
            provider,
            root,
            deadline: Instant::now() + shared.time_limit,
            credential: None,
            token: Secret::new(""),
            token_as_sent: Secret::new(""),
            cached_as: None,
        }
    }

    pub(super) fn log_in(&mut self, login: Login, token: &Secret) {
        let plain = token.expose();
        let (header, scheme, sent) = match login {
            Login::Bearer => (AUTHORIZATION, "Bearer ", plain.to_owned()),
            Login::Token => (AUTHORIZATION, "token ", plain.to_owned()),
            Login::PrivateToken => (HeaderName::from_static("private-token"), "", plain.to_owned()),
            Login::Basic(user) => {
                (AUTHORIZATION, "Basic ", BASE64_STANDARD.encode(format!("{user}:{plain}")))
            }
        };
        self.credential = Some(Credential::new(&self.root, header, &format!("{scheme}{sent}")));
        (self.token, self.token_as_sent) = (token.clone(), Secret::new(sent));
    }

    pub(super) fn token(&self) -> &Secret {
        &self.token
    }

    pub(super) fn secrets(&self) -> [&str; 2] {
        [self.token_as_sent.expose(), self.token.expose()]
    }

    pub fn name(&self) -> &'static str {
        self.provider.map_or("Jenkins", Provider::name)
    }

    pub fn now(&self) -> Time {
        self.shared.clock.now()
    }

    /// Each segment stays one segment, whatever it holds. `names` has refused `.` and `..`.
    pub fn url<'s>(&self, segments: impl IntoIterator<Item = &'s str>) -> Url {
        url_under(&self.root, segments)
    }

    /// Sends one request, once. Any status is a reply.
    pub async fn send(
        &self,
        method: Method,
        url: &Url,
        build: impl FnOnce(RequestBuilder) -> RequestBuilder + Send,
    ) -> Result<Reply> {
        let time = self.deadline.saturating_duration_since(Instant::now());
        if time.is_zero() {
            return Err(failure::unanswered(self.name(), OutboundError::TimedOut));
        }
        let accept = match self.provider {
            Some(Provider::GitHub) => "application/vnd.github+json",
            _ => "application/json",
        };
        let limits = Limits { time, reply_bytes: MAX_REPLY_BYTES };
        let build = |request: RequestBuilder| build(request.header(ACCEPT, accept));
        let sent = self.shared.outbound.send(method, url, self.credential.as_ref(), limits, build);
        let reply = sent.await.map_err(|error| failure::unanswered(self.name(), error))?;
        if let (StatusCode::UNAUTHORIZED, Some(key)) = (reply.status, &self.cached_as) {
            self.shared.tokens.forget(key);
        }
        Ok(reply)
    }

    pub async fn fetch(&self, url: &Url) -> Result<Reply> {
        self.send(Method::GET, url, |request| request).await
    }

    pub async fn post(&self, url: &Url, body: &Value) -> Result<Reply> {
        self.send(Method::POST, url, |request| request.json(body)).await
    }

    /// `subject` names what is asked for, such as "the repository `acme/rules`".
    pub async fn get<T: DeserializeOwned>(&self, url: &Url, subject: &str) -> Result<T> {
        self.read(&self.fetch(url).await?, subject)
    }

    /// [`Self::get`], for something that may well be missing.
    pub async fn find<T: DeserializeOwned>(&self, url: &Url, subject: &str) -> Result<Option<T>> {
        let reply = self.fetch(url).await?;
        if reply.status == StatusCode::NOT_FOUND {
            return Ok(None);
        }
        self.read(&reply, subject).map(Some)
    }

    /// The body of a success, or the error that the reply amounts to.
    pub fn read<T: DeserializeOwned>(&self, reply: &Reply, subject: &str) -> Result<T> {
        if !reply.status.is_success() {
            return Err(self.refusal(reply, subject));
        }
        if reply.truncated {
            return Err(self.garbled(reply, &format!("is over {} MiB", MAX_REPLY_BYTES >> 20)));
        }
        // serde's own message would quote the reply.
        serde_json::from_slice(&reply.body).map_err(|_| {
            let page = "is a web page. Check the integration's address, and any sign-in proxy";
            let other = "is not the JSON that its API gives";
            self.garbled(reply, if refusal::is_page(reply) { page } else { other })
        })
    }

    pub fn refusal(&self, reply: &Reply, subject: &str) -> Error {
        refusal::explain(self, reply, subject)
    }

    /// `fault` ends the sentence "GitHub's reply …".
    pub fn garbled(&self, reply: &Reply, fault: &str) -> Error {
        let detail = format!("{}'s reply {fault}.", self.name());
        failure::refused(ErrorType::ProviderError, detail, reply)
    }
}

pub fn with_query(mut url: Url, pairs: &[(&str, &str)]) -> Url {
    url.query_pairs_mut().extend_pairs(pairs);
    url
}

/// An address from a reply, if it is fit to be a link that people click.
pub fn web_link(text: &str) -> Option<String> {
    let url = Url::parse(text).ok().filter(|_| text.len() <= MAX_LINK_BYTES)?;
    (matches!(url.scheme(), "http" | "https") && url.password().is_none()).then(|| url.into())
}

/// The HTTP status behind an error, if the provider answered at all.
pub fn status_of(error: &Error) -> Option<u64> {
    error.facts().get("provider_status")?.as_u64()
}
