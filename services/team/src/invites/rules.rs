//! Who may invite whom, and who may accept.

use chrono::TimeDelta;
use driftstack_kit::id::AccountId;
use driftstack_kit::{Caller, Error, Result, token};
use serde_json::{Value, json};

use super::{Invite, InviteId, store};
use crate::change::{AccountChange, Revocation};
use crate::mail::{self, Letter, Link};
use crate::members::{self, Member, TeamRole};
use crate::{App, accounts};

const LIFETIME: TimeDelta = TimeDelta::days(7);

/// Invites to the team of `owner`. The handler commits the change with its answer.
pub async fn invite_member<'a>(
    app: &'a App,
    caller: &Caller,
    owner: AccountId,
    email: &str,
    role: TeamRole,
) -> Result<AccountChange<'a>> {
    let inviter = accounts::store::of(app.pool(), caller).await?;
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
    let invite = Invite {
        id: InviteId::generate(),
        owner_id: owner,
        email: email.to_owned(),
        role,
        invited_by: caller.actor().account(),
        created_at: change.now(),
        expires_at: change.now() + LIFETIME,
    };
    let token = token::random();
    store::put(&mut change, &invite, &token).await?;
    let entry = change.entry("team.member_invited").payload(payload(&invite));
    change.audit(entry);
    let link = Link { settings: &app.settings, token: &token, lifetime: LIFETIME };
    let letter = Letter::invite(&link, &inviter.email, &change.account.email, role);
    mail::send(&mut change, email, letter);
    Ok(change)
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
    if invite.expires_at <= change.now() {
        return Err(Error::bad_request("The invite has expired. Ask for a new one."));
    }
    if invite.email != invitee.email || !invitee.is_verified() {
        let detail = "The invite was sent to another address. Sign in with that one to accept it.";
        return Err(Error::conflict(detail));
    }
    let member = members::store::put(&mut change, invitee.id, &invite).await?;
    let entry = change.entry("team.invite_accepted").target(member.id).payload(payload(&invite));
    change.audit(entry);
    Ok((change, member))
}

fn payload(invite: &Invite) -> Value {
    json!({ "invitee_email": invite.email, "role": invite.role })
}
