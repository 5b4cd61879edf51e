//! No input panics or hangs the transcoder, and whatever it accepts comes out well-formed.

use std::sync::LazyLock;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use prost_reflect::DynamicMessage;
use serde::de::IgnoredAny;

use super::generate::{Values, delimited, everything};
use super::{ROUTES, assert_malformed, codec, descriptor, read, seeded, send};
use crate::{Codec, Dialect, FormPart, Lookup, MAX_DEPTH, OutputError, RequestBody, Template};

const DIALECTS: [Dialect; 2] = [Dialect::Rest, Dialect::Canonical];
const JSON_PIECES: &str =
    r#"{ } [ ] , : " \ null true -0 1e999 0.5 9 e - \ud800 \u0000 é "@type": ,"value":"#;
const TEXT_PIECES: &str = "/ % %2F %ff %C3%A9 %0 : + é . , - 1 9999999999 e s T Z true red {} [ \
    2026-01-31T09:30:00 +01:00 .5";
const ROUTE_STARTS: &str =
    "GET/v1/search/ GET/v1/files/ GET/v1/shelves/a/books/ PATCH/v1/edits/ PATCH/v1/books/";
const NAMES: &str = "id q numbers color archived book book.pages books books.id labels labels.a \
    since within fields limit token inner.inner.since author editor note tags update_mask cover \
    cover.data scan related counts . %ff";

static CODEC: LazyLock<Codec> = LazyLock::new(|| codec("Everything"));

