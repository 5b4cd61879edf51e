use protox::file::{ChainFileResolver, DescriptorSetFileResolver, IncludeFileResolver};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::json;

use super::*;

const PROTO: &str = r#"
    syntax = "proto3";
    import "driftstack/options/v1/options.proto";
    import "google/protobuf/struct.proto";
    import "google/protobuf/timestamp.proto";
    message Request {
      string name = 1 [(driftstack.options.v1.field) = {required: true, trim: true, max_len: 3, format: FORMAT_LINE}];
      optional int32 days = 2 [(driftstack.options.v1.field) = {min: 1, max: 90, default_value: "30"}];
      optional string email = 3 [(driftstack.options.v1.field) = {format: FORMAT_EMAIL}];
      repeated Item items = 4 [(driftstack.options.v1.field) = {max_len: 2}];
      google.protobuf.Struct extra = 5;
      google.protobuf.Timestamp at = 6;
      int32 count = 7 [(driftstack.options.v1.field) = {min: 2, max: 9}];
      repeated string tags = 8 [(driftstack.options.v1.field) = {min_len: 2, max_len: 3, trim: true}];
      bytes blob = 9 [(driftstack.options.v1.field) = {max_len: 2}];
      Kind kind = 10;
      oneof choice { string left = 11; string right = 12; }
    }
    enum Kind { KIND_UNSPECIFIED = 0; KIND_ONE = 1; }
    message Item { string code = 1 [(driftstack.options.v1.field) = {required: true, pattern: "^[a-z]+$"}]; }
"#;

fn request_type() -> MessageDescriptor {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("test.proto"), PROTO).unwrap();
    let mut files = ChainFileResolver::new();
    files.add(IncludeFileResolver::new(folder.path().to_owned()));
    files.add(DescriptorSetFileResolver::decode(driftstack_proto::DESCRIPTOR_SET).unwrap());
    let mut compiler = protox::Compiler::with_file_resolver(files);
    let pool = compiler.open_file("test.proto").unwrap().descriptor_pool();
    pool.get_message_by_name("Request").unwrap()
}

/// The cleaned request, or the error's detail.
fn validate(request: serde_json::Value) -> Result<serde_json::Value, String> {
    let descriptor = request_type();
    let bytes = DynamicMessage::deserialize(descriptor.clone(), request).unwrap().encode_to_vec();
    match Validator::new(&descriptor, Nul::Refused).unwrap().validate(bytes.into()) {
        Ok(bytes) => Ok(json!(DynamicMessage::decode(descriptor, bytes).unwrap())),
        Err(error) => Err(error.detail().to_owned()),
    }
}

#[test]
fn what_is_let_through_undecoded_would_pass_the_full_check_unchanged() {
    let descriptor = request_type();
    let validator = Validator::new(&descriptor, Nul::Refused).unwrap();
    let encode =
        |json| DynamicMessage::deserialize(descriptor.clone(), json).unwrap().encode_to_vec();
    let clean = encode(json!({"name": "ab", "days": 5}));
    let pieces = [
        json!({"name": " a"}),
        json!({"days": 91}),
        json!({"email": "a@b.c"}),
        json!({"email": "A@b.c"}),
        json!({"items": [{"code": "a"}, {"code": "b"}]}),
        json!({"items": [{"code": "c"}]}),
        json!({"items": [{}]}),
        json!({"extra": {"k": "\0"}}),
        json!({"at": "9999-12-31T23:59:59.999Z"}),
        json!({"count": 2}),
        json!({"tags": ["", "long"]}),
        json!({"tags": ["a"]}),
        json!({"tags": ["a ", "\0"]}),
        json!({"blob": "AAA="}),
        json!({"kind": 1}),
        json!({"left": "a"}),
        json!({"right": "b"}),
    ]
    .map(encode);

    let (mut random, mut let_through) = (StdRng::seed_from_u64(1), 0);
    for _ in 0..30_000 {
        let mut bytes = clean.clone();
        for _ in 0..random.random_range(0..4) {
            bytes.extend(pieces.choose(&mut random).unwrap());
        }
        for _ in 0..random.random_range(0..3) {
            let at = random.random_range(0..bytes.len());
            let others = [0, 1, b' ', b'\n', b'A', 0x7f, 0xff, random.random()];
            bytes[at] = *others.choose(&mut random).unwrap();
        }
        if validator.is_clean(&bytes) {
            let_through += 1;
            let sent = DynamicMessage::decode(descriptor.clone(), &bytes[..]).unwrap();
            let checked = validator.check_fully(bytes.clone().into());
            assert_eq!(checked.ok(), Some(sent), "{bytes:?}");
        }
    }
    assert!(let_through > 3000, "{let_through}");
}

#[test]
fn a_request_is_trimmed_and_gets_its_defaults() {
    assert_eq!(
        validate(json!({"name": " 日本語\n", "email": " Ada+x@Example.COM "})),
        Ok(json!({"name": "日本語", "days": 30, "email": "ada+x@example.com"}))
    );
}

#[test]
fn each_broken_rule_names_its_field() {
    for (request, detail) in [
        (json!({}), "`name` is required."),
        (json!({"name": "  "}), "`name` is required."),
        (json!({"name": "four"}), "`name` must have at most 3 characters."),
        (json!({"name": "a\nb"}), "`name` must be one line, with no control characters."),
        (json!({"name": "a", "days": 0}), "`days` must be at least 1."),
        (json!({"name": "a", "items": [{}, {}, {}]}), "`items` must have at most 2 items."),
        (
            json!({"name": "a", "items": [{"code": "a"}, {"code": "1"}]}),
            "`items[1].code` must match ^[a-z]+$.",
        ),
        (
            json!({"name": "a", "extra": {"k": ["\0"]}}),
            "`extra.k[0]` must not hold the character U+0000.",
        ),
    ] {
        assert_eq!(validate(request), Err(detail.to_owned()));
    }
}

#[test]
fn an_email_is_one_deliverable_address() {
    for good in ["o'brien@example.com", "a.b@bücher.example", "root@localhost"] {
        assert_eq!(normalize_email(good).as_deref(), Some(good));
    }
    for bad in [
        "",
        "a",
        "a@",
        "@b.c",
        "a..b@c.d",
        "a@b..c",
        "a@-b.c",
        "A <a@b.c>",
        "a@b.c,d@e.f",
        "a@b.c\nBcc: x",
    ] {
        assert_eq!(normalize_email(bad), None, "{bad}");
    }
}
