//! Checking chains, a bounded stretch of the log at a time.

mod bookmark;
mod fault;
mod rules;
mod store;

pub use bookmark::Bookmark;
pub use rules::Verifier;
