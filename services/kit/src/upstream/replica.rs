//! One replica: its HTTP/2 connection, and whether it is thought to be alive.

use std::error::Error as _;
use std::net::SocketAddr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use bytes::Bytes;
use http::uri::Authority;
use http::{Request, Response};
use http_body_util::Full;
use hyper::body::Incoming;
use hyper::client::conn::http2::{Builder, SendRequest};
use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use tokio::net::TcpStream;
use tokio::sync::Mutex;
use tokio::time::timeout;

use crate::grpc::{self, Reply};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(1);
const PING_INTERVAL: Duration = Duration::from_secs(2);
const PING_TIMEOUT: Duration = Duration::from_secs(8);

type Sender = SendRequest<Full<Bytes>>;

/// Whether a connection with calls in flight is pinged, which finds a frozen replica sooner.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pings {
    On,
    /// Most gRPC servers hang up on a client that pings more than once in five minutes.
    Off,
}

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
    pings: Pings,
    shared: Mutex<Option<Sender>>,
    down: AtomicBool,
}

impl Replica {
    pub fn new(address: SocketAddr, authority: Authority, pings: Pings) -> Self {
        Self { address, authority, pings, shared: Mutex::default(), down: AtomicBool::new(false) }
    }

    pub fn is_down(&self) -> bool {
        self.down.load(Ordering::Relaxed)
    }

    pub fn mark_down(&self, cause: &Failure) {
        if !self.down.swap(true, Ordering::Relaxed) {
            tracing::warn!("avoiding the replica at {}: {cause}", self.address);
        }
    }

    pub async fn send_shared(
        &self,
        request: Request<Full<Bytes>>,
        max_response_bytes: usize,
    ) -> Result<Reply, Failure> {
        // The wait for the lock counts too, or callers would queue behind a silent address.
        let sender = within_connect_timeout(async {
            let mut shared = self.shared.lock().await;
            match &*shared {
                Some(sender) if !sender.is_closed() => Ok(sender.clone()),
                _ => Ok(shared.insert(self.connect().await?).clone()),
            }
        });
        let sent = self.send(sender.await?, request).await;
        if let Err(Failure::NotSent(_)) = sent {
            self.shared.lock().await.take();
        }
        Reply::read(sent?, max_response_bytes)
            .await
            .map_err(|error| Failure::Unanswered(describe(&error)))
    }

    pub async fn send_alone(
        &self,
        request: Request<Full<Bytes>>,
    ) -> Result<Response<Incoming>, Failure> {
        self.send(within_connect_timeout(self.connect()).await?, request).await
    }

    /// Asks a replica that is down for its health on a new connection. Any answer revives it,
    /// since a server need not implement the health service.
    pub async fn probe(&self) {
        let request =
            Request::post(format!("http://{}/grpc.health.v1.Health/Check", self.authority))
                .header(http::header::CONTENT_TYPE, grpc::CONTENT_TYPE)
                .header(http::header::TE, "trailers")
                .body(Full::new(grpc::frame(0, &[])));
        if let Ok(request) = request
            && let Ok(Ok(_)) = timeout(CONNECT_TIMEOUT, self.send_alone(request)).await
        {
            // The old connection may be the part that was broken.
            self.shared.lock().await.take();
        }
    }

    async fn send(
        &self,
        mut sender: Sender,
        request: Request<Full<Bytes>>,
    ) -> Result<Response<Incoming>, Failure> {
        let response = sender.try_send_request(request).await.map_err(|mut failure| {
            let returned = failure.take_message().is_some();
            let error = failure.into_error();
            let unseen = error
                .source()
                .and_then(|source| source.downcast_ref::<h2::Error>())
                .is_some_and(|h2| {
                    h2.is_remote()
                        && (h2.reason() == Some(h2::Reason::REFUSED_STREAM)
                            || (h2.is_go_away() && h2.reason() == Some(h2::Reason::NO_ERROR)))
                });
            if returned || unseen {
                Failure::NotSent(describe(&error))
            } else {
                Failure::Unanswered(describe(&error))
            }
        })?;
        if self.is_down() && self.down.swap(false, Ordering::Relaxed) {
            tracing::info!("the replica at {} is back", self.address);
        }
        Ok(response)
    }

    async fn connect(&self) -> Result<Sender, Failure> {
        let unreachable = |error: &dyn std::error::Error| Failure::Unreachable(describe(error));
        let stream = TcpStream::connect(self.address).await.map_err(|error| unreachable(&error))?;
        stream.set_nodelay(true).map_err(|error| unreachable(&error))?;
        let (sender, connection) = Builder::new(TokioExecutor::new())
            .timer(TokioTimer::new())
            .keep_alive_interval((self.pings == Pings::On).then_some(PING_INTERVAL))
            .keep_alive_timeout(PING_TIMEOUT)
            .max_header_list_size(grpc::MAX_HEADER_BYTES)
            .handshake(TokioIo::new(stream))
            .await
            .map_err(|error| unreachable(&error))?;
        tokio::spawn(connection);
        Ok(sender)
    }
}

async fn within_connect_timeout(
    connecting: impl Future<Output = Result<Sender, Failure>>,
) -> Result<Sender, Failure> {
    let connected = timeout(CONNECT_TIMEOUT, connecting).await;
    connected.unwrap_or_else(|_| Err(Failure::Unreachable("connecting timed out".to_owned())))
}

pub(super) fn describe(error: &dyn std::error::Error) -> String {
    error.source().map_or_else(|| error.to_string(), |source| format!("{error}: {source}"))
}
