//! Reads: the month against its quotas, the daily series, and overage.

mod handler;
mod period;
mod rules;
mod store;

pub use rules::Totals;
