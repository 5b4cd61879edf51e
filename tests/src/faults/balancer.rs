//! A load balancer over the gateways, and a client that retries as real ones do.

use std::net::SocketAddr;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use serde_json::Value;
use tokio_util::sync::CancellationToken;
use uuid::Uuid;

use super::journal::{Journal, Outcome};
use crate::{Client, Method, PATIENCE, Reply};

const FIRST_RETRY_DELAY: Duration = Duration::from_millis(50);
const MAX_RETRY_DELAY: Duration = Duration::from_millis(400);

pub struct Balancer {
    gateways: Vec<Gateway>,
    turn: AtomicUsize,
    journal: Arc<Journal>,
}

struct Gateway {
    client: Client,
    is_in_rotation: AtomicBool,
    /// Cancelled to hang up on the requests that it has.
    requests: Mutex<CancellationToken>,
}

/// A request, the same however often it is sent.
#[derive(Clone)]
pub struct Call {
    method: Method,
    path: String,
    headers: Vec<(&'static str, String)>,
    body: Option<Value>,
    gateway: Option<usize>,
}

pub struct Answer {
    pub reply: Reply,
    /// Whether an earlier attempt failed, and so may have been carried out.
    pub was_retried: bool,
}

impl Call {
    pub fn get(key: &str, path: impl Into<String>) -> Self {
        let headers = vec![("authorization", format!("Bearer {key}"))];
        Self { method: Method::GET, path: path.into(), headers, body: None, gateway: None }
    }

    pub fn delete(key: &str, path: impl Into<String>) -> Self {
        Self { method: Method::DELETE, ..Self::get(key, path) }
    }

    pub fn post(key: &str, path: impl Into<String>, body: Value) -> Self {
        Self { method: Method::POST, body: Some(body), ..Self::get(key, path) }
    }

    pub fn with_idempotency_key(mut self) -> Self {
        self.headers.push(("idempotency-key", Uuid::new_v4().to_string()));
        self
    }

    pub fn acting_as(mut self, account_id: &str) -> Self {
        self.headers.push(("x-driftstack-account", account_id.to_owned()));
        self
    }

    /// Goes to this gateway, if it is up.
    pub fn via(&self, gateway: usize) -> Self {
        Self { gateway: Some(gateway), ..self.clone() }
    }

    fn name(&self) -> String {
        format!("{} {}", self.method, self.path)
    }
}

impl Balancer {
    pub fn new(gateways: impl Iterator<Item = SocketAddr>, journal: Arc<Journal>) -> Self {
        let gateways = gateways.map(|address| Gateway {
            client: Client::new(&format!("http://{address}")),
            is_in_rotation: AtomicBool::new(true),
            requests: Mutex::default(),
        });
        Self { gateways: gateways.collect(), turn: AtomicUsize::new(0), journal }
    }

    pub fn set_in_rotation(&self, gateway: usize, is_in_rotation: bool) {
        self.gateways[gateway].is_in_rotation.store(is_in_rotation, Ordering::Relaxed);
    }

    /// Breaks off the requests that a gateway has, as when it fails its health checks.
    pub fn hang_up_on(&self, gateway: usize) {
        std::mem::take(&mut *self.gateways[gateway].requests.lock().unwrap()).cancel();
    }

    /// The body of the final answer, which must have this status.
    pub async fn expect(&self, status: u16, call: &Call) -> Result<Value> {
        let reply = self.send(call).await?.reply;
        ensure!(reply.status == status, "{}: expected {status}, got {reply:?}", call.name());
        Ok(if reply.body.is_empty() { Value::Null } else { serde_json::from_slice(&reply.body)? })
    }

    /// Sends the call until it gets an answer that is final.
    pub async fn send(&self, call: &Call) -> Result<Answer> {
        let (started, mut delay) = (Instant::now(), FIRST_RETRY_DELAY);
        loop {
            let attempt = self.journal.begin_request(call.name());
            let answer = self.forward(call).await;
            let (outcome, shown) = match &answer {
                Ok(reply) => (Outcome::of(reply), format!("{reply:?}")),
                Err(cause) => (Outcome::Broken, cause.clone()),
            };
            self.journal.end_request(attempt, outcome, &shown);
            if let (Outcome::Final, Ok(reply)) = (outcome, answer) {
                return Ok(Answer { reply, was_retried: delay > FIRST_RETRY_DELAY });
            }
            if started.elapsed() > PATIENCE {
                bail!("{} still fails after {PATIENCE:?}: {shown}", call.name());
            }
            tokio::time::sleep(delay).await;
            delay = MAX_RETRY_DELAY.min(delay * 2);
        }
    }

    /// Only a request that was never sent moves on to the next gateway.
    async fn forward(&self, call: &Call) -> Result<Reply, String> {
        let first = call.gateway.unwrap_or_else(|| self.turn.fetch_add(1, Ordering::Relaxed));
        let count = self.gateways.len();
        for gateway in self.gateways.iter().cycle().skip(first % count).take(count) {
            let requests = gateway.requests.lock().unwrap().clone();
            if !gateway.is_in_rotation.load(Ordering::Relaxed) {
                continue;
            }
            match requests.run_until_cancelled(exchange(&gateway.client, call)).await {
                Some(Ok(reply)) => return Ok(reply),
                Some(Err(error)) if error.is_connect() => {}
                Some(Err(error)) => return Err(format!("{:#}", anyhow::Error::from(error))),
                None => return Err("the balancer hung up".to_owned()),
            }
        }
        Err("no gateway takes connections".to_owned())
    }
}

async fn exchange(client: &Client, call: &Call) -> reqwest::Result<Reply> {
    let mut request = client.request(call.method.clone(), &call.path);
    for (name, value) in &call.headers {
        request = request.header(*name, value);
    }
    if let Some(body) = &call.body {
        request = request.json(body);
    }
    let response = request.send().await?;
    let (status, headers) = (response.status().as_u16(), response.headers().clone());
    Ok(Reply { status, headers, body: response.bytes().await?.into() })
}
