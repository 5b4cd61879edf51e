//! Who becomes a sponsor, and what happens when one leaves.

use driftstack_api::caller::Role;
use driftstack_api::id::AccountId;
use driftstack_api::{Caller, Origin, Result};
use driftstack_store::Change;

use super::{Sponsored, Sponsorship, store, trace};
use crate::deliveries::cancellation;
use crate::{App, connections, webhooks};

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

/// Whether every sponsor is an admin now. If one is not, it is paused and the owner is told.
pub async fn holds(
    app: &App,
    account: AccountId,
    of: Sponsored,
    Sponsorship { admins, ended_at, .. }: &Sponsorship,
) -> Result<bool> {
    if ended_at.is_some() || admins.is_empty() {
        return Ok(ended_at.is_none());
    }
    let pairs: Vec<_> = admins.iter().map(|person| (account, *person)).collect();
    let answers = app.directory.are_admins(&pairs).await?;
    let Some((person, _)) = admins.iter().zip(answers).find(|(_, is_admin)| !is_admin) else {
        return Ok(true);
    };
    pause(app, account, of, *person).await?;
    Ok(false)
}

pub async fn report_departure(app: &App, account: AccountId, person: AccountId) -> Result<()> {
    for sponsored in store::sponsored_by(app.pool(), account, person).await? {
        let mut sponsorship = store::get(app.pool(), sponsored).await?;
        if !sponsorship.complete {
            trace(app, account, sponsored).await?;
            sponsorship = store::get(app.pool(), sponsored).await?;
        }
        holds(app, account, sponsored, &sponsorship).await?;
    }
    Ok(())
}

/// Each arm locks its own row before the sponsorship's, as an update does.
async fn pause(app: &App, account: AccountId, of: Sponsored, person: AccountId) -> Result<()> {
    let mut change = app.database.change(&Origin::default()).await?;
    let paused = match of {
        Sponsored::Endpoint(id) => webhooks::pause(app, &mut change, account, id, person).await?,
        Sponsored::Connection(id) => connections::pause(&mut change, account, id, person).await?,
    };
    // Otherwise the change is dropped, with its audit entry and its notice.
    if paused && store::end(&mut change, of, person).await? {
        cancellation::start(&mut change, of.uuid()).await?;
        change.commit().await?;
    }
    Ok(())
}
