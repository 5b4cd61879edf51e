//! An account's log, filtered and in pages.

mod rules;
pub mod store;

pub use rules::{Entries, PIECE_ROWS, last_position, read_apart};
pub use store::Filter;
