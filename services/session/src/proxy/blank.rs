//! An empty page at any origin.
//!
//! Chromium lets an origin's local storage be read or written only from a page of that origin.
//! These pages give it one, so that loading or saving a profile contacts no site and runs none of
//! its scripts.

use std::convert::Infallible;
use std::sync::{Arc, LazyLock};

use anyhow::{Result, anyhow};
use bytes::Bytes;
use driftstack_runtime::crypto::tls_provider;
use http::header::{CACHE_CONTROL, CONTENT_TYPE};
use http::{HeaderValue, Response};
use http_body_util::Empty;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::upgrade::OnUpgrade;
use hyper_util::rt::TokioIo;
use rustls::ServerConfig;
use rustls::pki_types::PrivatePkcs8KeyDer;
use tokio_rustls::TlsAcceptor;

/// Nobody trusts its certificate. The browser overlooks that only while its proxy is blank.
static TLS: LazyLock<Result<TlsAcceptor>> = LazyLock::new(|| {
    let made = rcgen::generate_simple_self_signed(["blank.invalid".to_owned()])?;
    let key = PrivatePkcs8KeyDer::from(made.signing_key.serialize_der());
    let config = ServerConfig::builder_with_provider(Arc::new(tls_provider()))
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_single_cert(vec![made.cert.der().clone()], key.into())?;
    Ok(Arc::new(config).into())
});

pub(super) fn page() -> Response<Empty<Bytes>> {
    let mut response = Response::new(Empty::new());
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static("text/html"));
    response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}

pub(super) async fn serve_tls(tunnel: OnUpgrade) -> Result<()> {
    let acceptor = TLS.as_ref().map_err(|error| anyhow!("no certificate: {error}"))?;
    let stream = acceptor.accept(TokioIo::new(tunnel.await?)).await?;
    let service = service_fn(|_| std::future::ready(Ok::<_, Infallible>(page())));
    Ok(http1::Builder::new().serve_connection(TokioIo::new(stream), service).await?)
}
