//! Which optional mail an account gets.

mod handler;
mod rules;
mod store;

use crate::accounts::Account;

pub const SIGNUP_WELCOME: &str = "signup-welcome";
pub const TIER_CHANGED: &str = "tier-changed";

const EVENT_TYPES: [&str; 6] = [
    SIGNUP_WELCOME,
    "session-success-first",
    "session-failed-first",
    TIER_CHANGED,
    "billing-receipt",
    "billing-renewal-reminder",
];

pub fn is_opted_in(account: &Account, event_type: &str) -> bool {
    !account.email_opt_outs.iter().any(|opted_out| opted_out == event_type)
}
