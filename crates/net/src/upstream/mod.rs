//! gRPC calls to a service with several replicas.
//!
//! Calls go round the live replicas. One that was never sent moves on to the next replica; one
//! that may have been carried out is tried again only if it is safe to repeat.

mod connection;
mod keep_alive;
mod peer;
mod replica;
mod replicas;
mod stream;

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use bytes::Bytes;
use connection::Dialer;
pub use connection::Pings;
use driftstack_api::grpc::Reply;
use driftstack_api::{Error, ErrorType, Result, grpc};
use driftstack_runtime::overload::LoadPermit;
use http::uri::PathAndQuery;
use http::{HeaderMap, HeaderValue, Request, Uri, header};
pub use peer::Peer;
use replica::{Failure, Replica};
use replicas::Replicas;
pub use stream::Messages;
use tokio::time::{Instant, timeout_at};

use crate::tls::Connector;

/// How long past its deadline a call is left open for the service to end it.
const DEADLINE_GRACE: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct Upstream {
    replicas: Arc<Replicas>,
}

pub struct Call {
    /// `/package.Service/Method`
    pub path: PathAndQuery,
    pub metadata: HeaderMap,
    /// The request, as one gRPC frame.
    pub frame: Bytes,
    pub deadline: Option<Instant>,
    /// Whether it may be sent again after an attempt that may have been carried out.
    pub repeatable: bool,
    pub max_response_bytes: usize,
}

impl Upstream {
    /// `addresses` are `host:port`. Every address that a host resolves to is a replica.
    pub fn new(name: &str, addresses: Vec<String>, pings: Pings) -> Self {
        Self::with_tls(name, addresses, pings, None)
    }

    pub fn with_tls(
        name: &str,
        addresses: Vec<String>,
        pings: Pings,
        tls: Option<Connector>,
    ) -> Self {
        let title = format!("The {name} service");
        Self { replicas: Replicas::start(title, addresses, Dialer { pings, tls }) }
    }

    /// Makes a unary call on the replica's shared connection.
    ///
    /// The call is not cancelled when this future is dropped. Servers close a connection on which
    /// many calls are cancelled, and that would fail every other caller's too.
    pub async fn unary(&self, call: Call) -> Reply {
        self.unary_holding(call, None).await
    }

    /// [`Self::unary`], keeping `load_permit` until the call ends, however early its caller leaves.
    pub async fn unary_holding(&self, call: Call, load_permit: Option<LoadPermit>) -> Reply {
        let deadline = call.deadline;
        let replicas = self.replicas.clone();
        let exchange = Detached::new(async move {
            let _load_permit = load_permit;
            exchange(&replicas, &call).await
        });
        let reply = until(deadline, exchange).await;
        // A tonic server reports its own timeout as CANCELLED.
        let late = deadline.is_some_and(|deadline| Instant::now() >= deadline);
        match reply {
            Some(reply) if !(late && reply.outcome.as_ref().is_err_and(Error::is_transient)) => {
                reply
            }
            _ => Error::deadline_exceeded().into(),
        }
    }

    /// Opens a server stream on a connection of its own, so that a slow reader holds up no other
    /// call's share of a flow-control window. Dropping the stream cancels it.
    pub async fn stream(&self, call: Call) -> Result<Messages> {
        let open = async {
            let mut attempts = self.replicas.attempts().await;
            while let Some(replica) = attempts.next() {
                match replica.send_alone(call.request(&replica)?).await {
                    Ok(response) => return Ok(Messages::new(response, &call)),
                    Err(failure) => attempts.failed(failure, call.repeatable)?,
                }
            }
            Err(attempts.exhausted())
        };
        until(call.deadline, open).await.unwrap_or_else(|| Err(Error::deadline_exceeded()))
    }
}

async fn exchange(replicas: &Replicas, call: &Call) -> Reply {
    let attempts = async {
        let mut attempts = replicas.attempts().await;
        let mut refusal = None;
        while let Some(replica) = attempts.next() {
            if call.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Err(Error::deadline_exceeded());
            }
            let attempt = replica.send_shared(call.request(&replica)?, call.max_response_bytes);
            match until(call.deadline.map(|deadline| deadline + DEADLINE_GRACE), attempt).await {
                Some(Ok(reply)) if call.repeatable && is_unavailable(&reply) => {
                    refusal = Some(reply)
                }
                Some(Ok(reply)) => return Ok(reply),
                Some(Err(failure)) => attempts.failed(failure, call.repeatable)?,
                None => {
                    replica.mark_down(&Failure::Unanswered("it overran a deadline".to_owned()));
                    return Err(Error::deadline_exceeded());
                }
            }
        }
        refusal.ok_or_else(|| attempts.exhausted())
    };
    attempts.await.unwrap_or_else(Reply::from)
}

fn is_unavailable(reply: &Reply) -> bool {
    reply.outcome.as_ref().is_err_and(|error| error.error_type() == ErrorType::Unavailable)
}

async fn until<F: Future>(deadline: Option<Instant>, work: F) -> Option<F::Output> {
    match deadline {
        Some(deadline) => timeout_at(deadline, work).await.ok(),
        None => Some(work.await),
    }
}

impl Call {
    fn request(&self, replica: &Replica) -> Result<Request<Bytes>> {
        let uri = Uri::builder()
            .scheme(replica.scheme())
            .authority(replica.authority.clone())
            .path_and_query(self.path.clone());
        let mut request = Request::new(self.frame.clone());
        *request.method_mut() = http::Method::POST;
        *request.uri_mut() = uri.build().map_err(Error::internal)?;
        let headers = request.headers_mut();
        headers.clone_from(&self.metadata);
        headers.insert(header::CONTENT_TYPE, grpc::CONTENT_TYPE);
        headers.insert(header::TE, HeaderValue::from_static("trailers"));
        if let Some(deadline) = self.deadline {
            let left = deadline.saturating_duration_since(Instant::now());
            headers.insert(grpc::TIMEOUT, grpc::timeout_value(left));
        }
        Ok(request)
    }
}

/// A future that goes on in a task of its own if it is dropped unfinished.
pub struct Detached<T: Send + 'static>(Option<Pin<Box<dyn Future<Output = T> + Send>>>);

impl<T: Send + 'static> Detached<T> {
    pub fn new(work: impl Future<Output = T> + Send + 'static) -> Self {
        Self(Some(Box::pin(work)))
    }
}

impl<T: Send + 'static> Future for Detached<T> {
    type Output = T;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<T> {
        let Some(mut work) = self.0.take() else { return Poll::Pending };
        let poll = work.as_mut().poll(context);
        if poll.is_pending() {
            self.0 = Some(work);
        }
        poll
    }
}

impl<T: Send + 'static> Drop for Detached<T> {
    fn drop(&mut self) {
        if let (Some(work), Ok(runtime)) = (self.0.take(), tokio::runtime::Handle::try_current()) {
            runtime.spawn(work);
        }
    }
}
