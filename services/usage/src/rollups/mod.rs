//! Folds stored batches into the sums by hour and by day.
//!
//! Reads add in the batches that still wait, so a fold changes no total. It keeps them few.

mod rules;
mod store;

pub use rules::Rollups;
