//! One replica: its HTTP/2 connection, and whether it is thought to be alive.

use std::net::SocketAddr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bytes::Bytes;
use driftstack_api::grpc;
use driftstack_api::grpc::Reply;
use h2::Reason;
use http::uri::{Authority, Scheme};
use http::{Request, Response};
use tokio::time::timeout;

use super::connection::{self, Dialer, Incoming, Sender};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    /// No connection could be made.
    #[error("{0}")]
    Unreachable(String),
    /// The connection was closing, and the server did not see the call.
    #[error("{0}")]
    NotSent(String),
    /// The server may have carried out the call.
    #[error("{0}")]
    Unanswered(String),
}

pub(super) struct Replica {
    pub address: SocketAddr,
    pub authority: Authority,
    dialer: Dialer,
    shared: Mutex<Option<Sender>>,
    /// Held by the one call that is replacing `shared`.
    connecting: tokio::sync::Mutex<()>,
    down: AtomicBool,
}

impl Replica {
    pub fn new(address: SocketAddr, authority: Authority, dialer: Dialer) -> Self {
        let (shared, connecting, down) = Default::default();
        Self { address, authority, dialer, shared, connecting, down }
    }

    pub fn scheme(&self) -> Scheme {
        if self.dialer.tls.is_some() { Scheme::HTTPS } else { Scheme::HTTP }
    }

    pub fn is_down(&self) -> bool {
        self.down.load(Ordering::Relaxed)
            || self.shared().as_ref().is_some_and(|sender| sender.keep_alive.is_silent())
    }

    pub fn mark_down(&self, cause: &Failure) {
        if !self.down.swap(true, Ordering::Relaxed) {
            tracing::warn!("avoiding the replica at {}: {cause}", self.address);
        }
    }

    pub async fn send_shared(
        &self,
        request: Request<Bytes>,
        max_response_bytes: usize,
    ) -> Result<Reply, Failure> {
        let sender = match self.open_shared().await {
            Some(sender) => sender,
            // Boxed, so that this rare case does not add to the size of every call's future.
            None => Box::pin(within_connect_timeout(self.connect_shared())).await?,
        };
        let sent = self.send(sender, request).await;
        if let Err(Failure::NotSent(_)) = sent {
            self.shared().take();
        }
        Reply::read(sent?, max_response_bytes)
            .await
            .map_err(|error| Failure::Unanswered(error.to_string()))
    }

    pub async fn send_alone(&self, request: Request<Bytes>) -> Result<Response<Incoming>, Failure> {
        self.send(within_connect_timeout(self.connect()).await?, request).await
    }

    /// Asks a replica that is down for its health on a new connection. Any answer revives it,
    /// since a server need not implement the health service.
    pub async fn probe(&self) {
        let request =
            Request::post(format!("http://{}/grpc.health.v1.Health/Check", self.authority))
                .header(http::header::CONTENT_TYPE, grpc::CONTENT_TYPE)
                .header(http::header::TE, "trailers")
                .body(grpc::frame(0, &[]));
        if let Ok(request) = request
            && let Ok(Ok(_)) = timeout(CONNECT_TIMEOUT, self.send_alone(request)).await
        {
            // The old connection may be the part that was broken.
            self.shared().take();
        }
    }

    async fn send(
        &self,
        mut sender: Sender,
        request: Request<Bytes>,
    ) -> Result<Response<Incoming>, Failure> {
        if !sender.keep_alive.has_answered().await {
            return Err(Failure::Unreachable(match sender.calls.ready().await {
                Err(error) if !sender.keep_alive.is_silent() => error.to_string(),
                _ => "it took a connection, but never spoke".to_owned(),
            }));
        }
        let (head, frame) = request.into_parts();
        let (response, mut body) = sender
            .calls
            .send_request(Request::from_parts(head, ()), false)
            .map_err(|error| Failure::NotSent(error.to_string()))?;
        // If the stream has already ended, the response says how.
        let _ = body.send_data(frame, true);
        let response = response.await.map_err(|error| {
            let unseen = error.is_remote()
                && (error.reason() == Some(Reason::REFUSED_STREAM)
                    || (error.is_go_away() && error.reason() == Some(Reason::NO_ERROR)));
            match unseen {
                true => Failure::NotSent(error.to_string()),
                false => Failure::Unanswered(error.to_string()),
            }
        })?;
        if self.down.load(Ordering::Relaxed) && self.down.swap(false, Ordering::Relaxed) {
            tracing::info!("the replica at {} is back", self.address);
        }
        Ok(response.map(Incoming))
    }

    /// The shared connection, if it takes new calls.
    async fn open_shared(&self) -> Option<Sender> {
        let Sender { calls, keep_alive } = self.shared().clone()?;
        Some(Sender { calls: calls.ready().await.ok()?, keep_alive })
    }

    async fn connect_shared(&self) -> Result<Sender, Failure> {
        let _connecting = self.connecting.lock().await;
        if let Some(sender) = self.open_shared().await {
            return Ok(sender);
        }
        let sender = self.connect().await?;
        Ok(self.shared().insert(sender).clone())
    }

    async fn connect(&self) -> Result<Sender, Failure> {
        let opened = connection::open(self.address, &self.dialer).await;
        opened.map_err(|error| Failure::Unreachable(error.to_string()))
    }

    fn shared(&self) -> MutexGuard<'_, Option<Sender>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

async fn within_connect_timeout(
    connecting: impl Future<Output = Result<Sender, Failure>>,
) -> Result<Sender, Failure> {
    let connected = timeout(CONNECT_TIMEOUT, connecting).await;
    connected.unwrap_or_else(|_| Err(Failure::Unreachable("connecting timed out".to_owned())))
}
