//! Appending: each entry is signed onto its account's chain, once.

mod input;
mod rules;
mod store;

pub use input::{from_operator, from_service};
pub use rules::Appender;
