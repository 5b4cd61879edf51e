//! Pauses the endpoints and connections whose sponsors are no longer admins.

use driftstack_api::Result;
use driftstack_api::id::AccountId;
use driftstack_connections::sponsors::{Sponsored, Sponsorship, Standing};
use driftstack_connections::{connections, sponsors};

use crate::{App, webhooks};

/// Whether every sponsor is an admin now. If one is not, it is paused and the owner is told.
pub async fn holds(
    app: &App,
    account: AccountId,
    of: Sponsored,
    sponsorship: &Sponsorship,
) -> Result<bool> {
    match (sponsors::check(app, account, sponsorship).await?, of) {
        (Standing::Holds, _) => return Ok(true),
        (Standing::Ended, _) => {}
        (Standing::Left(person), Sponsored::Endpoint(id)) => {
            webhooks::pause(app, account, id, person).await?;
        }
        (Standing::Left(person), Sponsored::Connection(id)) => {
            connections::pause(app, account, id, person).await?;
        }
    }
    Ok(false)
}

pub async fn report(app: &App, account: AccountId, person: AccountId) -> Result<()> {
    for (sponsored, sponsorship) in sponsors::sponsored_by(app, account, person).await? {
        holds(app, account, sponsored, &sponsorship).await?;
    }
    Ok(())
}
