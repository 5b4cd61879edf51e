//! What can go wrong, and whose fault it is.

/// A key longer than this is cut short in an error.
const MAX_NAME_CHARS: usize = 64;

/// The caller's request is at fault. The text never repeats a value, which may be a secret.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum InputError {
    /// The input cannot be read at all: it is not UTF-8 or not JSON, it nests too deep, or its
    /// path has a broken percent-escape. Holds a whole sentence.
    #[error("{0}")]
    Malformed(String),
    /// The body has a field that the message lacks, or that the route fills by itself.
    #[error("The field `{field}` is not accepted in this request's body.")]
    UnknownField { field: String },
    /// `field` is a path such as `events[3].quantity`, or empty for the body itself.
    /// `reason` continues a sentence that starts with the field: "must be a string".
    #[error("{} {reason}.", subject(field))]
    InvalidValue { field: String, reason: String },
}

impl InputError {
    /// A bad value whose place is not known yet. Each level adds its part with `within`.
    pub(crate) fn invalid(reason: impl Into<String>) -> Self {
        Self::InvalidValue { field: String::new(), reason: reason.into() }
    }

    pub(crate) fn unknown() -> Self {
        Self::UnknownField { field: String::new() }
    }

    pub(crate) fn given_twice() -> Self {
        Self::invalid("is given more than once")
    }

    pub(crate) fn rival_of(other: &str) -> Self {
        Self::invalid(format!("cannot be set together with `{other}`"))
    }

    pub(crate) fn too_deep() -> Self {
        Self::Malformed(format!("The request nests more than {} levels deep.", crate::MAX_DEPTH))
    }

    /// Places the error under an object's key.
    pub(crate) fn within(self, key: &str) -> Self {
        match key.char_indices().nth(MAX_NAME_CHARS) {
            Some((end, _)) => self.prefixed(&format!("{}…", &key[..end])),
            None if key.is_empty() => self.prefixed("\"\""),
            None => self.prefixed(key),
        }
    }

    /// Places the error under a list's item.
    pub(crate) fn within_item(self, index: usize) -> Self {
        self.prefixed(&format!("[{index}]"))
    }

    fn prefixed(mut self, parent: &str) -> Self {
        if let Self::UnknownField { field } | Self::InvalidValue { field, .. } = &mut self {
            let dot = if field.is_empty() || field.starts_with('[') { "" } else { "." };
            *field = format!("{parent}{dot}{field}");
        }
        self
    }
}

fn subject(field: &str) -> String {
    if field.is_empty() { "The body".to_owned() } else { format!("`{field}`") }
}

/// The service sent bytes that are not the message, or a value that JSON cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the service's reply does not match its message type")]
pub struct OutputError;

/// A method's `google.api.http` option breaks a rule.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the HTTP route of {method} is not valid: {reason}")]
pub struct BindingError {
    /// The method's full name.
    pub method: String,
    pub reason: String,
}

/// A path template breaks the grammar of `google.api.http`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the path `{template}` {reason}")]
pub struct TemplateError {
    pub template: String,
    pub reason: &'static str,
}
