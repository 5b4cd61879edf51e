//! `google.api.http`: routes, and the messages that their requests stand for.

pub mod binding;
pub mod form;
mod parameter;
pub mod path;
mod query;
pub mod request;
pub mod router;
pub mod template;
