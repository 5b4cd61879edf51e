//! Private servers: PostgreSQL and Redis for development and tests, and chromedriver for sessions.
//!
//! A server listens on a free loopback port and asks for a generated password. It belongs to the
//! process that started it, not to a thread or a runtime: it ends when its value is stopped or
//! dropped, or when that process dies by any means. Ctrl-C in a terminal does not reach it, so its
//! owner can finish writing first.

mod chromedriver;
mod data_dir;
mod files;
mod listen;
mod postgres;
mod process;
mod redis;
mod scratch;
#[cfg(test)]
mod testing;

pub use crate::chromedriver::Chromedriver;
pub use crate::data_dir::DataDir;
pub use crate::postgres::{Durability, Postgres};
pub use crate::redis::Redis;
