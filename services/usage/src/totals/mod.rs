//! Reads: the month against its quotas, series over time, and overage.

mod handler;
mod handler_v2;
mod period;
mod range;
mod rules;
mod store;

pub use period::Period;
pub use rules::Totals;
pub use store::totals_of;
