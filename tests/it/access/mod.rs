//! Nothing that a person makes has more power than they have, or outlives their access.

mod admin_keys;
mod model;
mod sequences;
mod steps;
mod world;
