//! A service's connections, with mutual TLS if the settings ask for it.

use std::convert::Infallible;
use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use driftstack_net::tls;
use driftstack_net::tls::Acceptor;
use driftstack_runtime::throttle::Throttle;
use futures_util::{Stream, StreamExt, future};
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{sleep, timeout};
use tonic::transport::server::{Connected, TcpIncoming};

/// A quiet stream would otherwise stay open for good after its gateway's host has vanished.
const KEEPALIVE: Duration = Duration::from_secs(30);
const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(10);
const MAX_HANDSHAKES: usize = 1024;
const ACCEPT_RETRY_DELAY: Duration = Duration::from_millis(100);
/// The first byte of every TLS connection.
const TLS_HANDSHAKE: u8 = 0x16;

pub(super) struct Connection(Box<dyn tls::Stream>);

pub(super) fn connections(
    listener: TcpListener,
    tls: Option<Acceptor>,
) -> impl Stream<Item = Result<Connection, Infallible>> + Send {
    let warnings = Arc::new(Throttle::default());
    let accepted =
        TcpIncoming::from(listener).with_nodelay(Some(true)).with_keepalive(Some(KEEPALIVE));
    // Most often the process is out of file descriptors, which passes.
    let accepted = accepted.filter_map(|accepted| async {
        if let Err(error) = &accepted {
            tracing::warn!("cannot accept a connection: {error}");
            sleep(ACCEPT_RETRY_DELAY).await;
        }
        accepted.ok()
    });
    let opened = accepted.map(move |stream| open(stream, tls.clone(), warnings.clone()));
    opened.buffer_unordered(MAX_HANDSHAKES).filter_map(|opened| future::ready(opened.map(Ok)))
}

async fn open(
    stream: TcpStream,
    tls: Option<Acceptor>,
    warnings: Arc<Throttle>,
) -> Option<Connection> {
    let Some(tls) = tls else { return Some(Connection(Box::new(stream))) };
    let peer = stream.peer_addr().ok()?;
    let warn = |cause: &str| {
        if warnings.is_due() {
            tracing::warn!("a connection from {peer} failed mutual TLS: {cause}");
        }
    };
    let handshake = async {
        let mut first = [0];
        // A probe of the port says nothing, and is no fault.
        stream.peek(&mut first).await.ok().filter(|count| *count > 0)?;
        if first != [TLS_HANDSHAKE] {
            warn("it does not speak TLS");
            let _ = refuse_plain(stream).await;
            return None;
        }
        tls.accept(stream).await.inspect_err(|error| warn(&tls::explain(error))).ok()
    };
    Some(Connection(Box::new(timeout(HANDSHAKE_TIMEOUT, handshake).await.ok()??)))
}

/// Tells a plain gRPC client why, as an HTTP/2 GOAWAY. It would otherwise see only a reset.
async fn refuse_plain(mut stream: TcpStream) -> io::Result<u64> {
    const REASON: &[u8] = b"this service needs mutual TLS; set `service_tls`";
    const SETTINGS: [u8; 9] = [0, 0, 0, 4, 0, 0, 0, 0, 0];
    const GO_AWAY: [u8; 9] = [0, 0, 8 + REASON.len() as u8, 7, 0, 0, 0, 0, 0];
    const NO_STREAM_AND_INADEQUATE_SECURITY: [u8; 8] = [0, 0, 0, 0, 0, 0, 0, 0xc];
    let frames = [&SETTINGS[..], &GO_AWAY, &NO_STREAM_AND_INADEQUATE_SECURITY, REASON];
    stream.write_all(&frames.concat()).await?;
    stream.shutdown().await?;
    tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
}

impl Connected for Connection {
    type ConnectInfo = ();

    fn connect_info(&self) {}
}

impl AsyncRead for Connection {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.0).poll_read(context, buffer)
    }
}

impl AsyncWrite for Connection {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.0).poll_write(context, bytes)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.0).poll_write_vectored(context, slices)
    }

    fn is_write_vectored(&self) -> bool {
        self.0.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.0).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.0).poll_shutdown(context)
    }
}
