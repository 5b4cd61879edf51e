//! Who becomes a sponsor, and what happens when one leaves.

use driftstack_api::caller::Role;
use driftstack_api::id::AccountId;
use driftstack_api::{Caller, Result};
use driftstack_store::Change;

use super::{Sponsored, Sponsorship, store, trace};
use crate::{App, cancellation};

/// The caller has chosen the address, or vouches for it: nobody's earlier say counts any more.
pub async fn take_over(change: &mut Change, caller: &Caller, of: Sponsored) -> Result<()> {
    store::replace(change, of, admin(caller).as_slice()).await
}

/// The caller has had a say in where it sends, beside those who had one before.
pub async fn join(change: &mut Change, caller: &Caller, of: Sponsored) -> Result<()> {
    let Some(admin) = admin(caller) else { return Ok(()) };
    store::add(change.tx(), of, &[admin], false).await
}

/// Says again that the recorded sponsors are all, after a change that made the database doubt it.
pub async fn confirm(change: &mut Change, of: Sponsored) -> Result<()> {
    store::add(change.tx(), of, &[], true).await
}

fn admin(caller: &Caller) -> Option<AccountId> {
    caller.actor().account().filter(|_| caller.role() == Role::Admin)
}

/// What has become of a sponsorship.
pub enum Standing {
    Holds,
    /// It is paused already.
    Ended,
    /// This sponsor is an admin no longer, so it must be paused.
    Left(AccountId),
}

pub async fn check(app: &App, account: AccountId, sponsorship: &Sponsorship) -> Result<Standing> {
    let Sponsorship { admins, ended_at, .. } = sponsorship;
    if ended_at.is_some() {
        return Ok(Standing::Ended);
    }
    if admins.is_empty() {
        return Ok(Standing::Holds);
    }
    let pairs: Vec<_> = admins.iter().map(|person| (account, *person)).collect();
    let answers = app.directory.are_admins(&pairs).await?;
    let left = admins.iter().zip(answers).find(|(_, is_admin)| !is_admin);
    Ok(left.map_or(Standing::Holds, |(person, _)| Standing::Left(*person)))
}

/// What `person` may sponsor in the account, each with its whole sponsorship.
pub async fn sponsored_by(
    app: &App,
    account: AccountId,
    person: AccountId,
) -> Result<Vec<(Sponsored, Sponsorship)>> {
    let mut found = Vec::new();
    for sponsored in store::sponsored_by(app.pool(), account, person).await? {
        let mut sponsorship = store::get(app.pool(), sponsored).await?;
        if !sponsorship.complete {
            trace(app, account, sponsored).await?;
            sponsorship = store::get(app.pool(), sponsored).await?;
        }
        found.push((sponsored, sponsorship));
    }
    Ok(found)
}

/// Commits a change that pauses something, and has locked its row first, as an update does. If the
/// sponsorship has ended meanwhile, the change is dropped with its audit entry and its notice.
pub async fn end(mut change: Change, of: Sponsored, person: AccountId) -> Result<()> {
    if store::end(&mut change, of, person).await? {
        cancellation::start(&mut change, of.uuid()).await?;
        change.commit().await?;
    }
    Ok(())
}
