//! The black-box tests: one binary, with a module for each area.

#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used, reason = "a panic fails a test")]

mod access;
mod audit;
mod commands;
mod events;
mod faults;
mod gateway;
mod git;
mod monitoring;
mod operations;
mod platform;
mod providers;
mod sessions;
mod sso;
mod sweep;
mod team;
mod tls;
mod upgrade;
mod usage;
mod v2;
mod versions;
