//! An HTTP/2 connection to a replica.
//!
//! Calls use `h2` directly. hyper's client would pass each through a channel and a task of its own.

use std::io;
use std::net::SocketAddr;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use driftstack_api::grpc;
use h2::client::{Builder, SendRequest};
use h2::{Reason, RecvStream};
use http_body::Frame;
use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncWrite, AsyncWriteExt, BufReader, DuplexStream};
use tokio::net::TcpStream;

use super::keep_alive::KeepAlive;
use crate::tls;
use crate::tls::Connector;

const CONNECTION_WINDOW: u32 = 5 << 20;
const STREAM_WINDOW: u32 = 2 << 20;
/// Most responses then come in one frame, and need not be copied together.
const MAX_FRAME_BYTES: u32 = 256 << 10;
/// The calls that may be sent before the server has stated its own limit.
const INITIAL_STREAMS: usize = 100;
const WRITE_BUFFER_BYTES: usize = 32 << 10;

#[derive(Clone)]
pub(super) struct Sender {
    pub calls: SendRequest<Bytes>,
    pub keep_alive: KeepAlive,
}

/// Whether connections are pinged after the first time, which finds a frozen replica sooner.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pings {
    On,
    /// Most gRPC servers hang up on a client that pings more than once in five minutes.
    Off,
}

/// How connections to one service's replicas are made.
#[derive(Clone)]
pub(super) struct Dialer {
    pub pings: Pings,
    pub tls: Option<Connector>,
}

/// The connection closes when its senders and their calls are gone.
pub(super) async fn open(address: SocketAddr, dialer: &Dialer) -> io::Result<Sender> {
    let stream = TcpStream::connect(address).await?;
    stream.set_nodelay(true)?;
    let Some(tls) = &dialer.tls else {
        let (reader, writer) = stream.into_split();
        return speak_http2(reader, writer, dialer.pings).await;
    };
    let handshake = async {
        let mut stream = tls.connect(stream).await?;
        // In TLS 1.3 a server refuses our certificate only after our side of the handshake is done.
        // Waiting for its first bytes keeps a call off such a connection, free to try another
        // replica. Our own services, the ones that take pings, are known to speak first.
        if dialer.pings == Pings::On {
            stream.fill_buf().await?;
        }
        io::Result::Ok(stream)
    };
    let failed = |error| io::Error::other(format!("TLS failed: {}", tls::explain(&error)));
    let (reader, writer) = tokio::io::split(Box::pin(handshake).await.map_err(failed)?);
    speak_http2(reader, writer, dialer.pings).await
}

async fn speak_http2(
    reader: impl AsyncRead + Unpin + Send + 'static,
    writer: impl AsyncWrite + Unpin + Send + 'static,
    pings: Pings,
) -> io::Result<Sender> {
    // `h2` flushes after every body but the smallest. Through this pipe, all the calls that are
    // ready together leave in one system call.
    let (pipe, written) = tokio::io::duplex(WRITE_BUFFER_BYTES);
    let (calls, mut connection) = Builder::new()
        .enable_push(false)
        .initial_connection_window_size(CONNECTION_WINDOW)
        .initial_window_size(STREAM_WINDOW)
        .initial_max_send_streams(INITIAL_STREAMS)
        .max_frame_size(MAX_FRAME_BYTES)
        .max_header_list_size(grpc::MAX_HEADER_BYTES)
        .handshake(tokio::io::join(reader, pipe))
        .await
        .map_err(io::Error::other)?;
    let ping_pong =
        connection.ping_pong().ok_or_else(|| io::Error::other("it cannot be pinged"))?;
    let (keep_alive, lost) = KeepAlive::start(ping_pong, pings);
    tokio::spawn(async move {
        tokio::select! {
            biased;
            _ = connection => {}
            _ = forward(written, writer) => {}
            () = lost => {}
        }
    });
    Ok(Sender { calls, keep_alive })
}

async fn forward(written: DuplexStream, mut writer: impl AsyncWrite + Unpin) -> io::Result<()> {
    let mut written = BufReader::with_capacity(WRITE_BUFFER_BYTES, written);
    while let bytes @ [_, ..] = written.fill_buf().await? {
        let count = bytes.len();
        writer.write_all(bytes).await?;
        // TLS keeps what the socket did not take until it is flushed.
        writer.flush().await?;
        written.consume(count);
    }
    Ok(())
}

/// A response's data and trailers. Dropping it cancels a call that is still running.
pub(super) struct Incoming(pub RecvStream);

impl http_body::Body for Incoming {
    type Data = Bytes;
    type Error = h2::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, h2::Error>>> {
        let frame = match ready!(self.0.poll_data(context)) {
            Some(Ok(data)) => {
                // It fails only on a stream that has ended.
                let _ = self.0.flow_control().release_capacity(data.len());
                Ok(Some(Frame::data(data)))
            }
            Some(Err(error)) => Err(error),
            None => ready!(self.0.poll_trailers(context)).map(|found| found.map(Frame::trailers)),
        };
        Poll::Ready(match frame {
            // A server that answers before it has read the whole request stops the rest this way.
            Err(error) if error.is_reset() && error.reason() == Some(Reason::NO_ERROR) => None,
            frame => frame.transpose(),
        })
    }
}
