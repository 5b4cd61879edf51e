//! Who is calling, as the gateway tells a service in metadata.
//!
//! The header names are public: mounted services read them.

use std::fmt::{self, Display};

use http::{HeaderMap, HeaderName};
use prost_reflect::MethodDescriptor;
use uuid::Uuid;

use crate::grpc::header_value;
use crate::id::{AccountId, ApiKeyId, StaffKeyId, WebSessionId};
use crate::{Error, Result, id};

/// The service secret, or a mounted service's own.
pub const SECRET: HeaderName = HeaderName::from_static("x-driftstack-secret");
const ACCOUNT: HeaderName = HeaderName::from_static("x-driftstack-account-id");
const ROLE: HeaderName = HeaderName::from_static("x-driftstack-role");
const TIER: HeaderName = HeaderName::from_static("x-driftstack-tier");
const SCOPES: HeaderName = HeaderName::from_static("x-driftstack-scopes");
const ADMIN_KEY: HeaderName = HeaderName::from_static("x-driftstack-admin-key");
const ACTOR_ACCOUNT: HeaderName = HeaderName::from_static("x-driftstack-actor-account-id");
const ACTOR_KEY: HeaderName = HeaderName::from_static("x-driftstack-actor-key-id");
const IP_ADDRESS: HeaderName = HeaderName::from_static("x-driftstack-client-address");
const USER_AGENT: HeaderName = HeaderName::from_static("x-driftstack-user-agent");

/// Who did something, as the audit log records it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Actor {
    /// The platform itself, or a visitor to a public method.
    #[default]
    System,
    Customer {
        account: AccountId,
        credential: Credential,
    },
    Staff(StaffKeyId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Credential {
    ApiKey(ApiKeyId),
    WebSession(WebSessionId),
}

/// The actor's standing on the account that a call works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Owner,
    Admin,
    Member,
    Staff,
}

/// Where a call came from. Every call has one, public and staff calls too.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    pub actor: Actor,
    pub ip_address: Option<String>,
    pub user_agent: Option<String>,
    pub idempotency: Option<IdempotencyClaim>,
}

/// One call's hold on its `Idempotency-Key`.
#[derive(Clone, Debug)]
pub struct IdempotencyClaim {
    /// A hash of the caller, the account and the key.
    pub id: [u8; 32],
    /// Tells this call from a retry that takes the key over.
    pub holder: Uuid,
    pub method: MethodDescriptor,
}

/// What the gateway found that an actor may work on.
#[derive(Clone, Debug)]
pub struct Grant {
    pub account: AccountId,
    pub role: Role,
    pub tier: String,
    pub scopes: Vec<String>,
    /// The credential is a key of this account's, which the actor made as an admin.
    pub is_admin_key: bool,
}

/// A call that passed the gateway's access rule. It can only be taken from a request, so a store
/// function that asks for one, and takes the account from it, cannot serve the wrong tenant.
#[derive(Clone, Debug)]
pub struct Caller {
    origin: Origin,
    grant: Grant,
}

impl Actor {
    /// Reads the two ids that [`Self::account`] and [`Self::key_id`] give.
    pub fn from_ids(account: Option<&str>, key_id: &str) -> Option<Self> {
        let Some(account) = account else { return StaffKeyId::parse(key_id).ok().map(Self::Staff) };
        let credential = match id::parse("wsk_", key_id) {
            Some(uuid) => Credential::WebSession(WebSessionId(uuid)),
            None => Credential::ApiKey(ApiKeyId::parse(key_id).ok()?),
        };
        Some(Self::Customer { account: AccountId::parse(account).ok()?, credential })
    }

    /// The audit log's `actor_type`.
    pub fn type_name(&self) -> &'static str {
        match self {
            Self::System => "system",
            Self::Customer { .. } => "customer",
            Self::Staff(_) => "staff",
        }
    }

    /// The customer's own account, which differs from the caller's when they act as an owner.
    pub fn account(&self) -> Option<AccountId> {
        match self {
            Self::Customer { account, .. } => Some(*account),
            Self::System | Self::Staff(_) => None,
        }
    }

    pub fn credential(&self) -> Option<Credential> {
        match self {
            Self::Customer { credential, .. } => Some(*credential),
            Self::System | Self::Staff(_) => None,
        }
    }

    /// `key_…`, `wsk_…` or `stf_…`.
    pub fn key_id(&self) -> Option<String> {
        match self {
            Self::System => None,
            Self::Customer { credential, .. } => Some(credential.to_string()),
            Self::Staff(key) => Some(key.to_string()),
        }
    }

    /// Whom the caller's own limits and stored answers belong to: their account, or a staff key.
    pub fn holder_id(&self) -> Option<String> {
        self.account().map(|id| id.to_string()).or_else(|| self.key_id())
    }

    pub fn write(&self, headers: &mut HeaderMap) {
        write_some(headers, ACTOR_ACCOUNT, self.account().map(|id| id.to_string()).as_deref());
        write_some(headers, ACTOR_KEY, self.key_id().as_deref());
    }
}

