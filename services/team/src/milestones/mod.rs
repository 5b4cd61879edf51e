//! Mail that an account gets once for something that happens in another service.

mod handler;
mod rules;
mod store;
