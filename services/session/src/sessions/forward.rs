//! Passing a call on to the replica that has the session's browser.

use std::time::Duration;

use driftstack_api::{Error, Result, caller, grpc};
use driftstack_net::tls::Connector;
use driftstack_net::upstream::{Call, Pings, Upstream};
use driftstack_runtime::trace::{TRACESTATE, Trace};
use driftstack_settings::Settings;
use http::HeaderValue;
use moka::sync::Cache;
use prost::Message;
use tonic::Request;

/// Marks a call that has been passed on, so that it never is again.
const FORWARDED: &str = "x-driftstack-forwarded";
const UNUSED_CHANNEL_LIFETIME: Duration = Duration::from_secs(600);
const MAX_CHANNELS: u64 = 1024;

#[derive(Clone)]
pub struct Forwarder {
    secret: HeaderValue,
    tls: Option<Connector>,
    holders: Cache<String, Upstream>,
}

impl Forwarder {
    pub fn new(settings: &Settings) -> anyhow::Result<Self> {
        Ok(Self {
            secret: settings.service_secret()?.header_value(),
            tls: Connector::to_services(settings)?,
            holders: Cache::builder()
                .max_capacity(MAX_CHANNELS)
                .time_to_idle(UNUSED_CHANNEL_LIFETIME)
                .build(),
        })
    }

    /// Makes the same call of `SessionService`, for the same caller, at `holder`.
    pub async fn forward<R: Message + Default>(
        &self,
        holder: &str,
        method: &str,
        request: &Request<impl Message>,
    ) -> Result<R> {
        let mut metadata = request.metadata().clone().into_headers();
        if metadata.insert(FORWARDED, HeaderValue::from_static("true")).is_some() {
            let cause = format!("the replica at {holder} no longer has it");
            return Err(Error::unavailable("The session's browser", cause));
        }
        metadata.insert(caller::SECRET, self.secret.clone());
        // This replica has claimed the key, and stores the answer. The message may have grown.
        metadata.remove("idempotency-key");
        metadata.remove(http::header::CONTENT_LENGTH);
        let trace = Trace::current();
        if let Some(trace) = &trace {
            metadata.remove(TRACESTATE);
            trace.write(&mut metadata);
        }
        let path = format!("/driftstack.v1.SessionService/{method}");
        let call = Call {
            path: path.parse().map_err(Error::internal)?,
            metadata,
            frame: grpc::frame(0, &request.get_ref().encode_to_vec()),
            deadline: trace.and_then(|trace| trace.deadline),
            repeatable: false,
            // The gateway applies the method's limit.
            max_response_bytes: usize::MAX,
        };
        let connect =
            || Upstream::with_tls("session", vec![holder.to_owned()], Pings::On, self.tls.clone());
        let upstream = self.holders.get_with_by_ref(holder, connect);
        R::decode(upstream.unary(call).await.outcome?).map_err(Error::internal)
    }
}
