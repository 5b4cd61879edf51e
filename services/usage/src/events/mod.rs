//! Ingestion: batches of events, each counted once.

mod handler;
mod rules;
mod store;

pub use rules::{Events, Report};
pub use store::Event;
