//! The black-box tests: one binary, with a module for each area.

#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used, reason = "a panic fails a test")]

mod commands;
mod platform;
mod team;
mod audit;
mod platform;
mod usage;
