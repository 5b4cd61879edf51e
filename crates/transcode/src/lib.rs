//! Converts straight between JSON and protobuf bytes, led by descriptors. It does no I/O.
//!
//! A [`Codec`] converts one message type in either [`Dialect`]. A [`Binding`] is one
//! `google.api.http` route: it builds a request message from a path, a query and a body. A
//! [`Router`] finds the route of a path. Each compiles its descriptors once, so a request never
//! meets one, and no tree of values is built in either direction.

mod codec;
mod error;
mod field_set;
mod http;
mod input;
mod output;
mod plan;
mod wire;

pub use codec::{Codec, Dialect};
pub use error::{BindingError, InputError, OutputError, TemplateError};
pub use http::binding::{Binding, BodyKind, ResponseBody};
pub use http::form::FormPart;
pub use http::path::PathValues;
pub use http::request::RequestBody;
pub use http::router::{Lookup, Router};
pub use http::template::{Segment, Template, Variable};

/// How deep the objects and lists of JSON input may nest. The outermost one counts.
pub const MAX_DEPTH: usize = 32;

#[cfg(test)]
mod tests;
