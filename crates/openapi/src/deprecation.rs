//! What an operator has announced, as the served documents show it.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::comments::described;

#[derive(Clone, Default)]
pub struct Deprecations {
    /// By version, and then by the method's full name.
    pub operations: HashMap<(String, String), Deprecation>,
    /// By the field's full name.
    pub fields: HashMap<String, Deprecation>,
}

#[derive(Clone)]
pub struct Deprecation {
    /// In RFC 3339.
    pub sunset: String,
    pub guide_url: String,
    pub replacement: Option<String>,
}

impl Deprecation {
    pub(crate) fn mark_operation(&self, operation: Value) -> Value {
        self.mark(operation, &format!("It answers 410 from {}.", self.sunset))
    }

    pub(crate) fn mark_field(&self, object: Value) -> Value {
        self.mark(object, &format!("A major version after {} may drop it.", self.sunset))
    }

    fn mark(&self, mut object: Value, fate: &str) -> Value {
        object["deprecated"] = true.into();
        object["x-sunset"] = json!(self.sunset);
        let instead = self.replacement.as_ref().map(|name| format!(" Use `{name}` instead."));
        let (instead, guide) = (instead.unwrap_or_default(), &self.guide_url);
        described(object, &format!("Deprecated. {fate}{instead} The guide is at <{guide}>."))
    }
}
