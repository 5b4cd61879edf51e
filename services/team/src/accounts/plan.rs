//! What an account is allowed: its tier, with whatever staff set for it alone laid over that.

use std::collections::BTreeMap;

use driftstack_api::Result;
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_proto::internal::v1::AccountPlan;
use driftstack_settings::Settings;
use serde::{Deserialize, Serialize};

#[derive(Clone, sqlx::FromRow)]
pub struct Plan {
    pub tier: String,
    #[sqlx(flatten)]
    pub custom: CustomLimits,
}

/// It is written to the audit log as it is serialized.
#[derive(Clone, PartialEq, Serialize, sqlx::FromRow)]
pub struct CustomLimits {
    #[sqlx(rename = "custom_concurrent_sessions")]
    pub concurrent_sessions: Option<i32>,
    #[sqlx(rename = "custom_profiles")]
    pub profiles: Option<i32>,
    #[sqlx(rename = "custom_quotas", json)]
    pub quotas: BTreeMap<String, i64>,
    #[sqlx(json)]
    pub rate_limit_overrides: Overrides,
}

/// By bucket name. Expired ones stay until staff next set any.
pub type Overrides = BTreeMap<String, Override>;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Override {
    pub capacity: i32,
    pub refill: i32,
    pub per_seconds: i32,
    #[serde(with = "time_as_text")]
    pub expires_at: Option<Time>,
}

/// A token bucket in force.
pub struct Bucket {
    pub capacity: u32,
    pub refill_per_second: f64,
    /// `None` if it is the tier's.
    pub source: Option<Override>,
}

impl Override {
    pub fn is_live(&self, now: Time) -> bool {
        self.expires_at.is_none_or(|expires_at| expires_at > now)
    }
}

impl Plan {
    /// The caps and quotas in force.
    pub fn caps(&self, settings: &Settings, id: AccountId) -> Result<AccountPlan> {
        let (tier, custom) = (settings.tier(&self.tier)?, &self.custom);
        // Another tier's quotas would put the account in an overage that it never ran up.
        let own = settings.tiers.get(&self.tier);
        let mut quotas = own.map(|tier| tier.quotas.clone()).unwrap_or_default();
        quotas.extend(custom.quotas.clone());
        Ok(AccountPlan {
            id: id.to_string(),
            tier: self.tier.clone(),
            concurrent_sessions: custom
                .concurrent_sessions
                .map_or(tier.concurrent_sessions.into(), i64::from),
            profiles: custom.profiles.map(i64::from).or(tier.profiles.map(i64::from)),
            quotas,
            suspended: false,
        })
    }
}

/// The rate limits in force, by bucket name.
pub fn buckets(
    settings: &Settings,
    tier: &str,
    overrides: &Overrides,
    now: Time,
) -> Result<BTreeMap<String, Bucket>> {
    let mut buckets = BTreeMap::new();
    for (name, limit) in &settings.tier(tier)?.rate_limits {
        let (capacity, refill_per_second) = (limit.capacity.get(), limit.refill_per_second());
        buckets.insert(name.clone(), Bucket { capacity, refill_per_second, source: None });
    }
    for (name, limit) in overrides.iter().filter(|(_, limit)| limit.is_live(now)) {
        let bucket = Bucket {
            capacity: limit.capacity.unsigned_abs(),
            refill_per_second: f64::from(limit.refill) / f64::from(limit.per_seconds),
            source: Some(*limit),
        };
        buckets.insert(name.clone(), bucket);
    }
    Ok(buckets)
}

/// A time in JSON, as the API writes it.
mod time_as_text {
    use driftstack_api::clock;
    use driftstack_api::clock::Time;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(time: &Option<Time>, to: S) -> Result<S::Ok, S::Error> {
        time.map(clock::to_text).serialize(to)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Time>, D::Error> {
        let text = Option::<String>::deserialize(from)?;
        text.map(|text| text.parse().map_err(D::Error::custom)).transpose()
    }
}
