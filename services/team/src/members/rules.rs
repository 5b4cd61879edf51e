//! Who may change whose place on a team, and what goes when a place does.

use driftstack_api::caller::Role;
use driftstack_api::id::{AccountId, ApiKeyId};
use driftstack_api::{AuditAction, Caller, Error, Result};
use serde_json::{Value, json};

use super::{Member, MembershipId, TeamRole, store};
use crate::change::{AccountChange, Revocation};
use crate::{App, admins, invites, keys, web_sessions};

/// How many revoked keys a member's entry lists. Each has an entry of its own too.
const MAX_LISTED_KEYS: usize = 100;

pub async fn update_member(
    app: &App,
    caller: &Caller,
    id: MembershipId,
    role: TeamRole,
) -> Result<Member> {
    let mut change = AccountChange::of(app, caller).await?.revoking().await?;
    let member = store::get(&mut change, id).await?.ok_or_else(|| id.not_found())?;
    if member.role != role {
        check_may_manage(caller, &member)?;
    }
    let member = set_role(&mut change, member, role).await?;
    change.commit().await?;
    Ok(member)
}

pub async fn remove_member(app: &App, caller: &Caller, id: MembershipId) -> Result<()> {
    let mut change = AccountChange::of(app, caller).await?.revoking().await?;
    let Some(member) = store::get(&mut change, id).await? else {
        // This may be the retry of a removal that was committed and never announced.
        change.commit().await?;
        return Err(id.not_found());
    };
    check_may_manage(caller, &member)?;
    end_membership(&mut change, &member, AuditAction::TeamMemberRemoved).await?;
    change.commit().await
}

pub async fn leave_team(app: &App, caller: &Caller, owner: AccountId) -> Result<()> {
    if owner == caller.account() {
        return Err(Error::bad_request("An owner cannot leave their own team."));
    }
    let not_on_it = || Error::not_found(format!("You are not on the team {owner}."));
    let bound_to = web_sessions::store::bound_to(app.pool(), web_sessions::current(caller)).await?;
    // A stranger must not be able to take the owner's lock, nor to empty the gateways' caches.
    if bound_to.is_some_and(|organization| organization != owner)
        || !store::ever_joined(app.pool(), caller, owner).await?
    {
        return Err(not_on_it());
    }
    let mut change = AccountChange::begin(app, caller.origin(), owner).await?.revoking().await?;
    let Some(member) = store::find(&mut change, caller.account()).await? else {
        // This may be the retry of a departure that was committed and never announced.
        change.commit().await?;
        return Err(not_on_it());
    };
    end_membership(&mut change, &member, AuditAction::TeamMemberLeft).await?;
    change.commit().await
}

/// Every change of role comes here, whether it was asked for or came with an invite.
pub async fn set_role(
    change: &mut Revocation<'_>,
    member: Member,
    role: TeamRole,
) -> Result<Member> {
    if member.role == role {
        return Ok(member);
    }
    store::set_role(change, member.id, role).await?;
    let mut payload = match role {
        TeamRole::Member => {
            let cause = json!({ "demoted_account_id": member.member_id.to_string() });
            withdraw_powers(change, &member, &cause).await?
        }
        TeamRole::Admin => {
            // An older invite would undo the promotion.
            let cause = json!({ "promoted_account_id": member.member_id.to_string() });
            invites::rules::revoke_to_and_from(change, &member, &cause).await?;
            describe(&member, &[])
        }
    };
    (payload["previous_role"], payload["role"]) = (json!(member.role), json!(role));
    let entry = change.entry(AuditAction::TeamRoleChanged).target(member.id);
    change.audit(entry.payload(payload));
    Ok(Member { role, ..member })
}

/// Admins are peers, so one stolen credential cannot turn the others out.
fn check_may_manage(caller: &Caller, member: &Member) -> Result<()> {
    let is_above = matches!(caller.role(), Role::Owner | Role::Staff);
    let is_themselves = caller.actor().account() == Some(member.member_id);
    if member.role == TeamRole::Admin && !is_above && !is_themselves {
        return Err(Error::forbidden("Only the team's owner may demote or remove another admin."));
    }
    Ok(())
}

async fn end_membership(
    change: &mut Revocation<'_>,
    member: &Member,
    action: AuditAction,
) -> Result<()> {
    store::delete(change, member.id).await?;
    let cause = json!({ "removed_account_id": member.member_id.to_string() });
    let payload = withdraw_powers(change, member, &cause).await?;
    let entry = change.entry(action).target(member.id);
    change.audit(entry.payload(payload));
    Ok(())
}

/// Closes every way back to writing that the member could have left open, and returns the payload of
/// the member's own audit entry.
async fn withdraw_powers(
    change: &mut Revocation<'_>,
    member: &Member,
    cause: &Value,
) -> Result<Value> {
    invites::rules::revoke_to_and_from(change, member, cause).await?;
    admins::rules::depart(change, member.member_id, cause).await?;
    Ok(describe(member, &keys::rules::revoke_minted_by(change, member.member_id).await?))
}

fn describe(member: &Member, revoked: &[ApiKeyId]) -> Value {
    let listed: Vec<_> = revoked.iter().take(MAX_LISTED_KEYS).map(ToString::to_string).collect();
    json!({
        "member_account_id": member.member_id.to_string(),
        "email": member.email,
        "role": member.role,
        "revoked_api_key_ids": listed,
        "revoked_api_key_count": revoked.len(),
    })
}
