//! Calls by account, version, operation and day, as the gateways count them.

mod rules;
mod store;

pub use rules::{Filter, Traffic};
pub use store::Count;
