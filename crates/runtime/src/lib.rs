//! What a process needs: start-up, supervised tasks, logs, traces, metrics and probes.

pub mod crypto;
pub mod health;
pub mod logging;
pub mod metrics;
pub mod monitor;
pub mod overload;
pub mod peer_timeout;
pub mod probes;
pub mod process;
pub mod running;
pub mod spans;
pub mod throttle;
pub mod trace;

pub use process::Context;
pub use running::{Running, Starting};
