//! One file, which is the same for every caller.

use std::sync::Arc;

use bytes::Bytes;
use driftstack_api::{Error, ErrorType, Result};
use http::{HeaderValue, Method, StatusCode, header};
use tokio::sync::OnceCell;
use tokio::task::spawn_blocking;

use crate::exchange::{Coding, Exchange, Response, full, gzip, response};

/// A page may load from, and talk to, nothing but the gateway. It has no inline script or style.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
                      img-src 'self' data:; connect-src 'self'; base-uri 'none'; \
                      form-action 'none'; frame-ancestors 'none'";

pub struct Page {
    content_type: &'static str,
    make: Box<dyn Fn() -> anyhow::Result<Bytes> + Send + Sync>,
    contents: OnceCell<Contents>,
}

struct Contents {
    plain: Bytes,
    gzipped: Option<Bytes>,
}

impl Page {
    pub fn fixed(content_type: &'static str, text: &'static str) -> Self {
        Self::made(content_type, move || Ok(text.into()))
    }

    /// A page that is made and compressed when it is first asked for, and then kept.
    pub fn made(
        content_type: &'static str,
        make: impl Fn() -> anyhow::Result<Bytes> + Send + Sync + 'static,
    ) -> Self {
        Self { content_type, make: Box::new(make), contents: OnceCell::new() }
    }

    pub async fn serve(self: &Arc<Self>, exchange: &mut Exchange) -> Result<Response> {
        if !matches!(exchange.head.method, Method::GET | Method::HEAD) {
            exchange.response_headers.insert(header::ALLOW, HeaderValue::from_static("GET, HEAD"));
            return Err(Error::new(ErrorType::MethodNotAllowed, "This path takes GET, HEAD."));
        }
        let contents = self.contents().await?;
        let accepted = exchange.header(header::ACCEPT_ENCODING.as_str());
        let takes_gzip = Coding::for_response(accepted, Coding::Identity) == Coding::Gzip;

        let headers = &mut exchange.response_headers;
        headers.insert(header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(POLICY));
        headers.append(header::VARY, HeaderValue::from_static("Accept-Encoding"));
        let body = match &contents.gzipped {
            Some(gzipped) if takes_gzip => {
                headers.insert(header::CONTENT_ENCODING, HeaderValue::from_static("gzip"));
                gzipped
            }
            _ => &contents.plain,
        };
        Ok(response(
            StatusCode::OK,
            HeaderValue::from_static(self.content_type),
            full(body.clone()),
        ))
    }

    async fn contents(self: &Arc<Self>) -> Result<&Contents> {
        if self.contents.get().is_none() {
            // In a task of its own, so that callers who hang up cannot have it made again and again.
            let page = self.clone();
            let made = tokio::spawn(async move {
                page.contents.get_or_try_init(|| page.clone().make_contents()).await.map(drop)
            });
            made.await.map_err(Error::internal)??;
        }
        self.contents.get().ok_or_else(|| Error::internal("a page was made but not kept"))
    }

    async fn make_contents(self: Arc<Self>) -> Result<Contents> {
        let make = move || {
            let plain = (self.make)().map_err(Error::internal)?;
            Ok(Contents { gzipped: gzip(Coding::Gzip, &plain).map(Bytes::from), plain })
        };
        spawn_blocking(make).await.map_err(Error::internal)?
    }
}
