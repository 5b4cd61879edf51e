//! A web site on loopback, for browsers to visit.

use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use base64::prelude::{BASE64_STANDARD, Engine};
use driftstack::listen_on_loopback;
use driftstack_api::token;
use http::{Request, Response};
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use rcgen::PublicKeyData;
use rustls::ServerConfig;
use rustls::pki_types::PrivatePkcs8KeyDer;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio_rustls::TlsAcceptor;
use tokio_util::sync::CancellationToken;

pub struct Site {
    pub address: SocketAddr,
    scheme: &'static str,
    state: Arc<State>,
}

#[derive(Default)]
struct State {
    pages: Mutex<Vec<Response<String>>>,
    /// Each request's path and query, and its `Cookie`.
    requests: Mutex<Vec<(String, String)>>,
    connections: Mutex<usize>,
    released: CancellationToken,
}

impl Site {
    pub async fn start() -> Self {
        Self::listen(None).await
    }

    /// Also gives the argument that makes Chromium trust this site's certificate, and no other.
    pub async fn with_tls() -> (Self, String) {
        let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
        let pin = BASE64_STANDARD.encode(token::hash(made.signing_key.subject_public_key_info()));
        let key = PrivatePkcs8KeyDer::from(made.signing_key.serialize_der());
        let config = ServerConfig::builder_with_provider(Arc::new(
            driftstack_runtime::crypto::tls_provider(),
        ))
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![made.cert.der().clone()], key.into());
        let site = Self::listen(Some(Arc::new(config.unwrap()).into())).await;
        (site, format!("--ignore-certificate-errors-spki-list={pin}"))
    }

    async fn listen(tls: Option<TlsAcceptor>) -> Self {
        let listener = listen_on_loopback(0).await.unwrap();
        let scheme = if tls.is_some() { "https" } else { "http" };
        let site = Self { address: listener.local_addr().unwrap(), scheme, state: Arc::default() };
        let state = site.state.clone();
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                *state.connections.lock().unwrap() += 1;
                let (state, tls) = (state.clone(), tls.clone());
                tokio::spawn(async move {
                    match tls {
                        Some(tls) => serve(tls.accept(stream).await.ok()?, state).await,
                        None => serve(stream, state).await,
                    }
                });
            }
        });
        site
    }

    pub fn url(&self, path: &str) -> String {
        format!("{}://{}{path}", self.scheme, self.address)
    }

    /// Publishes a page, and gives its URL.
    pub fn page(&self, html: &str) -> String {
        self.response(200, &[], html)
    }

    pub fn response(&self, status: u16, headers: &[(&str, &str)], html: &str) -> String {
        let usual = [("content-type", "text/html; charset=utf-8"), ("cache-control", "no-store")];
        let mut response = Response::builder().status(status);
        for (name, value) in usual.iter().chain(headers) {
            response = response.header(*name, *value);
        }
        let mut pages = self.state.pages.lock().unwrap();
        pages.push(response.body(html.to_owned()).unwrap());
        self.url(&format!("/{}", pages.len() - 1))
    }

    pub fn redirect(&self, to: &str) -> String {
        self.response(302, &[("location", to)], "")
    }

    /// `/held` answers only after this.
    pub fn release(&self) {
        self.state.released.cancel();
    }

    pub fn connections(&self) -> usize {
        *self.state.connections.lock().unwrap()
    }

    /// The `Cookie` header of each request whose path and query hold `part`.
    pub fn requests_for(&self, part: &str) -> Vec<String> {
        let requests = self.state.requests.lock().unwrap();
        requests.iter().filter(|it| it.0.contains(part)).map(|it| it.1.clone()).collect()
    }
}

async fn serve(stream: impl AsyncRead + AsyncWrite + Unpin, state: Arc<State>) -> Option<()> {
    let service = service_fn(|request| answer(request, state.clone()));
    http1::Builder::new().serve_connection(TokioIo::new(stream), service).await.ok()
}

async fn answer(
    request: Request<Incoming>,
    state: Arc<State>,
) -> Result<Response<String>, Infallible> {
    let cookie = request.headers().get("cookie").map_or("", |value| value.to_str().unwrap());
    state.requests.lock().unwrap().push((request.uri().to_string(), cookie.to_owned()));
    if request.uri().path() == "/held" {
        state.released.cancelled().await;
    }
    let number = request.uri().path()[1..].parse::<usize>().ok();
    let page = number.and_then(|number| state.pages.lock().unwrap().get(number).cloned());
    Ok(page.unwrap_or_else(|| Response::new("Nothing to see.".to_owned())))
}
