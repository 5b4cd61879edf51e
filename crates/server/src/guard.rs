//! What stands between a peer and a handler: the secret, the caller, field rules and idempotency.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Context as _;
use bytes::Bytes;
use driftstack_api::caller::Grant;
use driftstack_api::grpc::Reply;
use driftstack_api::validate::{Nul, Validator};
use driftstack_api::{Actor, Error, ErrorType, Origin, Result, caller, grpc};
use driftstack_proto::google::api::http_rule::Pattern;
use driftstack_proto::options::v1::MethodRules;
use driftstack_proto::{descriptors, rules};
use driftstack_runtime::Context;
use driftstack_runtime::metrics::Metrics;
use driftstack_runtime::overload::Limit;
use driftstack_runtime::spans::Spans;
use driftstack_runtime::trace::Trace;
use driftstack_settings::Secret;
use driftstack_store::Database;
use driftstack_store::idempotency::Claim;
use driftstack_store::outage::Outages;
use http::{Request, Response, StatusCode};
use http_body_util::{BodyExt, Full, Limited};
use prost_reflect::MethodDescriptor;
use tonic::Code;
use tonic::body::Body;
use tonic::service::Routes;
use tower::ServiceExt;

/// The longest that a write may go on after its caller has left.
const MAX_WRITE_TIME: Duration = Duration::from_secs(180);
/// The size limit between services, whose batches are bounded by their senders.
const MAX_INTERNAL_BYTES: usize = 64 << 20;

pub(super) struct Guard {
    routes: Routes,
    methods: HashMap<String, Arc<Method>>,
    secret: Secret,
    database: Database,
    metrics: Metrics,
    spans: Spans,
    calls: Limit,
    outages: Outages,
}

struct Method {
    descriptor: MethodDescriptor,
    rules: MethodRules,
    validator: Validator,
    max_request_bytes: usize,
    is_read: bool,
    takes_idempotency_key: bool,
}

impl Guard {
    pub fn new(
        context: &Context,
        database: Database,
        metrics: Metrics,
        spans: Spans,
        outages: Outages,
        services: &[&str],
        routes: Routes,
    ) -> anyhow::Result<Self> {
        let mut methods = HashMap::new();
        for name in services {
            let service = descriptors().get_service_by_name(name);
            for method in
                service.with_context(|| format!("{name} is not in the contract"))?.methods()
            {
                methods.insert(rules::rpc_path(&method), Arc::new(Method::new(method)?));
            }
        }
        let secret = context.settings.service_secret()?.clone();
        let (name, endpoint) =
            (database.service().name(), &context.settings.services[database.service()]);
        let (title, section) = (format!("The {name} service"), format!("services.{name}"));
        let calls = metrics.limit(&title, &section, "calls", endpoint.max_calls)?;
        Ok(Self {
            routes: routes.prepare(),
            methods,
            secret,
            database,
            metrics,
            spans,
            calls,
            outages,
        })
    }

    pub async fn call(self: Arc<Self>, request: Request<Body>) -> Response<Body> {
        // Anything else is health or reflection, which probes call with no secret, or is unknown.
        let Some(method) = self.methods.get(request.uri().path()).cloned() else {
            return self.route(request).await;
        };
        let (started, name) = (Instant::now(), method.descriptor.full_name());
        let mut trace = Trace::from_headers(request.headers());
        trace.service = Some(self.database.service().name());
        let span = self.spans.begin(&mut trace, name);
        let response = self.outages.unless_away(self.clone().answer(&method, trace, request)).await;
        let response = response.unwrap_or_else(|error| Reply::from(error).into_response());
        let status = match Error::from_trailers(response.headers()) {
            Some(Err(error)) => error.http_status(),
            _ => StatusCode::OK,
        };
        self.metrics.observe(name, "grpc", status, started.elapsed());
        if let Some(span) = span {
            span.end(name, "grpc", status);
        }
        response
    }

