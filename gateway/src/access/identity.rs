//! Who holds a credential. `driftstack_net::revocation` explains when an answer may be reused.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use driftstack_api::caller::{Grant, Role};
use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Actor, Clock, Error, Result, clock, token};
use driftstack_net::batch::Batcher;
use driftstack_net::revocation;
use driftstack_net::revocation::CACHE_LIFETIME;
use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1 as pb;
use driftstack_proto::internal::v1::identity_service_client::IdentityServiceClient;
use driftstack_proto::rules::DEFAULT_BUCKET;
use driftstack_runtime::trace::Trace;
use http::HeaderMap;
use moka::sync::Cache;

use super::claims::Claims;
use super::limits::{Bucket, Limits, RateDecision};
use super::shared::MinVersions;

const MAX_CACHED: u64 = 100_000;
/// An answer too old to trust still says which account's bucket and minimum version to read first.
const HINT_LIFETIME: Duration = Duration::from_secs(60);
/// How long a question to the team service holds up the next about the same credential.
const MAX_BLOCKING: Duration = Duration::from_millis(20);

/// The team service's answer, with all that a call needs of it worked out once.
pub struct Identity {
    pub actor: Actor,
    /// The credential's own account. `None` for staff.
    pub account: Option<Arc<Tenant>>,
    /// The other account that was asked about, if the caller may reach it.
    pub team: Option<Arc<Tenant>>,
    /// A web session from single sign-on, which works in `team` and nowhere else.
    pub bound_to_team: bool,
    /// `team` is suspended or deleted, and only staff get this far.
    pub team_suspended: bool,
    /// Where Redis keeps the minimum version of each of the two.
    version_keys: Arc<[String]>,
    expires_at: Option<Time>,
    cacheable: bool,
}

/// An account, as one caller may work on it.
pub struct Tenant {
    pub grant: Grant,
    /// The actor and the grant, as a service is told them.
    pub metadata: HeaderMap,
    buckets: BTreeMap<String, Arc<Bucket>>,
    version: i64,
}

/// A credential, and the other account that it would work on.
type Question = (String, Option<AccountId>);

#[derive(Clone)]
struct Cached {
    identity: Arc<Identity>,
    asked_at: Instant,
    /// What Redis held before the team service was asked.
    seen: Option<Arc<MinVersions>>,
}

pub struct Identities {
    team: Arc<Batcher<Question, Option<Trace>, Arc<Identity>>>,
    cache: Cache<([u8; 32], Option<AccountId>), Cached>,
    clock: Clock,
}

impl Identities {
    pub fn new(team: Peer, clock: Clock) -> Self {
        let cache = Cache::builder().max_capacity(MAX_CACHED).time_to_live(HINT_LIFETIME).build();
        let team = Batcher::new(usize::MAX, MAX_BLOCKING, move |question: &Question, traces| {
            authenticate(team.clone(), question.clone(), traces)
        });
        Self { team, cache, clock }
    }

    /// Finds the caller and takes one of their rate-limit tokens. For a caller that was seen
    /// lately, that is one call to Redis and none to the team service.
    pub async fn resolve(
        &self,
        claims: &Claims,
        bucket: &str,
        limits: &Limits,
    ) -> Result<(Arc<Identity>, Option<RateDecision>)> {
        let key = (token::hash(&claims.credential), claims.other_account);
        let (mut paid, mut seen) = (None, None);
        if let Some(cached) = self.cache.get(&key)
            && let Some(bucket) = cached.identity.bucket(bucket)
        {
            let version_keys = cached.identity.version_keys.clone();
            let (decision, min_versions) =
                limits.take_and_read_min_versions(bucket, version_keys).await;
            if min_versions
                .as_ref()
                .is_some_and(|min_versions| cached.holds(min_versions, self.clock.now()))
            {
                return Ok((cached.identity, Some(decision)));
            }
            (paid, seen) = (Some(decision), min_versions.map(Arc::new));
        }

        let asked_at = Instant::now();
        let answer = self.ask(claims).await;
        match &answer {
            Ok(identity) if identity.may_be_cached(claims) => {
                self.cache.insert(key, Cached { identity: identity.clone(), asked_at, seen });
            }
            _ => self.cache.invalidate(&key),
        }
        let identity = answer?;
        let decision = match (identity.bucket(bucket), paid) {
            (Some(bucket), Some(decision)) if decision.is_from(bucket) => Some(decision),
            (Some(bucket), _) => Some(limits.take(bucket).await),
            (None, _) => None,
        };
        Ok((identity, decision))
    }

