//! Calls out of a process: to other services, to Redis, and to addresses that customers give.

pub mod batch;
pub mod directory;
pub mod outbound;
pub mod redis;
pub mod revocation;
pub mod tls;
pub mod upstream;
