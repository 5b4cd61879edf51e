//! Who is calling, and whether they may. Every protocol takes this one path.
//!
//! The checks come in a fixed order: load (503), the credential (401), the rate limit (429), the
//! organization (404), membership, scope and role (403), then the owner's rate limit (429).

mod claims;
mod identity;
mod limits;
mod policy;
mod shared;
mod streams;

use std::sync::Arc;

use claims::Claims;
use driftstack_api::caller::Grant;
use driftstack_api::id::AccountId;
use driftstack_api::{Error, Origin, Result};
use driftstack_net::upstream::Peer;
use driftstack_runtime::Context;
use http::HeaderMap;
use http::header::USER_AGENT;
use identity::{Identities, Tenant};
pub use limits::HEADERS as RATE_LIMIT_HEADERS;
use limits::{Bucket, Limits};
use prost::encoding;
pub use streams::Slot;
use streams::Streams;

use crate::catalog::{Method, Rule};
use crate::exchange::Exchange;

const MAX_USER_AGENT_LEN: usize = 512;

pub struct Access {
    identities: Identities,
    limits: Limits,
    streams: Arc<Streams>,
    per_address_limits: bool,
}

/// Proof that a call may go ahead. Only this module can make one, and a service cannot be called
/// without it.
pub struct Permit {
    pub method: Arc<Method>,
    pub origin: Origin,
    /// The account that the credential belongs to.
    pub account: Option<AccountId>,
    tenant: Option<Arc<Tenant>>,
    claims: Option<Claims>,
}

impl Permit {
    /// What the call may work on. Public and staff methods work on no one account.
    pub fn grant(&self) -> Option<&Grant> {
        self.tenant.as_ref().map(|tenant| &tenant.grant)
    }

    /// Tells a service who is calling.
    pub fn write_caller(&self, metadata: &mut HeaderMap) {
        self.origin.write_client(metadata);
        let Some(tenant) = &self.tenant else { return self.origin.actor.write(metadata) };
        for (name, value) in &tenant.metadata {
            metadata.insert(name, value.clone());
        }
    }

    /// Refuses a request whose own organization field names another account than the one granted.
    pub fn check_organization(&self, mut request: &[u8]) -> Result<()> {
        let (Some(field), Some(grant)) = (&self.method.organization_field, self.grant()) else {
            return Ok(());
        };
        let malformed = |_| Error::bad_request("The request is not valid protobuf.");
        let mut named = String::new();
        while !request.is_empty() {
            let (number, wire_type) = encoding::decode_key(&mut request).map_err(malformed)?;
            match number == field.number() {
                true => {
                    encoding::string::merge(wire_type, &mut named, &mut request, Default::default())
                }
                false => encoding::skip_field(wire_type, number, &mut request, Default::default()),
            }
            .map_err(malformed)?;
        }
        if named.is_empty() || named == grant.account.to_string() {
            Ok(())
        } else {
            Err(policy::no_such_organization())
        }
    }
}

impl Access {
    pub fn new(context: &Context, team: Peer) -> anyhow::Result<Self> {
        Ok(Self {
            identities: Identities::new(team, context.clock.clone()),
            limits: Limits::new(&context.settings)?,
            streams: Arc::new(Streams::new(&context.settings.gateway)),
            per_address_limits: context.settings.gateway.per_address_limits,
        })
    }

    /// Decides on a call from its headers alone, before any of its body is read.
    pub async fn admit(&self, exchange: &mut Exchange, method: &Arc<Method>) -> Result<Permit> {
        exchange.outcome.method = Some(method.clone());
        exchange.check_load()?;
        if self.per_address_limits
            && let Some(bucket) = Bucket::of_address(method, exchange.client)
        {
            self.limits.take(&bucket).await.enforce(&mut exchange.response_headers)?;
        }
        let user_agent = exchange.head.headers.get(USER_AGENT).map(|value| {
            String::from_utf8_lossy(value.as_bytes()).chars().take(MAX_USER_AGENT_LEN).collect()
        });
        let mut origin =
            Origin::new(Default::default(), Some(exchange.client.to_string()), user_agent);
        let is_anonymous = match method.rule {
            Rule::Public => true,
            Rule::PublicOrScope(_) => !Claims::are_made(&exchange.head.headers),
            Rule::Authenticated | Rule::Scope(_) | Rule::Staff => false,
        };
        if is_anonymous {
            return Ok(Permit {
                method: method.clone(),
                origin,
                account: None,
                tenant: None,
                claims: None,
            });
        }

        let claims =
            Claims::read(&exchange.head.headers, exchange.path_organization.as_deref(), method)?;
        let (identity, decision) =
            self.identities.resolve(&claims, &method.rules.bucket, &self.limits).await?;
        if let Some(decision) = decision {
            decision.enforce(&mut exchange.response_headers)?;
        }
        let tenant = policy::authorize(method, &claims, &identity)?.cloned();
        let account = identity.account.as_ref().map(|own| own.id());
        if method.rules.charge_owner
            && let Some(owner) = &tenant
            && account.is_some_and(|own| own != owner.id())
            && let Some(bucket) = owner.bucket(&method.rules.bucket)
        {
            self.limits.take(bucket).await.enforce_for_owner(&mut exchange.response_headers)?;
        }
        origin.actor = identity.actor;
        Ok(Permit { method: method.clone(), origin, account, tenant, claims: Some(claims) })
    }

    /// Asks afresh whether a call that is still running would be admitted now.
    pub async fn recheck(&self, permit: &Permit) -> Result<()> {
        let Some(claims) = &permit.claims else { return Ok(()) };
        policy::authorize(&permit.method, claims, &*self.identities.ask(claims).await?).map(drop)
    }

    /// Counts a stream against the caps until the slot is dropped.
    pub fn open_stream(&self, permit: &Permit) -> Result<Slot> {
        let caller = permit.origin.actor.holder_id();
        let caller = caller.or(permit.origin.ip_address.clone()).unwrap_or_default();
        self.streams.open(caller, permit.grant().map(|grant| grant.account))
    }
}