    async fn answer(
        self: Arc<Self>,
        method: &Method,
        mut trace: Trace,
        request: Request<Body>,
    ) -> Response<Body> {
        if let Some(timeout) = request.headers().get(grpc::TIMEOUT).and_then(grpc::parse_timeout) {
            trace.limit(timeout);
        }
        let answer = trace.clone().scope(async move {
            let load_permit = self.calls.enter().map_err(|full| full.refusal())?;
            let (request, message) = self.admit(method, request).await?;
            if method.is_read || method.descriptor.is_server_streaming() {
                return Ok(self.route(request).await);
            }
            // A write runs to its end even if its caller leaves, so that what follows the commit,
            // such as announcing a revocation, is never skipped.
            let write = async move {
                let _load_permit = load_permit;
                let write = tokio::time::timeout(MAX_WRITE_TIME, self.write(request, &message));
                write.await.unwrap_or_else(|_| Err(Error::deadline_exceeded()))
            };
            let reply = tokio::spawn(trace.scope(write)).await.map_err(Error::internal)??;
            Ok::<_, Error>(reply.into_response())
        });
        answer.await.unwrap_or_else(|error| Reply::from(error).into_response())
    }

    /// Checks the peer and the message, and gives the request as the handler should see it.
    async fn admit(
        &self,
        method: &Method,
        request: Request<Body>,
    ) -> Result<(Request<Body>, Bytes)> {
        let (mut head, body) = request.into_parts();
        let offered = head.headers.remove(caller::SECRET);
        if !offered.is_some_and(|offered| self.secret.matches(offered.as_bytes())) {
            // To a customer this is our fault, and not their credential's.
            let error =
                Error::internal("a peer called without the service secret (`secrets.service`)");
            return Err(error.with_code(Code::Unauthenticated));
        }
        let mut origin = Origin::read(&head.headers);
        let grant = Grant::read(&head.headers);
        if method.rules.staff && !matches!(origin.actor, Actor::Staff(_)) {
            return Err(Error::forbidden("This method needs a staff key."));
        }

        let limit = method.max_request_bytes;
        let body =
            Limited::new(body, limit + grpc::PREFIX_LEN).collect().await.map_err(|error| {
                if error.is::<http_body_util::LengthLimitError>() {
                    return Error::too_large(limit, limit + 1);
                }
                Error::new(ErrorType::Unavailable, "The request was cut off.")
            })?;
        let Some((0, message)) = grpc::only_frame(body.to_bytes()) else {
            return Err(Error::bad_request("The request must be one uncompressed gRPC message."));
        };
        let message = method.validator.validate(message)?;

        if method.takes_idempotency_key {
            origin.idempotency = Claim::from_headers(
                &head.headers,
                &method.descriptor,
                origin.actor,
                grant.as_ref(),
            )?;
        }
        head.extensions.insert(origin);
        if let Some(grant) = grant {
            head.extensions.insert(grant);
        }
        let body = Body::new(Full::new(grpc::frame(0, &message)));
        Ok((Request::from_parts(head, body), message))
    }

    async fn write(&self, request: Request<Body>, message: &[u8]) -> Result<Reply> {
        let claim =
            request.extensions().get::<Origin>().and_then(|origin| origin.idempotency.clone());
        let call = async {
            let reply = Reply::read(self.route(request).await, usize::MAX).await;
            reply.unwrap_or_else(|status| Error::from(status).into())
        };
        match claim {
            Some(claim) => Claim(&claim).run(&self.database, message, call).await,
            None => Ok(call.await),
        }
    }

    async fn route(&self, request: Request<Body>) -> Response<Body> {
        let Ok(response) = self.routes.clone().oneshot(request).await;
        response
    }
}

impl Method {
    fn new(descriptor: MethodDescriptor) -> anyhow::Result<Self> {
        let rules = rules::method(&descriptor);
        let is_post = matches!(
            rules::http(&descriptor).and_then(|http| http.pattern),
            Some(Pattern::Post(_))
        );
        let internal = rules::is_internal(descriptor.parent_service());
        Ok(Self {
            validator: Validator::new(&descriptor.input(), Nul::Refused)?,
            max_request_bytes: if internal {
                MAX_INTERNAL_BYTES
            } else {
                rules.max_request_bytes as usize
            },
            is_read: rules::is_read(&descriptor),
            takes_idempotency_key: is_post && !rules.public,
            descriptor,
            rules,
        })
    }
}
