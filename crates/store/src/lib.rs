//! A service's own schema in PostgreSQL.
//!
//! A handler writes through a [`Change`], which commits rows, audit entries, events and the stored
//! answer together.

pub mod change;
pub mod database;
pub mod idempotency;
mod lock;
pub mod outage;
pub mod outbox;
pub mod paging;
pub mod schema;
pub mod seal;
mod stored_enum;
mod sweep;

pub use change::Change;
pub use database::Database;
pub use lock::Lock;
pub use schema::Schema;
pub use sweep::sweep;
