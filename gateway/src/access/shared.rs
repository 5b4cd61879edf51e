//! The token buckets and revocation minimum versions in Redis. Calls that come together share one script run.

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use driftstack_api::{Error, ErrorType, Result};
use driftstack_net::batch::Batcher;
use driftstack_net::redis::{Redis, Script};
use driftstack_net::revocation;

use super::limits::Bucket;

/// Redis serves nobody else during a script.
const MAX_TAKES: usize = 256;
/// How long a script run holds up the next.
const MAX_BLOCKING: Duration = Duration::from_millis(5);

static TAKE: LazyLock<Script> = LazyLock::new(|| Script::new(include_str!("take.lua")));

pub struct SharedBuckets(Arc<Batcher<(), Take, (f64, MinVersions)>>);

struct Take {
    bucket: Arc<Bucket>,
    version_keys: Arc<[String]>,
}

/// The epoch and least valid access version of some accounts.
pub struct MinVersions {
    redis_outages: u64,
    accounts: Vec<(u64, i64)>,
}

impl SharedBuckets {
    pub fn new(redis: Redis) -> Self {
        Self(Batcher::new(MAX_TAKES, MAX_BLOCKING, move |(), takes| run(redis.clone(), takes)))
    }

    /// Takes a token if there is one. It gives the tokens that there were, and the minimum versions.
    pub async fn take(
        &self,
        bucket: Arc<Bucket>,
        version_keys: Arc<[String]>,
    ) -> Option<(f64, MinVersions)> {
        self.0.submit((), Take { bucket, version_keys }).await.ok()
    }
}

impl MinVersions {
    /// Whether Redis has kept these accounts' minimum versions without a gap since `earlier` was read.
    pub fn continues(&self, earlier: &Self) -> bool {
        let epoch = |(epoch, _): &(u64, i64)| *epoch;
        self.redis_outages == earlier.redis_outages
            && self.accounts.iter().map(epoch).eq(earlier.accounts.iter().map(epoch))
    }

    pub fn admit(&self, versions: impl Iterator<Item = i64>) -> bool {
        versions.zip(&self.accounts).all(|(version, (_, min_version))| version >= *min_version)
    }
}

/// `take.lua` describes the arguments and the answer.
async fn run(redis: Redis, takes: Vec<Take>) -> Result<Vec<(f64, MinVersions)>> {
    let mut script = TAKE.prepare_invoke();
    let mut limits = Vec::new();
    for Take { bucket, version_keys } in &takes {
        script.key(&bucket.key).key(&**version_keys);
        let numbers = [bucket.capacity.into(), bucket.refill_per_second, version_keys.len() as f64];
        limits.extend_from_slice(numbers.map(f64::to_le_bytes).as_flattened());
    }
    // Lua's numbers are doubles, so the epoch has no more bits than one can hold.
    let epoch = rand::random::<u64>() >> (u64::BITS - f64::MANTISSA_DIGITS);
    script.arg(limits).arg(epoch).arg(revocation::KEY_LIFETIME.as_secs());

    let answer: Vec<u8> = redis.run(&script).await.unwrap_or_default();
    let mut numbers = answer.as_chunks().0.iter().copied().map(f64::from_le_bytes);
    let redis_outages = redis.outages();
    let answers = takes.iter().map(|take| {
        let tokens = numbers.next()?;
        let min_version = |_| Some((numbers.next()? as u64, numbers.next()? as i64));
        let accounts = take.version_keys.iter().map(min_version).collect::<Option<_>>()?;
        Some((tokens, MinVersions { redis_outages, accounts }))
    });
    let answers = answers.collect::<Option<_>>();
    answers.ok_or_else(|| Error::new(ErrorType::Unavailable, "Redis is unavailable."))
}
