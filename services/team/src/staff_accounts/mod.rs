//! Customers' accounts, as staff manage them.

mod handler;
mod rules;
mod store;
