//! What a deprecation is of, and which operations it therefore touches.

use std::collections::HashSet;

use prost_reflect::MessageDescriptor;

use super::Operation;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    Version(String),
    /// A method, by its full name, in one version. The versions that inherit it are not touched.
    Operation {
        version: String,
        name: String,
    },
    /// A field, by its full name, in every version whose operations carry it.
    Field(String),
}

impl Subject {
    /// From the three names of a `driftstack.admin.v1.Deprecation`.
    pub fn new(version: Option<&str>, operation: Option<&str>, field: Option<&str>) -> Self {
        let version = version.unwrap_or_default().to_owned();
        match (operation, field) {
            (_, Some(field)) => Self::Field(field.to_owned()),
            (Some(name), None) => Self::Operation { version, name: name.to_owned() },
            (None, None) => Self::Version(version),
        }
    }

    /// The inverse of [`Self::new`]: the version, the operation and the field.
    pub fn names(&self) -> [Option<&str>; 3] {
        match self {
            Self::Version(version) => [Some(version), None, None],
            Self::Operation { version, name } => [Some(version), Some(name), None],
            Self::Field(field) => [None, None, Some(field)],
        }
    }

    pub fn covers(&self, operation: &Operation) -> bool {
        match self {
            Self::Version(version) => operation.version == *version && !operation.is_never_sunset,
            Self::Operation { version, name } => {
                operation.version == *version
                    && operation.name() == name
                    && !operation.is_never_sunset
            }
            Self::Field(field) => {
                holds(vec![operation.method.input(), operation.method.output()], field)
            }
        }
    }
}

/// Whether one of the messages has the field, at any depth.
fn holds(mut pending: Vec<MessageDescriptor>, wanted: &str) -> bool {
    let mut seen = HashSet::new();
    while let Some(message) = pending.pop() {
        if seen.insert(message.full_name().to_owned()) {
            for field in message.fields() {
                if field.full_name() == wanted {
                    return true;
                }
                pending.extend(field.kind().as_message().cloned());
            }
        }
    }
    false
}
