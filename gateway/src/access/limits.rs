//! Token buckets: in Redis, where all gateways share them, or here while there is none.

use std::net::IpAddr;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

use chrono::{TimeDelta, Utc};
use driftstack_kit::grpc::header_value;
use driftstack_kit::id::AccountId;
use driftstack_kit::redis::{Redis, Script};
use driftstack_kit::{Error, Result, Settings, clock, revocation};
use driftstack_proto::rules::DEFAULT_BUCKET;
use http::HeaderMap;
use moka::policy::EvictionPolicy;
use moka::sync::Cache;

use super::identity::Tenant;
use crate::catalog::Method;

/// The headers that tell a caller where they stand, in the order that [`Toll::enforce`] fills them.
pub const HEADERS: [&str; 7] = [
    "x-ratelimit-bucket",
    "x-ratelimit-limit",
    "x-ratelimit-remaining",
    "x-ratelimit-reset",
    "ratelimit-limit",
    "ratelimit-remaining",
    "ratelimit-reset",
];

const MAX_LOCAL_BUCKETS: u64 = 200_000;
const LOCAL_BUCKET_IDLE: Duration = Duration::from_secs(24 * 3600);

static TAKE: LazyLock<Script> = LazyLock::new(|| Script::new(include_str!("take.lua")));

#[derive(Clone, PartialEq)]
pub struct Bucket {
    /// It includes the limit, so that a new tier or override starts with a full bucket.
    key: String,
    name: String,
    capacity: u32,
    refill_per_second: f64,
}

/// What came of asking a bucket for a token.
pub struct Toll {
    bucket: Bucket,
    allowed: bool,
    tokens_left: f64,
}

/// The epoch and least valid access version of some accounts.
pub struct Floors {
    redis_outages: u64,
    accounts: Vec<(u64, i64)>,
}

pub struct Limits {
    redis: Option<Redis>,
    /// Tokens left, and when that was.
    local: Cache<String, Arc<Mutex<(f64, Instant)>>>,
}

impl Bucket {
    pub fn of_account(account: &Tenant, name: &str) -> Option<Self> {
        let limits = &account.rate_limits;
        let (name, limit) =
            limits.get_key_value(name).or_else(|| limits.get_key_value(DEFAULT_BUCKET))?;
        Some(Self::new(&account.id, name, limit.capacity, limit.refill_per_second))
    }

    pub fn of_address(method: &Method, address: IpAddr) -> Option<Self> {
        let per_minute = Some(method.rules.per_address_per_minute).filter(|limit| *limit > 0)?;
        // One IPv6 subscriber has a whole /64.
        let address = match address {
            IpAddr::V6(address) => IpAddr::V6((address.to_bits() & (u128::MAX << 64)).into()),
            IpAddr::V4(_) => address,
        };
        let holder = format!("{address}:{}", method.descriptor.full_name());
        Some(Self::new(&holder, "address", per_minute, f64::from(per_minute) / 60.0))
    }

    fn new(
        holder: &dyn std::fmt::Display,
        name: &str,
        capacity: u32,
        refill_per_second: f64,
    ) -> Self {
        let key = format!("driftstack:rate:{holder}:{name}:{capacity}:{refill_per_second}");
        Self { key, name: name.to_owned(), capacity, refill_per_second }
    }
}

impl Toll {
    /// Writes the rate-limit headers, and refuses the call if there was no token.
    pub fn enforce(&self, headers: &mut HeaderMap) -> Result<()> {
        let Bucket { name, capacity, .. } = &self.bucket;
        let remaining = self.tokens_left as u32;
        let full_in = self.seconds_until(f64::from(*capacity));
        let full_at = Utc::now() + TimeDelta::seconds(full_in.into());
        let values = [
            header_value(name),
            (*capacity).into(),
            remaining.into(),
            header_value(&clock::to_text(full_at)),
            (*capacity).into(),
            remaining.into(),
            full_in.into(),
        ];
        for (name, value) in HEADERS.into_iter().zip(values) {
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
        for name in HEADERS {
            headers.remove(name);
        }
        let detail = format!("The team owner's `{}` rate limit is used up.", self.bucket.name);
        Err(Error::rate_limited(detail, self.seconds_until(1.0).into()))
    }

    fn seconds_until(&self, tokens: f64) -> u32 {
        ((tokens - self.tokens_left) / self.bucket.refill_per_second).ceil() as u32
    }
}

impl Floors {
    /// Whether Redis has kept these accounts' floors without a gap since `earlier` was read.
    pub fn continues(&self, earlier: &Self) -> bool {
        let epoch = |(epoch, _): &(u64, i64)| *epoch;
        self.redis_outages == earlier.redis_outages
            && self.accounts.iter().map(epoch).eq(earlier.accounts.iter().map(epoch))
    }

    pub fn admit(&self, versions: impl Iterator<Item = i64>) -> bool {
        versions.zip(&self.accounts).all(|(version, (_, floor))| version >= *floor)
    }
}

impl Limits {
    pub fn new(settings: &Settings) -> anyhow::Result<Self> {
        let local = Cache::builder()
            .max_capacity(MAX_LOCAL_BUCKETS)
            .time_to_idle(LOCAL_BUCKET_IDLE)
            .eviction_policy(EvictionPolicy::lru())
            .build();
        Ok(Self { redis: Redis::new(settings)?, local })
    }

    pub async fn take(&self, bucket: &Bucket) -> Toll {
        self.take_and_read_floors(bucket, std::iter::empty()).await.0
    }

    /// Takes a token and, in the same call to Redis, reads the accounts' floors.
    pub async fn take_and_read_floors(
        &self,
        bucket: &Bucket,
        accounts: impl Iterator<Item = AccountId>,
    ) -> (Toll, Option<Floors>) {
        if let Some(redis) = &self.redis {
            let mut take = TAKE.key(&bucket.key);
            for account in accounts {
                take.key(revocation::key(account));
            }
            take.arg(bucket.capacity).arg(bucket.refill_per_second);
            take.arg(rand::random::<u64>()).arg(revocation::KEY_LIFETIME.as_secs());
            if let Some((allowed, tokens_left, accounts)) = redis.run(&take).await {
                let floors = Floors { redis_outages: redis.outages(), accounts };
                return (Toll { bucket: bucket.clone(), allowed, tokens_left }, Some(floors));
            }
        }
        (self.take_locally(bucket), None)
    }

    fn take_locally(&self, bucket: &Bucket) -> Toll {
        let capacity = f64::from(bucket.capacity);
        let state = self
            .local
            .get_with_by_ref(&bucket.key, || Arc::new(Mutex::new((capacity, Instant::now()))));
        let mut state = state.lock().unwrap_or_else(PoisonError::into_inner);
        let (now, (left, at)) = (Instant::now(), *state);
        let tokens = capacity.min(left + (now - at).as_secs_f64() * bucket.refill_per_second);
        let allowed = tokens >= 1.0;
        let tokens_left = if allowed { tokens - 1.0 } else { tokens };
        *state = (tokens_left, now);
        Toll { bucket: bucket.clone(), allowed, tokens_left }
    }
}
