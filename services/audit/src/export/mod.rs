//! An account's log as one file, streamed.

mod format;
mod rules;

pub use rules::{Export, Exporter};
