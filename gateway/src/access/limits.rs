//! Token buckets: in Redis, where all gateways share them, or here while there is none.

use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use chrono::{TimeDelta, Utc};
use driftstack_api::grpc::header_value;
use driftstack_api::{Error, Result, clock};
use driftstack_net::redis::Redis;
use driftstack_settings::Settings;
use http::{HeaderMap, HeaderName, HeaderValue};
use moka::policy::EvictionPolicy;
use moka::sync::Cache;

use super::shared::{MinVersions, SharedBuckets};
use crate::catalog::Method;

/// The headers that tell a caller where they stand, in the order that [`RateDecision::enforce`] fills them.
pub static HEADERS: [HeaderName; 7] = [
    HeaderName::from_static("x-ratelimit-bucket"),
    HeaderName::from_static("x-ratelimit-limit"),
    HeaderName::from_static("x-ratelimit-remaining"),
    HeaderName::from_static("x-ratelimit-reset"),
    HeaderName::from_static("ratelimit-limit"),
    HeaderName::from_static("ratelimit-remaining"),
    HeaderName::from_static("ratelimit-reset"),
];

const MAX_LOCAL_BUCKETS: u64 = 200_000;
const LOCAL_BUCKET_IDLE: Duration = Duration::from_secs(24 * 3600);

pub struct Bucket {
    /// It includes the limit, so that a new tier or override starts with a full bucket.
    pub key: String,
    pub capacity: u32,
    pub refill_per_second: f64,
    name: String,
    name_value: HeaderValue,
    capacity_value: HeaderValue,
}

/// What came of asking a bucket for a token.
pub struct RateDecision {
    bucket: Arc<Bucket>,
    allowed: bool,
    tokens_left: f64,
}

pub struct Limits {
    shared: Option<SharedBuckets>,
    /// Tokens left, and when that was.
    local: Cache<String, Arc<Mutex<(f64, Instant)>>>,
}

impl Bucket {
    pub fn of_address(method: &Method, address: IpAddr) -> Option<Arc<Self>> {
        let per_minute = Some(method.rules.per_address_per_minute).filter(|limit| *limit > 0)?;
        // One IPv6 subscriber has a whole /64.
        let address = match address {
            IpAddr::V6(address) => IpAddr::V6((address.to_bits() & (u128::MAX << 64)).into()),
            IpAddr::V4(_) => address,
        };
        let holder = format!("{address}:{}", method.descriptor.full_name());
        Some(Self::new(&holder, "address", per_minute, f64::from(per_minute) / 60.0))
    }

    pub fn new(
        holder: &dyn std::fmt::Display,
        name: &str,
        capacity: u32,
        refill_per_second: f64,
    ) -> Arc<Self> {
        let key = format!("driftstack:rate:{holder}:{name}:{capacity}:{refill_per_second}");
        let (name_value, capacity_value) = (header_value(name), capacity.into());
        let name = name.to_owned();
        Arc::new(Self { key, capacity, refill_per_second, name, name_value, capacity_value })
    }
}

impl RateDecision {
    /// `tokens` is what the bucket held when it was asked.
    fn new(bucket: &Arc<Bucket>, tokens: f64) -> Self {
        let allowed = tokens >= 1.0;
        let tokens_left = if allowed { tokens - 1.0 } else { tokens };
        Self { bucket: bucket.clone(), allowed, tokens_left }
    }

    pub fn is_from(&self, bucket: &Bucket) -> bool {
        self.bucket.key == bucket.key
    }

    /// Writes the rate-limit headers, and refuses the call if there was no token.
    pub fn enforce(&self, headers: &mut HeaderMap) -> Result<()> {
        let Bucket { name, capacity, name_value, capacity_value, .. } = &*self.bucket;
        let remaining = HeaderValue::from(self.tokens_left as u32);
        let full_in = self.seconds_until(f64::from(*capacity));
        let full_at = Utc::now() + TimeDelta::seconds(full_in.into());
        let values = [
            name_value.clone(),
            capacity_value.clone(),
            remaining.clone(),
            header_value(&clock::to_text(full_at)),
            capacity_value.clone(),
            remaining,
            full_in.into(),
        ];
        for (name, value) in HEADERS.iter().zip(values) {
            headers.insert(name, value);
        }
        if self.allowed {
            return Ok(());
        }
        let detail = format!("The `{name}` rate limit, a burst of {capacity} calls, is used up.");
        Err(Error::rate_limited(detail, self.seconds_until(1.0).into()))
    }

    /// Refuses a call that its team's owner had no token for. The owner's standing is not the
    /// caller's to see, and the caller's own would mislead, so the refusal shows neither.
    pub fn enforce_for_owner(&self, headers: &mut HeaderMap) -> Result<()> {
        if self.allowed {
            return Ok(());
        }
        for name in &HEADERS {
            headers.remove(name);
        }
        let detail = format!("The team owner's `{}` rate limit is used up.", self.bucket.name);
        Err(Error::rate_limited(detail, self.seconds_until(1.0).into()))
    }

    fn seconds_until(&self, tokens: f64) -> u32 {
        ((tokens - self.tokens_left) / self.bucket.refill_per_second).ceil() as u32
    }
}

impl Limits {
    pub fn new(settings: &Settings) -> anyhow::Result<Self> {
        let local = Cache::builder()
            .max_capacity(MAX_LOCAL_BUCKETS)
            .time_to_idle(LOCAL_BUCKET_IDLE)
            .eviction_policy(EvictionPolicy::lru())
            .build();
        Ok(Self { shared: Redis::new(settings)?.map(SharedBuckets::new), local })
    }

    pub async fn take(&self, bucket: &Arc<Bucket>) -> RateDecision {
        self.take_and_read_min_versions(bucket, Arc::default()).await.0
    }

    /// Takes a token and, in the same call to Redis, reads the minimum versions under `version_keys`.
    pub async fn take_and_read_min_versions(
        &self,
        bucket: &Arc<Bucket>,
        version_keys: Arc<[String]>,
    ) -> (RateDecision, Option<MinVersions>) {
        if let Some(shared) = &self.shared
            && let Some((tokens, min_versions)) = shared.take(bucket.clone(), version_keys).await
        {
            return (RateDecision::new(bucket, tokens), Some(min_versions));
        }
        (self.take_locally(bucket), None)
    }

    fn take_locally(&self, bucket: &Arc<Bucket>) -> RateDecision {
        let capacity = f64::from(bucket.capacity);
        let state = self
            .local
            .get_with_by_ref(&bucket.key, || Arc::new(Mutex::new((capacity, Instant::now()))));
        let mut state = state.lock().unwrap_or_else(PoisonError::into_inner);
        let (now, (left, at)) = (Instant::now(), *state);
        let tokens = capacity.min(left + (now - at).as_secs_f64() * bucket.refill_per_second);
        let decision = RateDecision::new(bucket, tokens);
        *state = (decision.tokens_left, now);
        decision
    }
}
