//! What v2 changes, and what it shares with v1.

mod audit;
mod teams;
mod usage;
