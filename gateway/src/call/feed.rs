//! A server stream on its way to a caller.
//!
//! A task of its own reads the service, one message ahead of the caller. It stops when the caller
//! goes, when the caller's access is revoked, at the operation's sunset, and when the gateway stops.

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use driftstack_api::{Error, ErrorType, Result};
use driftstack_net::upstream::Call;
use futures_util::{Stream, stream};
use http::HeaderMap;
use tokio::sync::{mpsc, oneshot};
use tokio::time::{sleep, timeout};

use super::Gateway;
use crate::access::{Permit, Slot};
use crate::exchange::{Exchange, Placement};

/// How often an open stream's credential and membership are checked again.
const RECHECK_INTERVAL: Duration = Duration::from_secs(2);
/// How long a stream that has been accepted gets to send a message or fail, before the caller is
/// told that it is open.
const FIRST_MESSAGE_WAIT: Duration = Duration::from_secs(1);

pub enum Event {
    Message(Bytes),
    /// Nothing came for the keep-alive interval.
    Quiet,
    /// Always the last event.
    End(Result<()>),
}

pub struct Feed {
    first: Option<Event>,
    messages: mpsc::Receiver<Bytes>,
    outcome: oneshot::Receiver<Result<()>>,
    keep_alive: Duration,
}

impl Feed {
    pub(super) async fn open(
        gateway: Arc<Gateway>,
        exchange: &mut Exchange,
        permit: Permit,
        slot: Slot,
        request: Bytes,
        call: Call,
    ) -> Result<Self> {
        let (method, placement) = (permit.method.clone(), exchange.placement);
        // A download's headers come with its first piece, so they are worth the whole wait.
        let (accept_wait, first_wait) = match method.is_download {
            true => (gateway.call_timeout, gateway.call_timeout),
            false => (gateway.keep_alive, FIRST_MESSAGE_WAIT),
        };
        let (metadata_sender, metadata) = oneshot::channel();
        let (sender, messages) = mpsc::channel(1);
        let (outcome_sender, outcome) = oneshot::channel();
        let mut feed = Self { first: None, messages, outcome, keep_alive: gateway.keep_alive };

        tokio::spawn(exchange.trace.clone().scope(async move {
            let outcome = tokio::select! {
                outcome = relay(&gateway, &permit, &request, call, metadata_sender, &sender) => outcome,
                error = until_revoked(&gateway, &permit, placement) => Err(error),
                () = sender.closed() => Ok(()),
                () = gateway.stopping.cancelled(), if !permit.method.is_download => {
                    Err(Error::new(ErrorType::Unavailable, "The gateway is stopping. Open the stream again."))
                }
            };
            drop(slot);
            let _ = outcome_sender.send(outcome.map_err(|error| placement.flag(&error).into_owned()));
        }));

        let first = match timeout(accept_wait, metadata).await {
            Ok(metadata) => {
                method.backend.copy_response_headers(
                    &metadata.unwrap_or_default(),
                    &mut exchange.response_headers,
                );
                feed.next_within(first_wait).await
            }
            Err(_) => Event::Quiet,
        };
        feed.first = match first {
            Event::End(Err(error)) => return Err(error),
            Event::Quiet if method.is_download => return Err(Error::deadline_exceeded()),
            first => Some(first),
        };
        Ok(feed)
    }

    /// The first message, if it came in time for the response's headers.
    pub fn first_message(&self) -> Option<&Bytes> {
        match &self.first {
            Some(Event::Message(message)) => Some(message),
            _ => None,
        }
    }

    /// The events, with each message converted by `encode`. A message that it refuses ends them.
    pub fn events(
        self,
        encode: impl Fn(Bytes) -> Result<Bytes> + Send + 'static,
    ) -> impl Stream<Item = Event> + Send {
        stream::unfold(Some((self, encode)), async |state| {
            let (mut feed, encode) = state?;
            let event = match feed.first.take() {
                Some(first) => first,
                None => feed.next_within(feed.keep_alive).await,
            };
            let event = match event {
                Event::Message(message) => {
                    encode(message).map_or_else(|error| Event::End(Err(error)), Event::Message)
                }
                other => other,
            };
            let more = !matches!(event, Event::End(_));
            Some((event, more.then_some((feed, encode))))
        })
    }

    async fn next_within(&mut self, limit: Duration) -> Event {
        match timeout(limit, self.messages.recv()).await {
            Ok(Some(message)) => Event::Message(message),
            Ok(None) => Event::End(
                (&mut self.outcome).await.unwrap_or_else(|error| Err(Error::internal(error))),
            ),
            Err(_) => Event::Quiet,
        }
    }
}

/// A stream is metered and audited once, when it first shows success: a caller may well be the one
/// who ends it.
async fn relay(
    gateway: &Gateway,
    permit: &Permit,
    request: &Bytes,
    call: Call,
    metadata: oneshot::Sender<HeaderMap>,
    sender: &mpsc::Sender<Bytes>,
) -> Result<()> {
    let mut messages = permit.method.backend.upstream.stream(call).await?;
    let _ = metadata.send(messages.metadata.clone());
    let mut next = messages.next().await?;
    gateway.effects.record(permit, request, &next.clone().unwrap_or_default()).await?;
    while let Some(message) = next
        && sender.send(message).await.is_ok()
    {
        next = messages.next().await?;
    }
    Ok(())
}

async fn until_revoked(gateway: &Gateway, permit: &Permit, placement: Placement) -> Error {
    loop {
        sleep(RECHECK_INTERVAL).await;
        if let Err(error) = gateway.versions.recheck(placement) {
            return error;
        }
        // While the team service is down, nothing can be revoked either.
        if let Err(error) = gateway.access.recheck(permit).await
            && !error.is_transient()
        {
            return error;
        }
    }
}
