//! Which optional mail an account gets.

mod handler;
mod handler_v2;
mod rules;
mod store;

use crate::accounts::Account;

pub const SIGNUP_WELCOME: &str = "signup-welcome";
pub const SESSION_SUCCESS_FIRST: &str = "session-success-first";
pub const SESSION_FAILED_FIRST: &str = "session-failed-first";
pub const TIER_CHANGED: &str = "tier-changed";

/// A cursor holds a place in this list, so a new kind goes at its end.
const EVENT_TYPES: [&str; 6] = [
    SIGNUP_WELCOME,
    SESSION_SUCCESS_FIRST,
    SESSION_FAILED_FIRST,
    TIER_CHANGED,
    "billing-receipt",
    "billing-renewal-reminder",
];

pub fn is_opted_in(account: &Account, event_type: &str) -> bool {
    !account.email_opt_outs.iter().any(|opted_out| opted_out == event_type)
}
