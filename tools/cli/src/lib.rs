//! The driftstack command.
