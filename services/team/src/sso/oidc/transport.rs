//! Every call to an identity provider, over the guarded outbound client.

use std::pin::Pin;
use std::time::Duration;

use driftstack_net::outbound::{Limits, Outbound, OutboundError};
use driftstack_settings::Settings;
use http::{HeaderValue, StatusCode, header};
use openidconnect::{AsyncHttpClient, HttpRequest, HttpResponse};
use serde::de::DeserializeOwned;
use url::Url;

const LIMITS: Limits = Limits { time: Duration::from_secs(10), reply_bytes: 256 << 10 };

#[derive(Clone)]
pub struct Transport(Outbound);

/// Its text holds nothing of a request or of a reply's body.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Outbound(#[from] OutboundError),
    #[error("the request cannot be made")]
    Unsendable,
    #[error("the answer is over {} bytes", LIMITS.reply_bytes)]
    TooLarge,
    #[error("the answer has the status {}", .0.as_u16())]
    Status(StatusCode),
    #[error("the answer is not the JSON that OpenID Connect prescribes")]
    Malformed,
}

impl Transport {
    pub fn new(settings: &Settings) -> anyhow::Result<Self> {
        Outbound::new(settings).map(Self)
    }

    pub fn check_url(&self, url: &Url) -> Result<(), &'static str> {
        self.0.targets().check_url(url)
    }

    pub async fn get_json<T: DeserializeOwned>(
        &self,
        url: &str,
        bearer: Option<&str>,
    ) -> Result<T, Failure> {
        let url = Url::parse(url).map_err(|_| Failure::Unsendable)?;
        let mut request = http::Request::get(url.as_str())
            .header(header::ACCEPT, HeaderValue::from_static("application/json"));
        if let Some(token) = bearer {
            request = request.header(header::AUTHORIZATION, format!("Bearer {token}"));
        }
        let response =
            self.send(request.body(Vec::new()).map_err(|_| Failure::Unsendable)?).await?;
        if response.status() != StatusCode::OK {
            return Err(Failure::Status(response.status()));
        }
        serde_json::from_slice(response.body()).map_err(|_| Failure::Malformed)
    }

    async fn send(&self, request: HttpRequest) -> Result<HttpResponse, Failure> {
        let (head, body) = request.into_parts();
        let url = Url::parse(&head.uri.to_string()).map_err(|_| Failure::Unsendable)?;
        let sent =
            self.0.send(head.method, &url, None, LIMITS, |it| it.headers(head.headers).body(body));
        let reply = sent.await?;
        if reply.truncated {
            return Err(Failure::TooLarge);
        }
        let mut response = HttpResponse::new(reply.body);
        (*response.status_mut(), *response.headers_mut()) = (reply.status, reply.headers);
        Ok(response)
    }
}

impl<'c> AsyncHttpClient<'c> for Transport {
    type Error = Failure;
    type Future = Pin<Box<dyn Future<Output = Result<HttpResponse, Failure>> + Send + 'c>>;

    fn call(&'c self, request: HttpRequest) -> Self::Future {
        Box::pin(self.send(request))
    }
}
