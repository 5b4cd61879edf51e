//! Finds connections that are slow or idle.
//!
//! hyper has one time-out for both an idle HTTP/1.1 connection and a slow head, and none for
//! HTTP/2. Here a connection notes what it waits for, and one timer of its own looks at that now
//! and then, so a request costs no timer.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use http_body::{Body, Frame, SizeHint};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::time::{Instant, sleep};

use super::heads::Heads;

/// How often a connection is looked at within the shortest time-out.
const LOOKS: u32 = 5;
/// The activity's holders when no request is under way: the connection's task and its stream.
const HOLDERS_AT_REST: usize = 2;

pub struct Timeouts {
    pub head: Duration,
    pub body: Duration,
    pub idle: Duration,
}

/// What a connection waits for from its caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// The rest of a request's head, or a new connection's first bytes.
    Head,
    /// Room to write.
    Reader,
    /// The next request.
    Request,
}

/// Each request under way holds a reference to it, so their count says whether there is any.
pub struct Activity {
    requests: AtomicU64,
    in_head: AtomicBool,
    /// While writing is blocked, a number that differs after any progress. Otherwise 0.
    blocked_at: AtomicU64,
}

/// A request that is under way.
#[derive(Clone)]
pub struct Busy {
    _held: Arc<Activity>,
}

/// A body, which keeps its connection busy until it is dropped.
pub struct BusyBody<B> {
    body: B,
    _busy: Busy,
}

/// A stream that reports to an [`Activity`].
pub struct Watched<S> {
    stream: S,
    activity: Arc<Activity>,
    heads: Heads,
    writes: u64,
}

impl Timeouts {
    pub fn new(settings: &driftstack_settings::Gateway) -> Self {
        let [head, body, idle] = [
            settings.head_timeout_seconds,
            settings.body_timeout_seconds,
            settings.idle_timeout_seconds,
        ]
        .map(|seconds| Duration::from_secs(seconds.get().into()));
        Self { head, body, idle }
    }
}

impl Activity {
    pub fn new() -> Arc<Self> {
        Arc::new(Self { requests: 0.into(), in_head: true.into(), blocked_at: 0.into() })
    }

    pub fn requests(&self) -> u64 {
        self.requests.load(Relaxed)
    }

    /// Only the connection's own task calls this.
    pub fn begin_request(self: &Arc<Self>) -> Busy {
        self.requests.store(self.requests() + 1, Relaxed);
        self.in_head.store(false, Relaxed);
        Busy { _held: self.clone() }
    }

    /// Ends once the connection has waited too long for one thing: never early, and up to two
    /// looks late.
    pub async fn overdue(self: &Arc<Self>, timeouts: &Timeouts) -> Wait {
        let interval = timeouts.head.min(timeouts.body).min(timeouts.idle) / LOOKS;
        let (mut seen, mut since) = (self.waits_for(), Instant::now());
        loop {
            sleep(interval).await;
            let now = self.waits_for();
            if now != seen {
                (seen, since) = (now, Instant::now());
            }
            let Some((wait, _)) = seen else { continue };
            let limit = match wait {
                Wait::Head => timeouts.head,
                Wait::Reader => timeouts.body,
                Wait::Request => timeouts.idle,
            };
            if since.elapsed() >= limit {
                return wait;
            }
        }
    }

    /// With a number that tells one such wait from the next.
    fn waits_for(self: &Arc<Self>) -> Option<(Wait, u64)> {
        match self.blocked_at.load(Relaxed) {
            0 if self.in_head.load(Relaxed) => Some((Wait::Head, self.requests())),
            0 => self.is_at_rest().then(|| (Wait::Request, self.requests())),
            writes => Some((Wait::Reader, writes)),
        }
    }

    fn is_at_rest(self: &Arc<Self>) -> bool {
        Arc::strong_count(self) <= HOLDERS_AT_REST
    }
}

impl Busy {
    pub fn during<B>(self, body: B) -> BusyBody<B> {
        BusyBody { body, _busy: self }
    }
}

impl<B: Body + Unpin> Body for BusyBody<B> {
    type Data = B::Data;
    type Error = B::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<B::Data>, B::Error>>> {
        Pin::new(&mut self.body).poll_frame(context)
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}

impl<S> Watched<S> {
    pub fn new(stream: S, activity: Arc<Activity>) -> Self {
        Self { stream, activity, heads: Heads::default(), writes: 1 }
    }

    fn note_write(&mut self, poll: Poll<io::Result<usize>>) -> Poll<io::Result<usize>> {
        self.writes += u64::from(poll.is_ready());
        self.note_blocked(poll)
    }

    fn note_blocked<T>(&self, poll: Poll<T>) -> Poll<T> {
        self.activity.blocked_at.store(if poll.is_ready() { 0 } else { self.writes }, Relaxed);
        poll
    }
}

impl<S: AsyncRead + Unpin> AsyncRead for Watched<S> {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let (Self { stream, activity, heads, .. }, before) =
            (self.get_mut(), buffer.filled().len());
        let outcome = ready!(Pin::new(stream).poll_read(context, buffer));
        if let bytes @ [_, ..] = &buffer.filled()[before..] {
            // In HTTP/1.1, whatever comes between requests is the next one's head.
            let in_head = heads.read(bytes).unwrap_or_else(|| activity.is_at_rest());
            activity.in_head.store(in_head, Relaxed);
        }
        Poll::Ready(outcome)
    }
}

impl<S: AsyncWrite + Unpin> AsyncWrite for Watched<S> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let poll = Pin::new(&mut self.stream).poll_write(context, bytes);
        self.note_write(poll)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let poll = Pin::new(&mut self.stream).poll_write_vectored(context, slices);
        self.note_write(poll)
    }

    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        let poll = Pin::new(&mut self.stream).poll_flush(context);
        self.note_blocked(poll)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
