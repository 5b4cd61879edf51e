//! Who holds a credential. `driftstack_kit::revocation` explains when an answer may be reused.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use driftstack_kit::caller::Role;
use driftstack_kit::clock::{self, Time};
use driftstack_kit::id::AccountId;
use driftstack_kit::revocation::CACHE_LIFETIME;
use driftstack_kit::upstream::Peer;
use driftstack_kit::{Actor, Clock, Error, Result, token};
use driftstack_proto::internal::v1 as pb;
use driftstack_proto::internal::v1::identity_service_client::IdentityServiceClient;
use moka::sync::Cache;

use super::claims::Claims;
use super::limits::{Bucket, Floors, Limits, Toll};

const MAX_CACHED: u64 = 100_000;
/// An answer too old to trust still says which account's bucket and floor to read first.
const HINT_LIFETIME: Duration = Duration::from_secs(60);

pub struct Identity {
    pub actor: Actor,
    pub scopes: Vec<String>,
    /// `None` for staff.
    pub account: Option<Tenant>,
    /// The other account that was asked about, if the caller may reach it.
    pub team: Option<Tenant>,
    pub team_admin: bool,
    /// A web session from single sign-on, which works in `team` and nowhere else.
    pub bound_to_team: bool,
    expires_at: Option<Time>,
    cacheable: bool,
}

pub struct Tenant {
    pub id: AccountId,
    pub tier: String,
    pub rate_limits: BTreeMap<String, pb::RateLimit>,
    version: i64,
}

#[derive(Clone)]
struct Cached {
    identity: Arc<Identity>,
    asked_at: Instant,
    /// What Redis held before the team service was asked.
    seen: Option<Arc<Floors>>,
}

pub struct Identities {
    team: IdentityServiceClient<Peer>,
    cache: Cache<([u8; 32], Option<AccountId>), Cached>,
    clock: Clock,
}

impl Identities {
    pub fn new(team: Peer, clock: Clock) -> Self {
        let cache = Cache::builder().max_capacity(MAX_CACHED).time_to_live(HINT_LIFETIME).build();
        Self { team: IdentityServiceClient::new(team), cache, clock }
    }

    /// Finds the caller and takes one of their rate-limit tokens. For a caller that was seen
    /// lately, that is one call to Redis and none to the team service.
    pub async fn resolve(
        &self,
        claims: &Claims,
        bucket: &str,
        limits: &Limits,
    ) -> Result<(Arc<Identity>, Option<Toll>)> {
        let key = (token::hash(&claims.credential), claims.other_account);
        let (mut paid, mut seen) = (None, None);
        if let Some(cached) = self.cache.get(&key)
            && let Some(bucket) = cached.identity.bucket(bucket)
        {
            let accounts = cached.identity.tenants().map(|tenant| tenant.id);
            let (toll, floors) = limits.take_and_read_floors(&bucket, accounts).await;
            if floors.as_ref().is_some_and(|floors| cached.holds(floors, self.clock.now())) {
                return Ok((cached.identity, Some(toll)));
            }
            (paid, seen) = (Some((bucket, toll)), floors.map(Arc::new));
        }

        let asked_at = Instant::now();
        let answer = self.ask(claims).await.map(Arc::new);
        match &answer {
            Ok(identity) if identity.may_be_cached(claims) => {
                self.cache.insert(key, Cached { identity: identity.clone(), asked_at, seen });
            }
            _ => self.cache.invalidate(&key),
        }
        let identity = answer?;
        let toll = match (identity.bucket(bucket), paid) {
            (Some(bucket), Some((charged, toll))) if bucket == charged => Some(toll),
            (Some(bucket), _) => Some(limits.take(&bucket).await),
            (None, _) => None,
        };
        Ok((identity, toll))
    }

    /// Asks the team service.
    pub async fn ask(&self, claims: &Claims) -> Result<Identity> {
        let request = pb::AuthenticateRequest {
            credential: claims.credential.clone(),
            team_account_id: claims.other_account.map(|id| id.to_string()).unwrap_or_default(),
        };
        let answer = self.team.clone().authenticate(request).await?.into_inner();
        Identity::from_answer(answer)
            .ok_or_else(|| Error::internal("the team service gave a malformed id"))
    }
}

impl Cached {
    fn holds(&self, floors: &Floors, now: Time) -> bool {
        self.asked_at.elapsed() < CACHE_LIFETIME
            && self.identity.expires_at.is_none_or(|expiry| now < expiry)
            && self.seen.as_ref().is_some_and(|seen| floors.continues(seen))
            && floors.admit(self.identity.tenants().map(|tenant| tenant.version))
    }
}

impl Identity {
    pub fn team_role(&self) -> Role {
        if self.team_admin { Role::Admin } else { Role::Member }
    }

    fn from_answer(answer: pb::AuthenticateResponse) -> Option<Self> {
        let tenant = |tenant: pb::Tenant| {
            let (tier, rate_limits, version) =
                (tenant.tier, tenant.rate_limits, tenant.access_version);
            AccountId::parse(&tenant.id).map(|id| Tenant { id, tier, rate_limits, version })
        };
        let account_id = answer.account.as_ref().map(|account| account.id.as_str());
        Some(Self {
            actor: Actor::from_ids(account_id, &answer.credential_id)?,
            scopes: answer.scopes,
            account: answer.account.map(tenant).transpose().ok()?,
            team: answer.team.map(tenant).transpose().ok()?,
            team_admin: answer.team_admin,
            bound_to_team: answer.bound_to_team,
            expires_at: answer.expires_at.map(clock::from_proto),
            cacheable: answer.cacheable,
        })
    }

    fn tenants(&self) -> impl Iterator<Item = &Tenant> {
        self.account.iter().chain(&self.team)
    }

    /// Staff have no rate limit.
    fn bucket(&self, name: &str) -> Option<Bucket> {
        Bucket::of_account(self.account.as_ref()?, name)
    }

    /// "Not on that team" is never kept, since joining a team announces nothing.
    fn may_be_cached(&self, claims: &Claims) -> bool {
        self.cacheable
            && claims.other_account.is_none_or(|id| self.tenants().any(|tenant| tenant.id == id))
    }
}
