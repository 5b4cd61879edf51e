//! What v2 changes, and what it shares with v1.

mod audit;
mod cursors;
mod routes;
mod stock;
mod sweep;
mod teams;
mod usage;
