//! `deprecated: true`, for a successful answer that has `details`.

use bytes::Bytes;
use driftstack_proto::rules;
use prost::Message;
use prost::encoding::bytes::encode;
use prost_reflect::prost_types::Struct;
use prost_reflect::prost_types::value::Kind;
use prost_reflect::{FieldDescriptor, MessageDescriptor, MethodDescriptor};

/// A response that holds nothing but the flag. Protobuf merges it into one that it follows.
pub struct DetailsFlag(Vec<u8>);

impl DetailsFlag {
    /// `None` unless the body that REST shows has an open object called `details`.
    pub fn new(method: &MethodDescriptor, response_body: Option<&str>) -> Option<Self> {
        let flag = [("deprecated".to_owned(), Kind::BoolValue(true).into())];
        let flag = Struct { fields: flag.into() }.encode_to_vec();
        let is_body = |field: &FieldDescriptor| {
            Some(field.name()) == response_body || rules::field(field).flatten
        };
        let output = method.output();
        if let Some(details) = details_of(&output) {
            return Some(Self(within(&details, flag)));
        }
        let mut bodies = output.fields().filter(|it| is_always_set(it) && is_body(it));
        bodies.find_map(|body| {
            let details = details_of(body.kind().as_message()?)?;
            Some(Self(within(&body, within(&details, flag.clone()))))
        })
    }

    pub fn add_to(&self, response: &[u8]) -> Bytes {
        [response, &self.0].concat().into()
    }
}

fn details_of(message: &MessageDescriptor) -> Option<FieldDescriptor> {
    message.get_field_by_name("details").filter(|field| {
        is_always_set(field)
            && field
                .kind()
                .as_message()
                .is_some_and(|it| it.full_name() == "google.protobuf.Struct")
    })
}

/// To merge into any other field would change more than the flag.
fn is_always_set(field: &FieldDescriptor) -> bool {
    !field.is_list() && !field.is_map() && field.containing_oneof().is_none()
}

fn within(field: &FieldDescriptor, message: Vec<u8>) -> Vec<u8> {
    let mut outer = Vec::new();
    encode(field.number(), &message, &mut outer);
    outer
}
