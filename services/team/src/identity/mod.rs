//! What the gateway and the other services ask about credentials and accounts.

mod handler;
mod rules;
mod store;

use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use uuid::Uuid;

use crate::accounts::plan::Overrides;
use crate::members::TeamRole;

#[derive(Clone, Copy, PartialEq, Eq, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
enum Kind {
    ApiKey,
    WebSession,
    StaffKey,
}

/// A credential and all that decides its access, as of one instant.
struct Found {
    credential: Stored,
    /// The credential's own account, if it has one and that is active.
    account: Option<Tenant>,
    /// The other account that was asked for.
    team: Option<Tenant>,
}

#[derive(sqlx::FromRow)]
struct Stored {
    kind: Kind,
    id: Uuid,
    scopes: Vec<String>,
    expires_at: Option<Time>,
    revoked: bool,
    last_used_at: Option<Time>,
    /// A web session from single sign-on. Its organization stands in for the account asked for.
    bound: bool,
    /// The holder's role on the account that was asked for.
    role: Option<TeamRole>,
    /// The account that was asked for is suspended or deleted.
    team_suspended: bool,
    /// The admin who made this key on the owner's account.
    maker: Option<AccountId>,
    /// Its maker cannot act as an admin now.
    orphaned: bool,
}

struct Tenant {
    id: AccountId,
    tier: String,
    access_version: i64,
    overrides: Overrides,
}
