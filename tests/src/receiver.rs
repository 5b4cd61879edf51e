//! A loopback server that stands in for a customer's webhook endpoint, or for Slack.

use std::sync::{Arc, Mutex};

use bytes::Bytes;
use driftstack::listen_on_loopback;
use http::{HeaderMap, Request, Response};
use http_body_util::{BodyExt, Full};
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use serde_json::Value;
use tokio::sync::watch;
use tokio::task::JoinSet;

use crate::eventually;

/// It answers 200 until it is told otherwise, and stops when it is dropped.
pub struct Receiver {
    url: String,
    state: Arc<State>,
    _server: JoinSet<()>,
}

#[derive(Clone, Debug)]
pub struct Received {
    pub path: String,
    pub headers: HeaderMap,
    pub body: String,
    /// The body, for one that is not text.
    pub bytes: Bytes,
}

struct State {
    received: Mutex<Vec<Received>>,
    answer: Mutex<(u16, Bytes)>,
    answer_headers: Mutex<HeaderMap>,
    /// How many requests, counted from the first, may have their answer.
    allowed: watch::Sender<usize>,
}

impl Receiver {
    pub async fn start() -> Self {
        let listener = listen_on_loopback(0).await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let state = Arc::new(State {
            received: Mutex::default(),
            answer: Mutex::new((200, "ok".into())),
            answer_headers: Mutex::default(),
            allowed: watch::Sender::new(usize::MAX),
        });
        let (shared, mut server) = (state.clone(), JoinSet::new());
        server.spawn(async move {
            let mut connections = JoinSet::new();
            while let Ok((socket, _)) = listener.accept().await {
                let state = shared.clone();
                let service = service_fn(move |request| state.clone().answer(request));
                connections
                    .spawn(http1::Builder::new().serve_connection(TokioIo::new(socket), service));
            }
        });
        Self { url, state, _server: server }
    }

    /// Such as `http://127.0.0.1:41234`.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// Sets the answer to requests that arrive from now on. A redirect leads to `/moved`.
    pub fn answer(&self, status: u16, body: impl Into<Bytes>) {
        *self.state.answer.lock().unwrap() = (status, body.into());
    }

    /// Adds a header to the answers from now on.
    pub fn answer_with_header(&self, name: &'static str, value: &str) {
        self.state.answer_headers.lock().unwrap().insert(name, value.parse().unwrap());
    }

    /// Answers the first `count` requests, and keeps later ones waiting.
    pub fn hold_after(&self, count: usize) {
        self.state.allowed.send_replace(count);
    }

    pub fn release(&self) {
        self.hold_after(usize::MAX);
    }

    /// Every request so far, held ones too, oldest first.
    pub fn received(&self) -> Vec<Received> {
        self.state.received.lock().unwrap().clone()
    }

    /// [`Self::received`], once there are at least `count`.
    pub async fn wait_for(&self, count: usize) -> Vec<Received> {
        eventually(async || (self.state.received.lock().unwrap().len() >= count).then_some(()))
            .await;
        self.received()
    }
}

impl State {
    async fn answer(
        self: Arc<Self>,
        request: Request<Incoming>,
    ) -> hyper::Result<Response<Full<Bytes>>> {
        let (head, body) = request.into_parts();
        let bytes = body.collect().await?.to_bytes();
        let body = String::from_utf8_lossy(&bytes).into_owned();
        let (status, answer) = self.answer.lock().unwrap().clone();
        let place = {
            let mut received = self.received.lock().unwrap();
            received.push(Received {
                path: head.uri.to_string(),
                headers: head.headers,
                body,
                bytes,
            });
            received.len()
        };
        self.allowed.subscribe().wait_for(|allowed| place <= *allowed).await.unwrap();
        let response = Response::builder().status(status).header("location", "/moved");
        let mut response = response.body(Full::new(answer)).unwrap();
        response.headers_mut().extend(self.answer_headers.lock().unwrap().clone());
        Ok(response)
    }
}

impl Received {
    pub fn json(&self) -> Value {
        self.body.parse().unwrap()
    }

    #[track_caller]
    pub fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }
}
