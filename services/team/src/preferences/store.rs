//! The SQL of email preferences.

use driftstack_api::Result;

use crate::change::AccountChange;

pub async fn set(change: &mut AccountChange<'_>, event_type: &str, opted_in: bool) -> Result<()> {
    sqlx::query(
        "UPDATE accounts SET email_opt_outs = CASE
             WHEN $3 THEN array_remove(email_opt_outs, $2) ELSE array_append(email_opt_outs, $2)
         END WHERE id = $1",
    )
    .bind(change.id())
    .bind(event_type)
    .bind(opted_in)
    .execute(change.tx())
    .await?;
    Ok(())
}
