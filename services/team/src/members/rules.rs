//! Removing a member, with every way back in that they could have left open.

use driftstack_kit::{Caller, Result};
use serde_json::json;

use super::{MembershipId, store};
use crate::change::AccountChange;
use crate::{App, identity_providers, invites, keys};

pub async fn remove_member(app: &App, caller: &Caller, id: MembershipId) -> Result<()> {
    let mut change = AccountChange::of(app, caller).await?.revoking().await?;
    let Some(member) = store::delete(&mut change, id).await? else {
        // This may be the retry of a removal that was committed and never announced.
        change.commit().await?;
        return Err(id.not_found());
    };
    invites::store::delete_to_and_from(&mut change, &member).await?;
    identity_providers::rules::disable_those_of(&mut change, member.member_id).await?;
    let revoked = keys::rules::revoke_minted_by(&mut change, member.member_id).await?;
    let revoked: Vec<_> = revoked.iter().map(ToString::to_string).collect();
    let entry = change.entry("team.member_removed").target(id);
    change.audit(entry.payload(json!({ "revoked_api_key_ids": revoked })));
    change.commit().await
}
