//! The access rules themselves, with no I/O.

use std::sync::Arc;

use driftstack_api::caller::{Credential, Role};
use driftstack_api::{Actor, Error, Result};
use driftstack_proto::options::v1::ActAs;
use driftstack_proto::scopes;

use super::claims::{Claims, Named};
use super::identity::{Identity, Tenant};
use crate::catalog::{Method, Rule};

/// What the caller may work on. A staff method works on no one account.
pub fn authorize<'i>(
    method: &Method,
    claims: &Claims,
    identity: &'i Identity,
) -> Result<Option<&'i Arc<Tenant>>> {
    let act_as = method.rules.act_as();
    let tenant = match (&method.rule, &identity.account) {
        (Rule::Staff, None) => return Ok(None),
        (Rule::Staff, Some(_)) => return Err(Error::forbidden("This method needs a staff key.")),
        (_, None) => staff_tenant(method, claims, identity)?,
        (_, Some(own)) if identity.bound_to_team => bound_tenant(method, claims, identity, own)?,
        (_, Some(own)) => customer_tenant(act_as, claims, identity, own)?,
    };
    let role = tenant.grant.role;
    if let Rule::Scope(scope) | Rule::PublicOrScope(scope) = &method.rule
        && role != Role::Staff
        && !scopes::satisfy(&tenant.grant.scopes, scope)
    {
        return Err(Error::forbidden(format!("This credential lacks the scope `{scope}`.")));
    }
    if role == Role::Admin && act_as == ActAs::Ignored && !method.rules.open_to_admin_keys {
        return Err(Error::forbidden(
            "A team admin made this key, and this method is for the account's owner alone.",
        ));
    }
    if role == Role::Member && act_as != ActAs::Member {
        return Err(Error::forbidden(
            "Your role on this team is `member`, which is read-only. This needs `admin`.",
        ));
    }
    Ok(Some(tenant))
}

fn staff_tenant<'i>(
    method: &Method,
    claims: &Claims,
    identity: &'i Identity,
) -> Result<&'i Arc<Tenant>> {
    if claims.organization.is_none() {
        return Err(Error::forbidden(
            "A staff key must name an organization in X-Org-Id to call this method.",
        ));
    }
    check_agreement(claims)?;
    if identity.team_suspended && !method.is_read {
        return Err(Error::forbidden(
            "The account is suspended or deleted, so it can only be read.",
        ));
    }
    identity.team.as_ref().ok_or_else(no_such_organization)
}

fn customer_tenant<'i>(
    act_as: ActAs,
    claims: &Claims,
    identity: &'i Identity,
    own: &'i Arc<Tenant>,
) -> Result<&'i Arc<Tenant>> {
    let reachable = |named: Named| match named {
        Named::Account(id) if id == own.id() => Some(own),
        Named::Account(id) => identity.team.as_ref().filter(|team| team.id() == id),
        Named::Malformed => None,
    };
    let selected = claims.act_as.unwrap_or(Named::Account(own.id()));
    let chosen = match claims.organization {
        Some(organization) => {
            // A web session picks its organization. A key works in one, which the header must match.
            if matches!(
                identity.actor,
                Actor::Customer { credential: Credential::WebSession(_), .. }
            ) {
                check_agreement(claims)?;
            } else if organization != selected || claims.organizations_differ {
                return Err(no_such_organization());
            }
            Some(reachable(organization).ok_or_else(no_such_organization)?)
        }
        None => reachable(selected),
    };
    if act_as == ActAs::Ignored {
        return Ok(own);
    }
    chosen.ok_or_else(|| {
        Error::forbidden("X-Driftstack-Account does not name a team that you are on.")
    })
}

/// The organization vouched for this caller, so it is all that they may reach. They need not name it.
fn bound_tenant<'i>(
    method: &Method,
    claims: &Claims,
    identity: &'i Identity,
    own: &'i Arc<Tenant>,
) -> Result<&'i Arc<Tenant>> {
    let team = identity.team.as_ref().ok_or_else(no_such_organization)?;
    let is_elsewhere =
        |named: Option<Named>| named.is_some_and(|it| it != Named::Account(team.id()));
    if claims.organization.is_some() {
        check_agreement(claims)?;
    }
    if is_elsewhere(claims.organization) {
        return Err(no_such_organization());
    }
    match method.rules.act_as() {
        ActAs::Ignored if method.rules.open_to_sso => Ok(own),
        ActAs::Member | ActAs::Admin if !is_elsewhere(claims.act_as) => Ok(team),
        _ => Err(Error::forbidden(
            "This web session came from single sign-on, and works only in its organization.",
        )),
    }
}

fn check_agreement(claims: &Claims) -> Result<()> {
    if claims.organizations_differ
        || claims.act_as.is_some_and(|named| Some(named) != claims.organization)
    {
        return Err(Error::bad_request(
            "The path, X-Org-Id and X-Driftstack-Account must not name different accounts.",
        ));
    }
    Ok(())
}

/// The same whether the organization exists or not.
pub fn no_such_organization() -> Error {
    Error::not_found("The organization was not found.")
}
