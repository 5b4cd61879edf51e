//! Quota alerts: `quota.warning_80pct` and `quota.exceeded`, each once for an account, meter, month
//! and quota.
//!
//! The statement that folds a batch also marks its accounts for a check. A check removes the marks
//! and publishes its alerts in one transaction, so no crash loses one, and ingestion never needs
//! the team service, which knows the quotas.

mod headroom;
mod line;
mod rules;
mod store;

pub use rules::Alerts;
