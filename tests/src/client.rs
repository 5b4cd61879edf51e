//! A REST client that carries a credential.

use std::ops::Deref;

use driftstack::Gateway;
use reqwest::header::{HeaderMap, HeaderName, HeaderValue};
use reqwest::{Method, RequestBuilder, redirect};
use serde_json::Value;

use crate::{PATIENCE, Reply};

#[derive(Clone, Debug)]
pub struct Client {
    http: reqwest::Client,
    url: String,
    headers: HeaderMap,
}

/// A verified account, which calls with its `account_owner` key.
#[derive(Clone, Debug)]
pub struct Account {
    pub id: String,
    pub email: String,
    pub key: String,
    pub(crate) client: Client,
}

impl Client {
    /// A client with no credential, for the gateway at `url`.
    pub fn new(url: &str) -> Self {
        driftstack_runtime::crypto::install_tls_provider();
        let http = reqwest::Client::builder()
            .no_proxy()
            // Reading the system's certificates would take longer than most tests.
            .tls_certs_only([])
            .redirect(redirect::Policy::none())
            .timeout(PATIENCE);
        Self { http: http.build().unwrap(), url: url.to_owned(), headers: HeaderMap::new() }
    }

    /// The same client, sending this header with every request.
    pub fn header(&self, name: &str, value: impl AsRef<[u8]>) -> Self {
        let mut client = self.clone();
        let value = HeaderValue::from_bytes(value.as_ref()).unwrap();
        client.headers.insert(name.parse::<HeaderName>().unwrap(), value);
        client
    }

    pub fn with_key(&self, key: &str) -> Self {
        self.header("authorization", format!("Bearer {key}"))
    }

    pub fn acting_as(&self, owner: &Account) -> Self {
        self.header("x-driftstack-account", &owner.id)
    }

    /// The same client, calling another gateway.
    pub fn via(&self, gateway: &Gateway) -> Self {
        Self { url: gateway.url().to_owned(), ..self.clone() }
    }

    /// A request to finish by hand and give to [`Reply::of`].
    pub fn request(&self, method: Method, path: impl AsRef<str>) -> RequestBuilder {
        let url = format!("{}{}", self.url, path.as_ref());
        self.http.request(method, url).headers(self.headers.clone())
    }

    pub async fn get(&self, path: impl AsRef<str>) -> Reply {
        Reply::of(self.request(Method::GET, path)).await
    }

    pub async fn delete(&self, path: impl AsRef<str>) -> Reply {
        Reply::of(self.request(Method::DELETE, path)).await
    }

    pub async fn post(&self, path: impl AsRef<str>, body: Value) -> Reply {
        Reply::of(self.request(Method::POST, path).json(&body)).await
    }

    pub async fn patch(&self, path: impl AsRef<str>, body: Value) -> Reply {
        Reply::of(self.request(Method::PATCH, path).json(&body)).await
    }

    pub async fn put(&self, path: impl AsRef<str>, body: Value) -> Reply {
        Reply::of(self.request(Method::PUT, path).json(&body)).await
    }
}

impl Deref for Account {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}