fn piece(pieces: &'static str) -> impl Strategy<Value = &'static str> {
    select(pieces.split(' ').collect::<Vec<_>>())
}

fn text(pieces: &'static str) -> impl Strategy<Value = String> {
    vec(piece(pieces), 0..5).prop_map(|pieces| pieces.concat())
}

/// Up to three edits, each a place, a number of bytes to drop there, and bytes to put in.
fn edits(
    new: impl Strategy<Value = Vec<u8>>,
) -> impl Strategy<Value = Vec<(Index, usize, Vec<u8>)>> {
    vec((any::<Index>(), 0..3_usize, new), 1..4)
}

fn damage(mut bytes: Vec<u8>, edits: Vec<(Index, usize, Vec<u8>)>) -> Vec<u8> {
    for (at, dropped, new) in edits {
        let at = at.index(bytes.len() + 1);
        bytes.splice(at..bytes.len().min(at + dropped), new);
    }
    bytes
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn damaged_protobuf_is_refused_or_gives_json(
        proto in everything(Values::All),
        edits in edits(vec(any::<u8>(), 0..3)),
    ) {
        let proto = damage(proto, edits);
        for json in DIALECTS.into_iter().flat_map(|dialect| CODEC.proto_to_json(dialect, &proto)) {
            prop_assert!(serde_json::from_str::<IgnoredAny>(str::from_utf8(&json)?).is_ok());
        }
    }

    #[test]
    fn damaged_json_is_refused_or_gives_the_message(
        proto in everything(Values::RestInput),
        dialect in select(DIALECTS.to_vec()),
        edits in edits(prop_oneof![piece(JSON_PIECES).prop_map(Vec::from), vec(any::<u8>(), 0..2)]),
    ) {
        let json = damage(CODEC.proto_to_json(dialect, &proto)?, edits);
        if let Ok(proto) = CODEC.json_to_proto(dialect, &json) {
            let is_json = serde_json::from_slice::<IgnoredAny>(&json).is_ok();
            prop_assert!(is_json || json.trim_ascii().is_empty());
            prop_assert!(DynamicMessage::decode(descriptor("Everything"), &*proto).is_ok());
            prop_assert!(CODEC.proto_to_json(Dialect::Rest, &proto).is_ok());
        }
    }

    #[test]
    fn any_path_query_or_form_is_refused_or_gives_the_message(
        route in piece(ROUTE_STARTS),
        tail in text(TEXT_PIECES),
        query in vec((piece(NAMES), text(TEXT_PIECES)), 0..3),
        parts in vec((piece(NAMES), text(TEXT_PIECES)), 0..3),
    ) {
        let (verb, path) = route.split_at(route.find('/').unwrap());
        let path = format!("{path}{tail}");
        let query: String = query.iter().map(|(name, value)| format!("{name}={value}&")).collect();
        let parts: Vec<_> = parts
            .into_iter()
            .map(|(name, data)| (name.to_owned(), data.into_bytes()))
            .map(|(name, data)| FormPart { name, content_type: None, data })
            .collect();
        if let Lookup::Found((binding, input), values) = ROUTES.find(verb, &path)
            && let Ok(proto) = binding.encode_request(&values, &query, RequestBody::Form(&parts))
        {
            prop_assert!(DynamicMessage::decode(input.clone(), proto.as_slice()).is_ok());
        }
    }

    #[test]
    fn any_template_is_refused_or_keeps_its_variables_in_bounds(
        tail in text("/ /a /{a} /{a.b= * ** { } : = é"),
    ) {
        if let Ok(template) = format!("/v1{tail}").parse::<Template>() {
            for variable in template.variables() {
                prop_assert!(!template.segments()[variable.segments.clone()].is_empty());
            }
        }
    }

    #[test]
    fn any_string_is_written_exactly(
        text in "[a-z]{0,20}[ -#\\[-\\]\\x00-\\x1f~-\\xff]{0,2}[a-z]{0,9}",
    ) {
        let mut proto = Vec::new();
        delimited(12, text.as_bytes(), &mut proto);
        let json = CODEC.proto_to_json(Dialect::Canonical, &proto)?;
        let expected = serde_json::json!({"maybeText": text}).to_string();
        prop_assert_eq!(String::from_utf8(json)?, expected);
    }
}

fn nest(open: &str, inner: &str, close: &str, levels: usize) -> String {
    format!("{}{inner}{}", open.repeat(levels), close.repeat(levels))
}

#[test]
fn json_may_nest_to_the_limit_and_all_of_it_can_be_shown() {
    let any = r#"{"@type":"t/google.protobuf.Any","value":"#;
    for (field, open, inner, close) in
        [("value", r#"{"a":"#, "{}", "}"), ("value", "[", "[]", "]"), ("any", any, "{}", "}")]
    {
        let document = |depth| format!(r#"{{"{field}":{}}}"#, nest(open, inner, close, depth - 2));
        let (codec, deepest) = (codec("WellKnown"), document(MAX_DEPTH));
        let proto = codec.json_to_proto(Dialect::Rest, deepest.as_bytes()).unwrap();
        assert!(DynamicMessage::decode(descriptor("WellKnown"), proto.as_slice()).is_ok());
        assert_eq!(codec.proto_to_json(Dialect::Canonical, &proto).unwrap(), deepest.as_bytes());
        for depth in [MAX_DEPTH + 1, 2000] {
            assert_malformed(read(Dialect::Rest, "WellKnown", document(depth)), "32 levels");
        }
    }
}

#[test]
fn a_query_name_cannot_nest_without_end() {
    let request = format!("GET /v1/search/a?{}q=1", "inner.".repeat(10_000));
    assert_malformed(send(&request, RequestBody::Json(b"")), "32 levels");
}

#[test]
fn protobuf_that_nests_without_end_is_refused() {
    let messages = (0..2000).fold(Vec::new(), |inner, _| {
        let mut outer = Vec::new();
        delimited(10, &inner, &mut outer);
        outer
    });
    let groups = [0xfb, 0x01].repeat(100_000);
    assert_eq!(CODEC.proto_to_json(Dialect::Rest, &messages), Err(OutputError));
    assert_eq!(CODEC.proto_to_json(Dialect::Rest, &groups), Err(OutputError));
}

/// Starting again at each level would take 2^100 steps.
#[test]
fn disorder_at_every_level_is_put_right_once() {
    let proto = (0..100).fold(Vec::new(), |inner, _| {
        let mut outer = Vec::new();
        delimited(10, &inner, &mut outer);
        delimited(2, b"a", &mut outer);
        outer
    });
    let expected = nest(r#"{"chosenText":"a","children":["#, "{}", "]}", 100);
    assert_eq!(CODEC.proto_to_json(Dialect::Canonical, &proto).unwrap(), expected.as_bytes());
}

#[test]
fn bytes_that_are_not_the_message_are_refused() {
    let cases: [(&str, &[u8]); 7] = [
        ("Book", b"\x0a\x05abc"),
        ("Book", b"\x0a\x01\xff"),
        ("Book", b"\x08\x01"),
        ("Book", b"\x00\x00"),
        ("Book", b"\x18\xff\xff\xff\xff\xff\xff\xff\xff\xff\x7f"),
        ("WellKnown", b"\x12\x07\x08\xff\xff\xff\xff\xff\x7f"),
        ("WellKnown", b"\x0a\x05\x0a\x03a/b"),
    ];
    for (name, proto) in cases {
        assert_eq!(codec(name).proto_to_json(Dialect::Rest, proto), Err(OutputError), "{proto:?}");
    }
}
