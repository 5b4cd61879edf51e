//! The field that names an audit entry's target.

use anyhow::{Context, Result};
use bytes::Bytes;
use prost_reflect::{
    DynamicMessage, FieldDescriptor, Kind, MessageDescriptor, MethodDescriptor, Value,
};

const MAX_TARGET_CHARS: usize = 256;

pub struct AuditTarget {
    in_response: bool,
    message: MessageDescriptor,
    path: Vec<FieldDescriptor>,
}

impl AuditTarget {
    /// Finds `dotted` in the response, or else in the request.
    pub fn new(method: &MethodDescriptor, dotted: &str) -> Result<Option<Self>> {
        if dotted.is_empty() {
            return Ok(None);
        }
        let found = [(true, method.output()), (false, method.input())].into_iter().find_map(
            |(in_response, message)| {
                Some(Self { in_response, path: resolve(&message, dotted)?, message })
            },
        );
        found.map(Some).with_context(|| {
            format!("its `audit_target`, `{dotted}`, is not a string field of its response or its request")
        })
    }

    pub fn read(&self, request: &Bytes, response: &Bytes) -> Option<String> {
        let bytes = if self.in_response { response } else { request };
        let root =
            Value::Message(DynamicMessage::decode(self.message.clone(), bytes.clone()).ok()?);
        let value = self.path.iter().try_fold(root, |value, field| {
            Some(value.as_message()?.get_field(field).into_owned())
        })?;
        let text: String =
            value.as_str()?.chars().filter(|c| *c != '\0').take(MAX_TARGET_CHARS).collect();
        Some(text).filter(|text| !text.is_empty())
    }
}

fn resolve(message: &MessageDescriptor, dotted: &str) -> Option<Vec<FieldDescriptor>> {
    let mut kind = Kind::Message(message.clone());
    let mut path = Vec::new();
    for name in dotted.split('.') {
        let field = kind.as_message()?.get_field_by_name(name).filter(|field| !field.is_list())?;
        kind = field.kind();
        path.push(field);
    }
    (kind == Kind::String).then_some(path)
}
