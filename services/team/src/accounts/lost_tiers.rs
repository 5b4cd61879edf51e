//! Accounts whose tier has left the settings, as when it is renamed.

use std::fmt;

use driftstack_api::Result;
use driftstack_settings::Settings;
use sqlx::PgExecutor;

/// The names of such tiers, each with how many accounts are on it.
pub struct LostTiers {
    tiers: Vec<(String, i64)>,
    default_tier: String,
}

impl LostTiers {
    pub const REMEDY: &str =
        "put it back in `tiers`, or move its accounts with `driftstack admin accounts update`";

    /// `None` if the settings have every tier that is in use.
    pub async fn find(settings: &Settings, team: impl PgExecutor<'_>) -> Result<Option<Self>> {
        let tiers = sqlx::query_as(
            "SELECT tier, count(*) FROM accounts WHERE tier <> ALL($1) AND status <> 'deleted'
             GROUP BY tier ORDER BY tier",
        );
        let known: Vec<_> = settings.tiers.keys().cloned().collect();
        let tiers = tiers.bind(known).fetch_all(team).await?;
        let default_tier = settings.accounts.default_tier.clone();
        Ok((!tiers.is_empty()).then_some(Self { tiers, default_tier }))
    }
}

impl fmt::Display for LostTiers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tiers = self.tiers.iter().map(|(name, accounts)| format!("`{name}` ({accounts})"));
        write!(
            f,
            "accounts are on a tier that is not in the settings: {}. They have the caps and rate \
             limits of `{}`, and none of its quotas",
            tiers.collect::<Vec<_>>().join(", "),
            self.default_tier
        )
    }
}
