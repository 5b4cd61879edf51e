//! What follows when someone can no longer act as an admin.

use std::collections::HashSet;

use driftstack_api::id::AccountId;
use driftstack_api::{Origin, Result};
use driftstack_proto::internal::v1::TeamAdmin;
use serde_json::{Value, json};

use super::{DEPARTURES, store};
use crate::change::{AccountChange, Revocation};
use crate::{App, identity_providers};

/// Stops what a person set up on a team, who was removed, demoted or suspended or has left. `cause`
/// is the payload of the audit entries.
pub async fn depart(change: &mut Revocation<'_>, person: AccountId, cause: &Value) -> Result<()> {
    let before = store::list_active(change).await?;
    stop_work_of(change, person, cause).await?;
    depart_locked_out(change, before).await
}

/// Does the same for those of the admins `before` whom the change has left with no identity provider
/// to sign in through. Their own providers may lock out others in turn.
pub async fn depart_locked_out(
    change: &mut Revocation<'_>,
    mut before: Vec<AccountId>,
) -> Result<()> {
    loop {
        let active: HashSet<_> = store::list_active(change).await?.into_iter().collect();
        let locked_out: Vec<_> = before.extract_if(.., |admin| !active.contains(admin)).collect();
        if locked_out.is_empty() {
            return Ok(());
        }
        for person in locked_out {
            let cause = json!({ "locked_out_account_id": person.to_string() });
            stop_work_of(change, person, &cause).await?;
        }
    }
}

/// For an account that has been suspended. Each team is a change of its own, as no change locks two
/// accounts, and it is safe to repeat.
pub async fn depart_all_teams(app: &App, origin: &Origin, person: AccountId) -> Result<()> {
    let cause = json!({ "suspended_account_id": person.to_string() });
    for owner in store::teams_of(app.pool(), person).await? {
        let mut change = AccountChange::begin(app, origin, owner).await?.revoking().await?;
        depart(&mut change, person, &cause).await?;
        change.commit().await?;
    }
    Ok(())
}

async fn stop_work_of(change: &mut Revocation<'_>, person: AccountId, cause: &Value) -> Result<()> {
    let (account_id, person_id) = (change.id().to_string(), person.to_string());
    change.send(DEPARTURES, &TeamAdmin { account_id, person_id });
    identity_providers::rules::disable_those_of(change, person, cause).await
}
