//! Only the first report of a milestone sends its mail.

use chrono::TimeDelta;
use driftstack_api::id::AccountId;
use driftstack_api::{Origin, Result};

use super::store;
use crate::App;
use crate::change::AccountChange;
use crate::mail::{self, Letter};

/// A notice is a milestone of this name and its id, which is forgotten once no repeat can come.
const NOTICE: &str = "notice:";
const NOTICE_MEMORY: TimeDelta = TimeDelta::days(30);

pub async fn report_notice(app: &App, account: AccountId, id: &str, letter: Letter) -> Result<()> {
    let before = app.database.clock().now() - NOTICE_MEMORY;
    store::forget(app.database.pool(), account, NOTICE, before).await?;
    report_milestone(app, account, &format!("{NOTICE}{id}"), letter).await
}

/// A milestone that is reached while its mail is turned off is spent: a later one is not the first.
pub async fn report_milestone(
    app: &App,
    account: AccountId,
    milestone: &str,
    letter: Letter,
) -> Result<()> {
    let mut change = AccountChange::begin(app, &Origin::default(), account).await?;
    if store::reach(&mut change, milestone).await? && change.account.is_active() {
        mail::send_to_holder(&mut change, letter);
    }
    change.commit().await
}
