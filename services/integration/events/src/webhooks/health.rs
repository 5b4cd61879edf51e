//! Counts an endpoint's failures, warns its owner, and switches it off in the end.

use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{AuditAction, Result, clock};
use driftstack_connections::notices;
use driftstack_connections::notices::{ENDPOINT_FAILING, ENDPOINT_SWITCHED_OFF};
use driftstack_settings::Webhooks;
use driftstack_store::Change;

use super::{State, WebhookId, rules, store};
use crate::App;

/// After this many failures in a row, an endpoint is tried only a few times a second.
const DEAD_AFTER: i32 = 1000;
/// The warning comes this fraction into the failure period, and at least as long before its end.
const WARNING_DIVISOR: i32 = 5;

pub enum Health {
    Alive,
    Dead,
    /// It gets no retry.
    Disabled,
}

/// A run of failures.
#[derive(sqlx::FromRow)]
struct Run {
    account_id: AccountId,
    is_disabled: bool,
    failures: i32,
    failing_since: Time,
    warned_at: Option<Time>,
}

#[derive(Debug, PartialEq, Eq)]
enum Step {
    Wait,
    Warn,
    SwitchOff,
}

/// Counts an attempt whose outcome the change has stored.
pub async fn record_attempt(
    app: &App,
    change: &mut Change,
    id: WebhookId,
    succeeded: bool,
) -> Result<Health> {
    if succeeded {
        count_success(change, id).await?;
        return Ok(Health::Alive);
    }
    let run = count_failure(change, id).await?;
    if run.is_disabled {
        return Ok(Health::Disabled);
    }
    match run.step(&app.settings.webhooks, change.now()) {
        Step::Wait => {}
        Step::Warn => {
            note_warning(change, id).await?;
            notices::send(change, run.account_id, &ENDPOINT_FAILING, id);
        }
        Step::SwitchOff => {
            let endpoint = store::get(app, change.tx(), run.account_id, id).await?;
            rules::set_state(change, &endpoint, State::SwitchedOff).await?;
            let facts = [
                ("consecutive_failures", run.failures.into()),
                ("failing_since", clock::to_text(run.failing_since).into()),
            ];
            change.audit(endpoint.entry(AuditAction::WebhookEndpointDisabled, facts));
            notices::send(change, run.account_id, &ENDPOINT_SWITCHED_OFF, id);
            return Ok(Health::Disabled);
        }
    }
    Ok(if run.failures >= DEAD_AFTER { Health::Dead } else { Health::Alive })
}

impl Run {
    fn step(&self, settings: &Webhooks, now: Time) -> Step {
        let (period, lasted) = (settings.failure_period(), now - self.failing_since);
        let notice = period / WARNING_DIVISOR;
        let is_over = period.is_zero()
            || lasted >= period && self.warned_at.is_some_and(|at| now - at >= notice);
        if is_over && self.failures as u32 >= settings.failure_limit() {
            Step::SwitchOff
        } else if !period.is_zero() && self.warned_at.is_none() && lasted >= notice {
            Step::Warn
        } else {
            Step::Wait
        }
    }
}

async fn count_success(change: &mut Change, id: WebhookId) -> Result<()> {
    let count = sqlx::query(
        "UPDATE endpoints
         SET consecutive_failures = 0, last_success_at = greatest(last_success_at, $2) WHERE id = $1",
    );
    count.bind(id).bind(change.now()).execute(change.tx()).await?;
    Ok(())
}

/// Locks the endpoint. A run is timed from its first failure, so that a quiet week and then a
/// short outage do not add up to a long one.
async fn count_failure(change: &mut Change, id: WebhookId) -> Result<Run> {
    let count = sqlx::query_as(
        "WITH counted AS (
             UPDATE endpoints SET consecutive_failures = consecutive_failures + 1,
                 last_failure_at = greatest(last_failure_at, $2)
             WHERE id = $1
             RETURNING account_id, disabled_at IS NOT NULL AS is_disabled,
                 consecutive_failures AS failures
         ), timed AS (
             INSERT INTO endpoint_details AS old (endpoint_id, failing_since) SELECT $1, $2 FROM counted
             ON CONFLICT (endpoint_id) DO UPDATE SET (failing_since, warned_at) = (
                 SELECT coalesce(CASE WHEN failures > 1 THEN old.failing_since END, $2),
                        CASE WHEN failures > 1 THEN old.warned_at END
                 FROM counted
             )
             RETURNING failing_since, warned_at
         )
         SELECT account_id, is_disabled, failures, failing_since, warned_at FROM counted, timed",
    );
    Ok(count.bind(id).bind(change.now()).fetch_one(change.tx()).await?)
}

async fn note_warning(change: &mut Change, id: WebhookId) -> Result<()> {
    let note = sqlx::query("UPDATE endpoint_details SET warned_at = $2 WHERE endpoint_id = $1");
    note.bind(id).bind(change.now()).execute(change.tx()).await?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use chrono::TimeDelta;
    use driftstack_settings::{Settings, Source};

    use super::*;

    #[test]
    fn switching_off_takes_the_count_the_days_and_a_warning_unless_only_the_count_is_set() {
        let count = "webhooks.disable_after_failures = 5";
        let both = "webhooks = { disable_after_failures = 5, disable_after_days = 10 }";
        for (settings, failures, hours, warned_hours_ago, step) in [
            ("", 9999, 23, None, Step::Wait),
            ("", 2, 24, None, Step::Warn),
            ("", 9999, 119, Some(95), Step::Wait),
            ("", 49, 999, Some(900), Step::Wait),
            ("", 50, 120, Some(96), Step::SwitchOff),
            ("", 50, 999, None, Step::Warn),
            ("", 50, 999, Some(23), Step::Wait),
            (count, 4, 999, None, Step::Wait),
            (count, 5, 0, None, Step::SwitchOff),
            (both, 5, 239, Some(99), Step::Wait),
            (both, 5, 240, Some(99), Step::SwitchOff),
        ] {
            let now = Time::default();
            let run = Run {
                account_id: AccountId::generate(),
                is_disabled: false,
                failures,
                failing_since: now - TimeDelta::hours(hours),
                warned_at: warned_hours_ago.map(|ago| now - TimeDelta::hours(ago)),
            };
            let webhooks = Settings::from_sources([Source::Text(settings)]).unwrap().webhooks;
            assert_eq!(run.step(&webhooks, now), step, "{settings:?}, {failures}, {hours} h");
        }
    }
}
