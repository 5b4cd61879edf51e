//! Ingestion: batches of events, each counted once.

mod accounts;
mod bulk;
mod handler;
mod rules;
mod store;

pub use rules::{Events, Report};
pub use store::Event;
