//! The vocabulary of the API, with no I/O: errors, ids, time, the caller and field rules.

pub mod audit;
pub mod caller;
mod catalog;
pub mod clock;
pub mod error;
pub mod grpc;
pub mod id;
pub mod json;
pub mod mask;
pub mod text;
pub mod token;
pub mod validate;
pub mod when;

pub use caller::{Actor, Caller, Origin};
pub use catalog::{AuditAction, EventType};
pub use clock::Clock;
pub use error::{Error, ErrorType, Result};

#[doc(hidden)]
pub mod __macro {
    pub use uuid;
}
