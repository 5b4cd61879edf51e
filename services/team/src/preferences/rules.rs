//! Opting in and out.

use driftstack_api::{AuditAction, Caller, Error, Result};
use serde_json::json;

use super::{EVENT_TYPES, is_opted_in, store};
use crate::App;
use crate::change::AccountChange;

pub async fn set_email_preference(
    app: &App,
    caller: &Caller,
    event_type: &str,
    opted_in: bool,
) -> Result<()> {
    if !EVENT_TYPES.contains(&event_type) {
        let reason = format!("must be one of {}", EVENT_TYPES.join(", "));
        return Err(Error::invalid("event_type", reason));
    }
    let mut change = AccountChange::of(app, caller).await?;
    if is_opted_in(&change.account, event_type) == opted_in {
        return Ok(());
    }
    store::set(&mut change, event_type, opted_in).await?;
    let entry = change.entry(AuditAction::AccountEmailPreferencesChanged);
    change.audit(entry.payload(json!({ "event_type": event_type, "opted_in": opted_in })));
    change.commit().await
}
