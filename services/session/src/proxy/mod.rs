//! The filtering proxy, which is a browser's only way to the network.
//!
//! Each session has its own. It resolves every name itself, and connects to the address that it
//! checked, so no redirect, frame, script or second DNS answer can lead anywhere else.

mod blank;
mod policy;
mod relay;

use std::collections::VecDeque;
use std::net::{IpAddr, SocketAddr};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use driftstack_runtime::running::spawn_restarting;
pub use policy::{GuardedPort, Policy, Unreachable};
use tokio::net::{TcpListener, TcpStream};
use tokio_util::sync::{CancellationToken, DropGuard};
use url::Url;

use crate::lock;

const REMEMBERED_FAILURES: usize = 64;
const ACCEPT_RETRY: Duration = Duration::from_millis(100);

/// Dropping it closes its port and all its connections.
pub struct Proxy {
    address: SocketAddr,
    shared: Arc<Shared>,
    _port: GuardedPort,
    _open: DropGuard,
}

struct Shared {
    policy: Arc<Policy>,
    closed: CancellationToken,
    period: Mutex<Period>,
    /// The browser is told only that a connection failed, so the reasons are kept here.
    failures: Mutex<VecDeque<(String, u16, Unreachable)>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Requests go to the sites that they name, if the policy allows.
    Online,
    /// Every site is an empty page, and nothing leaves. See [`blank`].
    Blank,
}

/// A time in one mode. No connection outlasts its period.
#[derive(Clone)]
struct Period {
    mode: Mode,
    over: CancellationToken,
}

impl Proxy {
    pub async fn start(policy: Arc<Policy>, ip: IpAddr) -> std::io::Result<Self> {
        let listener = TcpListener::bind((ip, 0)).await?;
        let address = listener.local_addr()?;
        let closed = CancellationToken::new();
        let shared = Arc::new(Shared {
            period: Mutex::new(Period { mode: Mode::Online, over: closed.child_token() }),
            failures: Mutex::default(),
            closed: closed.clone(),
            policy: policy.clone(),
        });
        let (listener, served) = (Arc::new(listener), shared.clone());
        spawn_restarting(move || {
            let (closed, accepting) =
                (served.closed.clone(), accept(listener.clone(), served.clone()));
            async move {
                closed.run_until_cancelled(accepting).await;
            }
        });
        Ok(Self { address, shared, _port: policy.guard(address), _open: closed.drop_guard() })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// A change of mode closes every connection, so that none from the other mode can be reused.
    pub fn ensure(&self, mode: Mode) {
        let mut period = lock(&self.shared.period);
        if period.mode != mode {
            period.over.cancel();
            *period = Period { mode, over: self.shared.closed.child_token() };
        }
    }

    /// Why the last connection to the URL's host failed, if it did.
    pub fn failure_of(&self, url: &Url) -> Option<Unreachable> {
        let wanted = (url.host_str()?, url.port_or_known_default()?);
        let failures = lock(&self.shared.failures);
        let found = failures.iter().find(|(host, port, _)| (host.as_str(), *port) == wanted);
        found.map(|(.., why)| *why)
    }
}

impl Shared {
    async fn connect(&self, host: &str, port: u16) -> Result<TcpStream, Unreachable> {
        tracing::debug!("a browser asks for {host}:{port}");
        let outcome = self.policy.connect(host, port).await;
        let mut failures = lock(&self.failures);
        failures.retain(|failure| (failure.0.as_str(), failure.1) != (host, port));
        if let Err(why) = &outcome {
            failures.push_front((host.to_owned(), port, *why));
            failures.truncate(REMEMBERED_FAILURES);
        }
        outcome
    }
}

impl Period {
    fn spawn(&self, work: impl Future<Output: Send> + Send + 'static) {
        tokio::spawn(self.over.clone().run_until_cancelled_owned(work));
    }
}

async fn accept(listener: Arc<TcpListener>, shared: Arc<Shared>) {
    loop {
        match listener.accept().await {
            Ok((stream, peer)) => {
                if stream.local_addr().is_ok_and(|own| shared.policy.serves(peer.ip(), own.ip())) {
                    let period = lock(&shared.period).clone();
                    period.spawn(relay::serve(stream, shared.clone(), period.clone()));
                }
            }
            Err(error) => {
                tracing::warn!("a browser's proxy cannot accept a connection: {error}");
                tokio::time::sleep(ACCEPT_RETRY).await;
            }
        }
    }
}
