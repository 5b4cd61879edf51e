//! Mail that an account gets once, the first time that something happens in another service.

mod handler;
mod rules;
mod store;
