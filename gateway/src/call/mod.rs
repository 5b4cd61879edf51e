//! Admits a call, and makes it to the service behind its method, with protobuf bytes in and out.

mod effects;
mod feed;

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use driftstack_api::{Actor, Error, Result, grpc};
use driftstack_net::upstream::{Call, Detached};
use driftstack_runtime::health::Health;
pub use effects::Effects;
pub use feed::{Event, Feed};
use tokio::time::{Instant, timeout_at};
use tokio_util::sync::CancellationToken;
use tonic::service::Routes;

use crate::access::{Access, Permit};
use crate::catalog::{Catalog, Method};
use crate::exchange::Exchange;
use crate::pages::Pages;
use crate::versions::Versions;

/// The longest that a caller may ask a stream to stay open by a timeout. With none, it has no limit.
const MAX_STREAM_TIMEOUT: Duration = Duration::from_secs(365 * 24 * 3600);

/// What all requests share.
pub struct Gateway {
    pub catalog: Catalog,
    pub pages: Pages,
    pub access: Access,
    pub effects: Effects,
    pub versions: Versions,
    pub health: Health,
    /// gRPC health and reflection, which the gateway answers itself.
    pub own_services: Routes,
    pub call_timeout: Duration,
    pub keep_alive: Duration,
    /// Cancelled when the gateway stops, which ends streams that would never end by themselves.
    pub stopping: CancellationToken,
}

impl Gateway {
    /// Decides on a call: first whether its operation is served, and then who is calling.
    pub async fn admit(&self, exchange: &mut Exchange, method: &Arc<Method>) -> Result<Permit> {
        if method.operations.is_empty() {
            return self.access.admit(exchange, method).await;
        }
        let now = self.versions.clock().now();
        let operation = self.versions.admit(exchange, method, now)?;
        let permit = self.access.admit(exchange, method).await?;
        if !matches!(permit.origin.actor, Actor::Staff(_)) {
            self.versions.count(permit.account, operation, now);
        }
        Ok(permit)
    }

    /// Makes a unary call. `timeout` is the caller's own, which may only shorten the gateway's.
    pub async fn unary(
        self: &Arc<Self>,
        exchange: &mut Exchange,
        permit: Permit,
        request: Bytes,
        timeout: Option<Duration>,
    ) -> Result<Bytes> {
        let method = permit.method.clone();
        let now = Instant::now();
        let limit = match method.rules.timeout_seconds {
            0 => self.call_timeout,
            seconds => Duration::from_secs(seconds.into()),
        };
        let deadline = now + timeout.map_or(limit, |asked| asked.min(limit));
        let request = validated(&permit, request)?;
        let mut call = prepare(exchange, &permit, &request, Some(deadline));
        let load_permit = exchange.take_load_permit();

        let reply = if method.rules.meter.is_empty() && method.rules.audit.is_empty() {
            method.backend.upstream.unary_holding(call, load_permit).await
        } else {
            // Neither hanging up nor a short timeout may keep a call out of the audit log.
            if !method.rules.audit.is_empty() {
                call.deadline = Some(now + limit);
            }
            let gateway = self.clone();
            let recorded = exchange.trace.clone().scope(async move {
                let _load_permit = load_permit;
                let mut reply = permit.method.backend.upstream.unary(call).await;
                if let Ok(response) = &reply.outcome
                    && let Err(error) = gateway.effects.record(&permit, &request, response).await
                {
                    reply = error.into();
                }
                reply
            });
            timeout_at(deadline, Detached::new(recorded))
                .await
                .map_err(|_| Error::deadline_exceeded())?
        };
        method.backend.copy_response_headers(&reply.metadata, &mut exchange.response_headers);
        match &method.details_flag {
            Some(flag) if exchange.placement.has_deprecated_field => {
                reply.outcome.map(|response| flag.add_to(&response))
            }
            _ => reply.outcome,
        }
    }

    /// Opens a server stream. It fails, as a unary call would, if the stream fails at its start.
    pub async fn stream(
        self: &Arc<Self>,
        exchange: &mut Exchange,
        permit: Permit,
        request: Bytes,
        timeout: Option<Duration>,
    ) -> Result<Feed> {
        let request = validated(&permit, request)?;
        let slot = self.access.open_stream(&permit)?;
        let deadline = timeout.map(|timeout| Instant::now() + timeout.min(MAX_STREAM_TIMEOUT));
        let call = prepare(exchange, &permit, &request, deadline);
        Feed::open(self.clone(), exchange, permit, slot, request, call).await
    }
}

fn validated(permit: &Permit, request: Bytes) -> Result<Bytes> {
    permit.check_organization(&request)?;
    match &permit.method.validator {
        Some(validator) => validator.validate(request),
        None => Ok(request),
    }
}

fn prepare(
    exchange: &Exchange,
    permit: &Permit,
    request: &[u8],
    deadline: Option<Instant>,
) -> Call {
    let method = &permit.method;
    let mut metadata =
        method.backend.request_metadata(&method.request_headers, &exchange.head.headers);
    exchange.trace.write(&mut metadata);
    permit.write_caller(&mut metadata);
    Call {
        path: method.path.clone(),
        metadata,
        frame: grpc::frame(0, request),
        deadline,
        repeatable: method.is_read,
        max_response_bytes: method.rules.max_response_bytes as usize,
    }
}
