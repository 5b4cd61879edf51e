//! An account's log, filtered and in pages.

mod actions;
mod rules;
pub mod store;

pub use rules::Entries;
pub use store::Filter;
