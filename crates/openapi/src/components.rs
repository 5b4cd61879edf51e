//! The named parts of a document, gathered as operations refer to them.

use std::collections::{BTreeMap, HashMap};

use prost_reflect::Kind;
use serde_json::{Map, Value, json};

use crate::Deprecation;

pub struct Components {
    sections: BTreeMap<&'static str, Map<String, Value>>,
    /// The types that have asked for each schema name.
    claims: HashMap<String, Vec<Kind>>,
    /// By their full names.
    pub deprecated_fields: HashMap<String, Deprecation>,
}

impl Components {
    pub fn new(deprecated_fields: HashMap<String, Deprecation>) -> Self {
        Self { sections: BTreeMap::new(), claims: HashMap::new(), deprecated_fields }
    }

    /// Stores a component, and returns a reference to it.
    pub fn add(&mut self, section: &'static str, name: &str, component: Value) -> Value {
        self.sections.entry(section).or_default().insert(name.to_owned(), component);
        reference(section, name)
    }

    /// The schema name of a message or enum, and whether the schema has yet to be added. Mounted
    /// services may give one name to different types, and the later ones then get a number.
    pub fn claim(&mut self, name: String, kind: Kind) -> (String, bool) {
        let holders = self.claims.entry(name.clone()).or_default();
        let known = holders.iter().position(|holder| is_same(holder, &kind));
        let index = known.unwrap_or_else(|| {
            holders.push(kind);
            holders.len() - 1
        });
        (if index == 0 { name } else { format!("{name}-{}", index + 1) }, known.is_none())
    }

    pub fn into_json(self) -> Value {
        self.sections.into_iter().collect()
    }
}

pub fn reference(section: &str, name: &str) -> Value {
    json!({"$ref": format!("#/components/{section}/{name}")})
}

fn is_same(a: &Kind, b: &Kind) -> bool {
    match (a, b) {
        (Kind::Message(a), Kind::Message(b)) => a.descriptor_proto() == b.descriptor_proto(),
        (Kind::Enum(a), Kind::Enum(b)) => a.enum_descriptor_proto() == b.enum_descriptor_proto(),
        _ => false,
    }
}
