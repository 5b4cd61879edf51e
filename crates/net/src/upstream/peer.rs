//! The channel that generated clients use to call another of our services.

use std::collections::HashSet;
use std::convert::Infallible;
use std::sync::LazyLock;
use std::task::{Context, Poll};
use std::time::Duration;

use driftstack_api::grpc::Reply;
use driftstack_api::{Error, ErrorType, caller, grpc};
use driftstack_proto::{descriptors, rules};
use driftstack_runtime::trace::Trace;
use driftstack_settings::{Service, Settings};
use futures_util::future::BoxFuture;
use http::uri::PathAndQuery;
use http::{HeaderMap, HeaderValue, Request, Response};
use http_body_util::BodyExt;
use prost_types::method_options::IdempotencyLevel;
use tonic::body::Body;

use super::{Call, Pings, Upstream};
use crate::tls::Connector;

/// The longest that one service waits for another, if the request's own deadline is later.
const TIMEOUT: Duration = Duration::from_secs(10);
const MAX_RESPONSE_BYTES: usize = 64 << 20;

/// The paths of the methods that declare an `idempotency_level`.
static REPEATABLE: LazyLock<HashSet<String>> = LazyLock::new(|| {
    let methods =
        descriptors().services().flat_map(|service| service.methods().collect::<Vec<_>>());
    let declared = methods.filter(|method| {
        let options = method.method_descriptor_proto().options.as_ref();
        options.is_some_and(|options| {
            options.idempotency_level() != IdempotencyLevel::IdempotencyUnknown
        })
    });
    declared.map(|method| rules::rpc_path(&method)).collect()
});

/// Carries unary calls, adding the service secret and the current request's trace and deadline.
#[derive(Clone)]
pub struct Peer {
    upstream: Upstream,
    secret: HeaderValue,
}

impl Peer {
    pub fn new(settings: &Settings, service: Service) -> anyhow::Result<Self> {
        let (addresses, tls) = (settings.addresses(service), Connector::to_services(settings)?);
        Ok(Self {
            upstream: Upstream::with_tls(service.name(), addresses, Pings::On, tls),
            secret: settings.service_secret()?.header_value(),
        })
    }

    /// The replicas behind this channel, for calls that are not made by a generated client.
    pub fn upstream(&self) -> &Upstream {
        &self.upstream
    }

    async fn send(self, request: Request<Body>) -> Reply {
        let (head, body) = request.into_parts();
        let frame = match body.collect().await {
            Ok(body) => body.to_bytes(),
            Err(status) => return Error::from(status).into(),
        };
        let mut trace = Trace::current().unwrap_or_else(|| Trace::from_headers(&HeaderMap::new()));
        let asked = head.headers.get(grpc::TIMEOUT).and_then(grpc::parse_timeout);
        let callers_deadline = trace.deadline;
        let deadline = Some(trace.limit(asked.unwrap_or(TIMEOUT)));
        let mut metadata = head.headers;
        metadata.insert(caller::SECRET, self.secret);
        trace.write(&mut metadata);
        let path = head.uri.path_and_query().cloned().unwrap_or(PathAndQuery::from_static("/"));
        let repeatable = REPEATABLE.contains(path.as_str());
        let max_response_bytes = MAX_RESPONSE_BYTES;
        let call = Call { path, metadata, frame, deadline, repeatable, max_response_bytes };
        let reply = self.upstream.unary(call).await;
        match &reply.outcome {
            // The caller's own deadline has not passed, so to the caller this is an outage.
            Err(error)
                if error.error_type() == ErrorType::DeadlineExceeded
                    && deadline != callers_deadline =>
            {
                Error::unavailable(&self.upstream.replicas.title, "it did not answer in time")
                    .into()
            }
            _ => reply,
        }
    }
}

impl tower::Service<Request<Body>> for Peer {
    type Response = Response<Body>;
    type Error = Infallible;
    type Future = BoxFuture<'static, Result<Self::Response, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<Body>) -> Self::Future {
        let peer = self.clone();
        Box::pin(async move { Ok(peer.send(request).await.into_response()) })
    }
}