    /// Asks the team service. Calls with one credential may share an answer, but never one that
    /// was asked for before they came.
    pub async fn ask(&self, claims: &Claims) -> Result<Arc<Identity>> {
        self.team.submit((claims.credential.clone(), claims.other_account), Trace::current()).await
    }
}

/// Answers one question for several calls, in the trace of the first.
async fn authenticate(
    team: Peer,
    (credential, other_account): Question,
    traces: Vec<Option<Trace>>,
) -> Result<Vec<Arc<Identity>>> {
    let team_account_id = other_account.map(|id| id.to_string()).unwrap_or_default();
    let mut team = IdentityServiceClient::new(team);
    let asking = team.authenticate(pb::AuthenticateRequest { credential, team_account_id });
    let answer = match traces.iter().flatten().next() {
        Some(trace) => trace.clone().scope(asking).await,
        None => asking.await,
    };
    let identity = Identity::from_answer(answer?.into_inner())
        .ok_or_else(|| Error::internal("the team service gave a malformed id"))?;
    let identity = Arc::new(identity);
    Ok(vec![identity; traces.len()])
}

impl Cached {
    fn holds(&self, min_versions: &MinVersions, now: Time) -> bool {
        self.asked_at.elapsed() < CACHE_LIFETIME
            && self.identity.expires_at.is_none_or(|expiry| now < expiry)
            && self.seen.as_ref().is_some_and(|seen| min_versions.continues(seen))
            && min_versions.admit(self.identity.tenants().map(|tenant| tenant.version))
    }
}

impl Identity {
    fn from_answer(answer: pb::AuthenticateResponse) -> Option<Self> {
        let account_id = answer.account.as_ref().map(|account| account.id.as_str());
        // A key that an admin made is that admin at work on the owner's account.
        let maker = answer.maker_id.as_deref();
        let actor = Actor::from_ids(maker.or(account_id), &answer.credential_id)?;
        let own_role = if maker.is_some() { Role::Admin } else { Role::Owner };
        let team_role = match (&answer.account, answer.team_admin) {
            (None, _) => Role::Staff,
            (Some(_), true) => Role::Admin,
            (Some(_), false) => Role::Member,
        };
        let tenant = |tenant: Option<pb::Tenant>, role| {
            let new = |tenant| Tenant::new(tenant, actor, role, &answer.scopes, maker.is_some());
            tenant.map(new).transpose().ok()
        };
        let (account, team) = (tenant(answer.account, own_role)?, tenant(answer.team, team_role)?);
        let version_keys = account.iter().chain(&team).map(|tenant| revocation::key(tenant.id()));
        Some(Self {
            version_keys: version_keys.collect(),
            actor,
            account,
            team,
            bound_to_team: answer.bound_to_team,
            team_suspended: answer.team_suspended,
            expires_at: answer.expires_at.map(clock::from_proto),
            cacheable: answer.cacheable,
        })
    }

    fn tenants(&self) -> impl Iterator<Item = &Arc<Tenant>> {
        self.account.iter().chain(&self.team)
    }

    /// Staff have no rate limit.
    fn bucket(&self, name: &str) -> Option<&Arc<Bucket>> {
        self.account.as_ref()?.bucket(name)
    }

    /// "Not on that team" is never kept, since joining a team announces nothing.
    fn may_be_cached(&self, claims: &Claims) -> bool {
        self.cacheable
            && claims.other_account.is_none_or(|id| self.tenants().any(|tenant| tenant.id() == id))
    }
}

impl Tenant {
    fn new(
        tenant: pb::Tenant,
        actor: Actor,
        role: Role,
        scopes: &[String],
        is_admin_key: bool,
    ) -> Result<Arc<Self>> {
        let account = AccountId::parse(&tenant.id)?;
        let grant =
            Grant { account, role, tier: tenant.tier, scopes: scopes.to_vec(), is_admin_key };
        let mut metadata = HeaderMap::new();
        actor.write(&mut metadata);
        grant.write(&mut metadata);
        let buckets = tenant.rate_limits.into_iter().map(|(name, limit)| {
            let bucket = Bucket::new(&account, &name, limit.capacity, limit.refill_per_second);
            (name, bucket)
        });
        let (buckets, version) = (buckets.collect(), tenant.access_version);
        Ok(Arc::new(Self { grant, metadata, buckets, version }))
    }

    pub fn id(&self) -> AccountId {
        self.grant.account
    }

    /// The bucket of that name, or the default one if the account's tier has none.
    pub fn bucket(&self, name: &str) -> Option<&Arc<Bucket>> {
        self.buckets.get(name).or_else(|| self.buckets.get(DEFAULT_BUCKET))
    }
}