impl Display for Credential {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ApiKey(id) => id.fmt(f),
            Self::WebSession(id) => write!(f, "wsk_{}", id.0),
        }
    }
}

impl Role {
    const ALL: [Self; 4] = [Self::Owner, Self::Admin, Self::Member, Self::Staff];

    pub fn name(self) -> &'static str {
        match self {
            Self::Owner => "owner",
            Self::Admin => "admin",
            Self::Member => "member",
            Self::Staff => "staff",
        }
    }
}

impl Origin {
    pub fn new(actor: Actor, ip_address: Option<String>, user_agent: Option<String>) -> Self {
        Self { actor, ip_address, user_agent, idempotency: None }
    }

    pub fn of<T>(request: &tonic::Request<T>) -> Self {
        request.extensions().get::<Self>().cloned().unwrap_or_default()
    }

    /// Whether the call's answer is to be stored, which takes a `Change`.
    pub fn has_idempotency_key(&self) -> bool {
        self.idempotency.is_some()
    }

    /// The same for each retry of one `Idempotency-Key` by one caller. It lets a method guard an
    /// effect outside the database, which a failed call cannot roll back.
    pub fn idempotency_key_hash(&self) -> Option<[u8; 32]> {
        self.idempotency.as_ref().map(|claim| claim.id)
    }

    /// Writes all but the actor.
    pub fn write_client(&self, headers: &mut HeaderMap) {
        write_some(headers, IP_ADDRESS, self.ip_address.as_deref());
        write_some(headers, USER_AGENT, self.user_agent.as_deref());
    }

    pub fn read(headers: &HeaderMap) -> Self {
        let actor = text(headers, ACTOR_KEY)
            .and_then(|key_id| Actor::from_ids(text(headers, ACTOR_ACCOUNT), key_id));
        let owned = |name| text(headers, name).map(str::to_owned);
        Self::new(actor.unwrap_or_default(), owned(IP_ADDRESS), owned(USER_AGENT))
    }
}

impl Grant {
    pub fn write(&self, headers: &mut HeaderMap) {
        headers.insert(ACCOUNT, header_value(&self.account.to_string()));
        headers.insert(ROLE, header_value(self.role.name()));
        headers.insert(TIER, header_value(&self.tier));
        headers.insert(SCOPES, header_value(&self.scopes.join(" ")));
        write_some(headers, ADMIN_KEY, self.is_admin_key.then_some("true"));
    }

    pub fn read(headers: &HeaderMap) -> Option<Self> {
        let role = text(headers, ROLE)?;
        Some(Self {
            account: AccountId::parse(text(headers, ACCOUNT)?).ok()?,
            role: Role::ALL.into_iter().find(|known| known.name() == role)?,
            tier: text(headers, TIER)?.to_owned(),
            scopes: text(headers, SCOPES)?.split_whitespace().map(str::to_owned).collect(),
            is_admin_key: headers.contains_key(ADMIN_KEY),
        })
    }
}

impl Caller {
    pub fn of<T>(request: &tonic::Request<T>) -> Result<Self> {
        let grant = request.extensions().get::<Grant>().cloned();
        let grant = grant.ok_or_else(|| Error::internal("the method has no caller's account"))?;
        Ok(Self { origin: Origin::of(request), grant })
    }

    /// The account that the call works on: the team owner's when the actor acts as one.
    pub fn account(&self) -> AccountId {
        self.grant.account
    }

    pub fn role(&self) -> Role {
        self.grant.role
    }

    /// The tier of [`Self::account`].
    pub fn tier(&self) -> &str {
        &self.grant.tier
    }

    /// The scopes that the credential holds.
    pub fn scopes(&self) -> &[String] {
        &self.grant.scopes
    }

    pub fn actor(&self) -> Actor {
        self.origin.actor
    }

    pub fn origin(&self) -> &Origin {
        &self.origin
    }
}

fn write_some(headers: &mut HeaderMap, name: HeaderName, value: Option<&str>) {
    if let Some(value) = value {
        headers.insert(name, header_value(value));
    }
}

fn text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}
