//! How a revocation reaches every gateway before it is answered.
//!
//! Each account has an access version in PostgreSQL, and in Redis a hash with `floor`, the least
//! version still valid, and `epoch`, a random mark made with the hash. A gateway trusts a cached
//! caller for [`CACHE_LIFETIME`] at most, and only while its version is at least that and the
//! epoch is the one that the gateway saw before it asked. A minimum that Redis lost therefore shows
//! as a new epoch, and the gateway asks the team service again.

use std::sync::LazyLock;
use std::time::Duration;

use driftstack_api::id::AccountId;
use driftstack_settings::Settings;

use crate::redis::{Redis, Script};

/// The longest that a gateway may rely on what the team service said about a credential.
pub const CACHE_LIFETIME: Duration = Duration::from_secs(2);

/// How long Redis keeps an account's hash. It must be longer than [`CACHE_LIFETIME`].
pub const KEY_LIFETIME: Duration = Duration::from_secs(300);

static RAISE: LazyLock<Script> = LazyLock::new(|| {
    Script::new(
        "for i, key in ipairs(KEYS) do
             local minimum = tonumber(redis.call('HGET', key, 'floor')) or 0
             if tonumber(ARGV[i + 1]) > minimum then redis.call('HSET', key, 'floor', ARGV[i + 1]) end
             redis.call('EXPIRE', key, ARGV[1])
         end",
    )
});

pub fn key(account: AccountId) -> String {
    format!("driftstack:access:{account}")
}

/// The team service's side.
#[derive(Clone)]
pub struct Revocations {
    redis: Option<Redis>,
}

impl Revocations {
    pub fn new(settings: &Settings) -> anyhow::Result<Self> {
        Ok(Self { redis: Redis::new(settings)? })
    }

    /// Whether gateways may cache callers at all.
    pub fn are_announced(&self) -> bool {
        self.redis.is_some()
    }

    /// Call this after committing new access versions, and before answering. When it returns, no
    /// gateway will trust an older one: Redis has been told, or every cache has been waited out.
    pub async fn announce(&self, versions: &[(AccountId, i64)]) {
        let Some(redis) = &self.redis else { return };
        let mut raise = RAISE.prepare_invoke();
        raise.arg(KEY_LIFETIME.as_secs());
        for (account, version) in versions {
            raise.key(key(*account)).arg(version);
        }
        if redis.run::<()>(&raise).await.is_none() {
            tokio::time::sleep(CACHE_LIFETIME).await;
        }
    }
}
