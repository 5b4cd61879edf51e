//! The transcoder agrees with prost-reflect, in both directions and both dialects.

use std::sync::LazyLock;

use proptest::prelude::*;
use prost::Message;
use prost_reflect::{DynamicMessage, SerializeOptions};
use serde_json::Value;

use super::generate::{Values, delimited, everything};
use super::reference::{self, comparable};
use super::{codec, descriptor, seeded};
use crate::{Codec, Dialect};

static CODEC: LazyLock<Codec> = LazyLock::new(|| codec("Everything"));

fn parse(proto: &[u8]) -> DynamicMessage {
    DynamicMessage::decode(descriptor("Everything"), proto).unwrap()
}

fn written(dialect: Dialect, proto: &[u8]) -> Value {
    comparable(serde_json::from_slice(&CODEC.proto_to_json(dialect, proto).unwrap()).unwrap())
}

fn read(dialect: Dialect, json: &[u8]) -> DynamicMessage {
    parse(&CODEC.json_to_proto(dialect, json).unwrap())
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn canonical_output_matches_prost_reflect(proto in everything(Values::All)) {
        let message = parse(&proto);
        let expected = comparable(reference::canonical(&message));
        prop_assert_eq!(&written(Dialect::Canonical, &proto), &expected);
        prop_assert_eq!(&written(Dialect::Canonical, &message.encode_to_vec()), &expected);
    }

    #[test]
    fn rest_output_matches_the_reference(proto in everything(Values::All)) {
        let message = parse(&proto);
        let expected = comparable(reference::rest(&message));
        prop_assert_eq!(&written(Dialect::Rest, &proto), &expected);
        prop_assert_eq!(&written(Dialect::Rest, &message.encode_to_vec()), &expected);
    }

    #[test]
    fn canonical_input_matches_prost_reflect_in_every_spelling(
        proto in everything(Values::All),
        spelling: [bool; 4],
    ) {
        let options = SerializeOptions::new()
            .use_proto_field_name(spelling[0])
            .use_enum_numbers(spelling[1])
            .stringify_64_bit_integers(spelling[2])
            .skip_default_fields(spelling[3]);
        let message = parse(&proto);
        let mut json = serde_json::Serializer::pretty(Vec::new());
        message.serialize_with_options(&mut json, &options).unwrap();
        let ours = read(Dialect::Canonical, &json.into_inner());
        prop_assert_eq!(reference::canonical(&ours), reference::canonical(&message));
    }

    #[test]
    fn rest_input_matches_the_reference(proto in everything(Values::RestInput)) {
        let json = reference::rest(&parse(&proto));
        let ours = read(Dialect::Rest, json.to_string().as_bytes());
        prop_assert_eq!(reference::rest(&ours), json);
    }

    // The reader refuses a repeated key, which a `Value` would hide from the tests above.
    #[test]
    fn output_reads_back_to_the_same_text(proto in everything(Values::RestInput)) {
        for dialect in [Dialect::Rest, Dialect::Canonical] {
            let json = CODEC.proto_to_json(dialect, &proto).unwrap();
            let again = CODEC.json_to_proto(dialect, &json).unwrap();
            prop_assert_eq!(CODEC.proto_to_json(dialect, &again).unwrap(), json);
        }
    }
}

#[test]
fn each_kind_of_disorder_is_noticed_when_it_is_the_only_one() {
    let field = |number, parts: &[&[u8]]| {
        let mut out = Vec::new();
        delimited(number, &parts.concat(), &mut out);
        out
    };
    let (text, count) = (field(12, &[b"a"]), b"\x58\x01");
    let (key, value) = (field(1, &[b"k"]), field(2, &[&text]));
    let entry = field(12, &[&key, &value]);
    let list = field(8, &[&field(1, &[])]);
    for (fault, proto) in [
        ("fields out of order", [&text[..], count].concat()),
        ("a scalar twice", [text.clone(), field(12, &[b"b"])].concat()),
        ("two members of a oneof", [field(2, &[b"a"]), field(3, &[])].concat()),
        ("a list in two runs", [field(10, &[]), field(99, &[]), field(10, &[])].concat()),
        ("a map key twice", field(5, &[&entry, &field(12, &[&key])])),
        ("a map value in parts", field(5, &[&field(12, &[&key, &value, &field(2, &[count])])])),
        ("a wrapper's value twice", field(6, &[&field(11, &[b"\x08\x01\x08\x02"])])),
        ("a `Value` in parts", field(6, &[&field(7, &[&field(6, &[b"\x0a\x00"]).repeat(2)])])),
        ("a message in parts", field(6, &[&list, &list])),
    ] {
        let expected = reference::canonical(&parse(&proto));
        assert_eq!(written(Dialect::Canonical, &proto), expected, "{fault}");
        let json = CODEC.proto_to_json(Dialect::Canonical, &proto).unwrap();
        assert_eq!(json.len(), expected.to_string().len(), "{fault} repeats a key");
    }
}
