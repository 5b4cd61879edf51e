//! Reads: the month against its quotas, the daily series, and overage.

mod handler;
mod period;
mod rules;
mod store;

pub use period::Period;
pub use rules::Totals;
pub use store::totals_of;
