//! What every Driftstack service needs, once.
//!
//! A service opens its [`Database`], builds its gRPC handlers and gives them to [`server::serve`].
//! By the time a handler runs, the peer has shown the service secret, the message has passed its
//! field rules, and an `Idempotency-Key` has been claimed. The handler takes its [`Caller`], and
//! writes through a [`Change`], which commits rows, audit entries and the stored answer together.

pub mod audit;
pub mod batch;
pub mod caller;
pub mod change;
pub mod clock;
pub mod database;
pub mod directory;
pub mod error;
pub mod grpc;
pub mod health;
pub mod id;
mod idempotency;
pub mod json;
pub mod logging;
pub mod mask;
pub mod metrics;
pub mod monitor;
mod outage;
pub mod outbound;
pub mod outbox;
pub mod overload;
pub mod paging;
mod patience;
pub mod process;
pub mod redis;
pub mod resident;
pub mod revocation;
pub mod running;
pub mod schema;
pub mod seal;
pub mod server;
pub mod settings;
pub mod spans;
mod sweep;
pub mod text;
mod throttle;
pub mod tls;
pub mod token;
pub mod trace;
pub mod upstream;
pub mod validate;
pub mod when;

pub use caller::{Actor, Caller, Origin};
pub use change::Change;
pub use clock::Clock;
pub use database::Database;
pub use driftstack_proto::scopes;
pub use error::{Error, ErrorType, Result};
pub use process::Context;
pub use running::{Running, Starting};
pub use schema::Schema;
pub use settings::Settings;
pub use sweep::sweep;

#[doc(hidden)]
pub mod __macro {
    pub use uuid;
}
