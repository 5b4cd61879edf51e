//! Who may invite whom, and who may accept.

use chrono::TimeDelta;
use driftstack_api::id::AccountId;
use driftstack_api::{AuditAction, Caller, Error, Result, token};
use serde_json::{Value, json};

use super::{Invite, InviteId, store};
use crate::change::{AccountChange, Revocation};
use crate::mail::{self, Letter, Link};
use crate::members::{self, Member, TeamRole};
use crate::{App, accounts, admins};

const LIFETIME: TimeDelta = TimeDelta::days(7);

/// Invites to the team of `owner`. The handler commits the change with its answer.
pub async fn invite_member<'a>(
    app: &'a App,
    caller: &Caller,
    owner: AccountId,
    email: &str,
    role: TeamRole,
) -> Result<(AccountChange<'a>, Invite)> {
    // Staff have no account, and invite in the owner's name.
    let inviter = caller.actor().account().unwrap_or(caller.account());
    let inviter = accounts::store::get(app.pool(), inviter).await?;
    let mut change = if owner == caller.account() {
        AccountChange::of(app, caller).await?
    } else {
        AccountChange::as_admin(app, caller, owner).await?
    };
    if email == inviter.email {
        return Err(Error::bad_request("You cannot invite yourself."));
    }
    if email == change.account.email {
        return Err(Error::bad_request("The team's owner cannot be invited to it."));
    }
    let mut invite = Invite {
        id: InviteId::generate(),
        owner_id: owner,
        email: email.to_owned(),
        role,
        invited_by: caller.actor().account(),
        created_at: change.now(),
        expires_at: change.now() + LIFETIME,
    };
    let token = token::random();
    invite.id = store::put(&mut change, &invite, &token).await?;
    let entry = change.entry(AuditAction::TeamMemberInvited).payload(payload(&invite));
    change.audit(entry);
    let link = Link { settings: &app.settings, token: &token, lifetime: LIFETIME };
    // An address that only an identity provider vouched for is not shown outside its organization.
    let sender = if inviter.made_by_sso { &change.account } else { &inviter };
    let letter = Letter::invite(&link, &sender.email, &change.account.email, role);
    mail::send(&mut change, email, letter);
    Ok((change, invite))
}

/// Accepting takes the same lock, so of the two, only the first finds the invite.
pub async fn revoke_invite(app: &App, caller: &Caller, id: InviteId) -> Result<()> {
    let mut change = AccountChange::of(app, caller).await?;
    let invite = store::delete(&mut change, id).await?.ok_or_else(|| id.not_found())?;
    let entry = change.entry(AuditAction::TeamInviteRevoked).target(id).payload(payload(&invite));
    change.audit(entry);
    change.commit().await
}

/// Withdraws the invites to a member and from them. `cause` is added to each one's audit entry.
pub async fn revoke_to_and_from(
    change: &mut AccountChange<'_>,
    member: &Member,
    cause: &Value,
) -> Result<()> {
    for invite in store::delete_to_and_from(change, member).await? {
        let mut payload = cause.clone();
        (payload["invitee_email"], payload["role"]) = (json!(invite.email), json!(invite.role));
        let entry = change.entry(AuditAction::TeamInviteRevoked).target(invite.id);
        change.audit(entry.payload(payload));
    }
    Ok(())
}

/// It is a revocation because it may lower the role of a member. The handler commits it with its
/// answer.
pub async fn accept_invite<'a>(
    app: &'a App,
    caller: &Caller,
    token: &str,
) -> Result<(Revocation<'a>, Member)> {
    let unknown =
        || Error::not_found("There is no such invite. It may have been used or replaced.");
    let owner = store::find_owner(app.pool(), token).await?.ok_or_else(unknown)?;
    let invitee = accounts::store::of(app.pool(), caller).await?;

    let mut change = AccountChange::begin(app, caller.origin(), owner).await?.revoking().await?;
    let invite = store::take(&mut change, token).await?;
    let invite = invite.filter(|_| change.account.is_active()).ok_or_else(unknown)?;
    if let Some(admin) = invite.invited_by.filter(|inviter| *inviter != owner)
        && !admins::store::is_active(change.tx(), owner, admin).await?
    {
        return Err(Error::not_found(
            "Whoever sent the invite is not an admin of the team now. Ask for a new one.",
        ));
    }
    if invite.expires_at <= change.now() {
        return Err(Error::bad_request("The invite has expired. Ask for a new one."));
    }
    if invite.email != invitee.email || !invitee.is_verified() {
        let detail = "The invite was sent to another address. Sign in with that one to accept it.";
        return Err(Error::conflict(detail));
    }
    let member = match members::store::find(&mut change, invitee.id).await? {
        Some(member) => members::rules::set_role(&mut change, member, invite.role).await?,
        None => members::store::insert(&mut change, invitee.id, &invite).await?,
    };
    let entry =
        change.entry(AuditAction::TeamInviteAccepted).target(member.id).payload(payload(&invite));
    change.audit(entry);
    Ok((change, member))
}

fn payload(invite: &Invite) -> Value {
    json!({ "invitee_email": invite.email, "role": invite.role })
}
