//! Which types a request can carry, and which a response can.

use std::collections::BTreeSet;

use prost_reflect::{Kind, ServiceDescriptor};

pub struct Reach {
    requests: BTreeSet<String>,
    responses: BTreeSet<String>,
}

impl Reach {
    pub fn of(services: impl Iterator<Item = ServiceDescriptor>) -> Self {
        let methods: Vec<_> = services.flat_map(|it| it.methods().collect::<Vec<_>>()).collect();
        Self {
            requests: types_within(methods.iter().map(|method| Kind::Message(method.input()))),
            responses: types_within(methods.iter().map(|method| Kind::Message(method.output()))),
        }
    }

    pub fn in_requests(&self, full_name: &str) -> bool {
        self.requests.contains(full_name)
    }

    pub fn in_responses(&self, full_name: &str) -> bool {
        self.responses.contains(full_name)
    }
}

/// The full names of `roots`, and of the messages and enums that they hold at any depth.
///
/// A map's values are reached through its entry, and a oneof's members are fields like any other.
pub fn types_within(roots: impl IntoIterator<Item = Kind>) -> BTreeSet<String> {
    let mut pending: Vec<_> = roots.into_iter().collect();
    let mut found = BTreeSet::new();
    while let Some(kind) = pending.pop() {
        match kind {
            Kind::Message(message) if found.insert(message.full_name().to_owned()) => {
                pending.extend(message.fields().map(|field| field.kind()));
                pending.extend(message.extensions().map(|extension| extension.kind()));
            }
            Kind::Enum(choices) => {
                found.insert(choices.full_name().to_owned());
            }
            _ => {}
        }
    }
    found
}
