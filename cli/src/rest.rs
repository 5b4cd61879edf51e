//! A client of the gateway's REST side.

use std::fmt;
use std::net::IpAddr;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use reqwest::header::HeaderValue;
use reqwest::{Method, RequestBuilder, StatusCode, Url, redirect};
use serde::{Deserialize, Serialize};
use serde_json::Value;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const TIMEOUT: Duration = Duration::from_secs(120);

#[derive(Clone)]
pub struct Rest {
    http: reqwest::Client,
    url: Url,
    key: Option<String>,
    acting_as: Option<String>,
}

/// The gateway's refusal.
#[derive(Debug, Deserialize)]
pub struct Problem {
    pub status: u16,
    pub code: String,
    pub detail: String,
    instance: String,
}

impl Rest {
    pub fn new(url: &str) -> Result<Self> {
        let url = Url::parse(url).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let url = url.context("the gateway's URL must start with http:// or https://")?;
        let mut http = reqwest::Client::builder()
            .user_agent(concat!("driftstack/", env!("CARGO_PKG_VERSION")))
            .redirect(redirect::Policy::none())
            .connect_timeout(CONNECT_TIMEOUT)
            .timeout(TIMEOUT);
        if is_loopback(&url) {
            http = http.no_proxy();
        }
        if url.scheme() == "http" {
            // A machine that has no root certificates can still speak plain HTTP.
            http = http.tls_certs_only([]);
        }
        Ok(Self { http: http.build()?, url, key: None, acting_as: None })
    }

    pub fn with_key(&self, key: &str) -> Self {
        Self { key: Some(key.trim().to_owned()), ..self.clone() }
    }

    pub fn acting_as(&self, owner_id: &str) -> Self {
        Self { acting_as: Some(owner_id.to_owned()), ..self.clone() }
    }

    pub async fn get(&self, path: &str, query: &impl Serialize) -> Result<Value> {
        self.send(self.request(Method::GET, path)?.query(query)).await
    }

    pub async fn post(&self, path: &str, body: &impl Serialize) -> Result<Value> {
        self.send(self.request(Method::POST, path)?.json(body)).await
    }

    pub async fn patch(&self, path: &str, body: &impl Serialize) -> Result<Value> {
        self.send(self.request(Method::PATCH, path)?.json(body)).await
    }

    pub async fn delete(&self, path: &str) -> Result<()> {
        self.send(self.request(Method::DELETE, path)?).await.map(drop)
    }

    fn request(&self, method: Method, path: &str) -> Result<RequestBuilder> {
        let mut url = self.url.clone();
        url.set_path(&format!("{}{path}", self.url.path().trim_end_matches('/')));
        let mut request = self.http.request(method, url);
        if let Some(owner_id) = &self.acting_as {
            request = request.header("x-driftstack-account", owner_id);
        }
        let Some(key) = &self.key else { return Ok(request) };
        ensure!(HeaderValue::from_str(key).is_ok(), "the key has characters that no key has");
        Ok(request.bearer_auth(key))
    }

    async fn send(&self, request: RequestBuilder) -> Result<Value> {
        let origin = self.url.origin().ascii_serialization();
        let exchange = async {
            let response = request.send().await?;
            anyhow::Ok((response.status(), response.bytes().await?))
        };
        let (status, body) = exchange
            .await
            .map_err(|error| anyhow!("no answer from {origin}: {}", error.root_cause()))?;
        let stranger = || anyhow!("{origin} answered {status}, but not as a Driftstack gateway");
        if !status.is_success() {
            return Err(serde_json::from_slice::<Problem>(&body).map_err(|_| stranger())?.into());
        }
        if status == StatusCode::NO_CONTENT {
            return Ok(Value::Null);
        }
        serde_json::from_slice(&body).ok().filter(Value::is_object).ok_or_else(stranger)
    }
}

/// Sets one expected kind of refusal apart from every other failure.
pub fn unless_refused<T>(status: u16, outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.downcast_ref().is_some_and(|p: &Problem| p.status == status) => {
            Ok(None)
        }
        outcome => outcome.map(Some),
    }
}

/// The string at a JSON pointer in an answer.
pub fn text(answer: &Value, pointer: &str) -> Result<String> {
    let found = answer.pointer(pointer).and_then(Value::as_str);
    found.map(str::to_owned).with_context(|| format!("the gateway's answer has no `{pointer}`"))
}

fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse().is_ok_and(|address: IpAddr| address.is_loopback())
}

impl std::error::Error for Problem {}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({} {}", self.detail, self.status, self.code)?;
        if self.status >= 500 {
            write!(f, ", request {}", self.instance)?;
        }
        f.write_str(")")
    }
}
