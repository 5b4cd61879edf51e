//! Accepts connections, up to the gateway's cap.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use driftstack_net::tls::Acceptor;
use driftstack_runtime::running::SHUTDOWN_GRACE;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::{AbortHandle, JoinSet};
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

use super::{Server, connection};

/// Connections over the cap, each kept for one answer: a probe's, or a 503. The oldest makes way
/// for the newest, so silent ones cannot shut a probe out.
const MAX_SURPLUS: usize = 256;
/// For surplus connections, the services, Redis and files.
const SPARE_FILES: u64 = 1024;
/// The most connections that are taken from the kernel's queue at a stop, however many keep coming.
const MAX_QUEUED: usize = 1024;
const ACCEPT_RETRY_DELAY: Duration = Duration::from_millis(100);
/// The part of the shutdown's grace that is kept for delivering counts.
const DELIVERY_GRACE: Duration = Duration::from_secs(2);

/// Raises the process's limit on open files, often 1,024, so that the gateway's own caps come first.
pub fn make_room_for_connections(settings: &driftstack_settings::Gateway) {
    let connections = u64::from(settings.max_connections.get());
    let needed = (connections + SPARE_FILES).saturating_add(settings.max_streams as u64);
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    if current.is_none_or(|current| current >= needed) {
        return;
    }
    let allowed = maximum.map_or(needed, |maximum| maximum.min(needed));
    let raised = setrlimit(Resource::Nofile, Rlimit { current: Some(allowed), maximum });
    if raised.is_err() || allowed < needed {
        tracing::warn!(
            "`gateway.max_connections` and `max_streams` need {needed} open files, which is over \
             the system's limit; raise that, or lower them"
        );
    }
}

/// Serves until `stop`, then lets calls in flight finish, for a fixed time at most.
pub async fn accept(
    server: Arc<Server>,
    listener: TcpListener,
    tls: Option<Acceptor>,
    stop: CancellationToken,
) {
    let stopping = server.gateway.stopping.clone().drop_guard();
    let mut connections = JoinSet::new();
    let mut surplus = VecDeque::<AbortHandle>::new();
    let take = |(stream, peer): (TcpStream, SocketAddr)| {
        let (peer, load_permit) = (peer.ip().to_canonical(), server.connections.enter());
        (
            load_permit.is_err(),
            connection::serve(server.clone(), stream, peer, load_permit, tls.clone()),
        )
    };
    while let Some(accepted) = stop.run_until_cancelled(listener.accept()).await {
        match accepted {
            Ok(accepted) => {
                let (is_surplus, serving) = take(accepted);
                let task = connections.spawn(serving);
                if is_surplus {
                    surplus.retain(|task| !task.is_finished());
                    surplus.push_back(task);
                    let excess = surplus.len().saturating_sub(MAX_SURPLUS);
                    surplus.drain(..excess).for_each(|oldest| oldest.abort());
                }
            }
            // Most often the process is out of file descriptors, which passes.
            Err(error) => {
                tracing::warn!("cannot accept a connection: {error}");
                sleep(ACCEPT_RETRY_DELAY).await;
            }
        }
        while connections.try_join_next().is_some() {}
    }
    for accepted in close(listener) {
        connections.spawn(take(accepted).1);
    }
    drop(stopping);
    let finished = async { while connections.join_next().await.is_some() {} };
    if timeout(SHUTDOWN_GRACE - DELIVERY_GRACE, finished).await.is_err() {
        tracing::warn!("closing {} connections that were still busy", connections.len());
    }
}

/// Closes the port, and gives the connections that the kernel had taken and would now have reset.
fn close(listener: TcpListener) -> Vec<(TcpStream, SocketAddr)> {
    let Ok(listener) = listener.into_std() else { return Vec::new() };
    let waiting = std::iter::from_fn(|| listener.accept().ok()).take(MAX_QUEUED);
    let adopted = waiting.filter_map(|(stream, peer)| {
        stream.set_nonblocking(true).ok()?;
        Some((TcpStream::from_std(stream).ok()?, peer))
    });
    adopted.collect()
}
