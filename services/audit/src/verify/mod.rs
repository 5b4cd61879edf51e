//! Checking chains, a bounded stretch of the log at a time.

mod bookmark;
mod fault;
mod own;
mod progress;
mod rules;
mod store;
mod turns;

pub use bookmark::Bookmark;
pub use own::{Finding, Outcome};
pub use rules::Verifier;
