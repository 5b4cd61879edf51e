//! The messages of a server stream.

use bytes::{Buf, Bytes, BytesMut};
use driftstack_api::{Error, Result, grpc};
use http::{HeaderMap, Response, StatusCode};
use http_body_util::BodyExt;
use tokio::time::Instant;

use super::connection::Incoming;
use super::{Call, until};

pub struct Messages {
    /// The response's headers and, once it has ended, its trailers.
    pub metadata: HeaderMap,
    status: StatusCode,
    body: Incoming,
    buffer: BytesMut,
    deadline: Option<Instant>,
    max_message_bytes: usize,
}

impl Messages {
    pub(super) fn new(response: Response<Incoming>, call: &Call) -> Self {
        let (head, body) = response.into_parts();
        Self {
            metadata: head.headers,
            status: head.status,
            body,
            buffer: BytesMut::new(),
            deadline: call.deadline,
            max_message_bytes: call.max_response_bytes,
        }
    }

    /// The next message, or `None` after the service said that all went well. It is cancel-safe.
    pub async fn next(&mut self) -> Result<Option<Bytes>> {
        let deadline = self.deadline;
        let next = until(deadline, self.read()).await;
        let late = deadline.is_some_and(|deadline| Instant::now() >= deadline);
        match next {
            Some(Ok(None)) => Ok(None),
            Some(next) if !late => next,
            _ => Err(Error::deadline_exceeded()),
        }
    }

    async fn read(&mut self) -> Result<Option<Bytes>> {
        loop {
            if let Some(message) = self.take_buffered()? {
                return Ok(Some(message));
            }
            let Some(frame) = self.body.frame().await else { break };
            match frame.map_err(|error| Error::unavailable("The service", error))?.into_data() {
                Ok(data) => self.buffer.extend_from_slice(&data),
                Err(frame) => self.metadata.extend(frame.into_trailers().unwrap_or_default()),
            }
        }
        grpc::verdict(self.status, &self.metadata)?;
        if !self.buffer.is_empty() {
            return Err(Error::internal("a stream ended in the middle of a message"));
        }
        Ok(None)
    }

    fn take_buffered(&mut self) -> Result<Option<Bytes>> {
        match grpc::frame_prefix(&self.buffer) {
            Some((1.., _)) => {
                Err(Error::internal("a stream holds a compressed or malformed frame"))
            }
            Some((_, length)) if length > self.max_message_bytes => {
                Err(grpc::response_too_large(self.max_message_bytes))
            }
            Some((_, length)) if self.buffer.len() >= grpc::PREFIX_LEN + length => {
                self.buffer.advance(grpc::PREFIX_LEN);
                Ok(Some(self.buffer.split_to(length).freeze()))
            }
            _ => Ok(None),
        }
    }
}
