//! Deletes old events, and says from when on a repeat is sure to be recognised.

mod rules;
mod store;

pub use rules::Retention;
