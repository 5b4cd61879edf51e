//! TLS between our own processes, and to what they depend on.

mod dependencies;
mod services;
