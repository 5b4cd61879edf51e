use prost::Message;
use protox::file::{ChainFileResolver, DescriptorSetFileResolver, IncludeFileResolver};
use serde_json::json;

use super::*;

const PROTO: &str = r#"
    syntax = "proto3";
    import "driftstack/options/v1/options.proto";
    import "google/protobuf/struct.proto";
    message Request {
      string name = 1 [(driftstack.options.v1.field) = {required: true, trim: true, max_len: 3, format: FORMAT_LINE}];
      optional int32 days = 2 [(driftstack.options.v1.field) = {min: 1, max: 90, default_value: "30"}];
      optional string email = 3 [(driftstack.options.v1.field) = {format: FORMAT_EMAIL}];
      repeated Item items = 4 [(driftstack.options.v1.field) = {max_len: 2}];
      google.protobuf.Struct extra = 5;
    }
    message Item { string code = 1 [(driftstack.options.v1.field) = {required: true, pattern: "^[a-z]+$"}]; }
"#;

/// The cleaned request, or the error's detail.
fn validate(request: serde_json::Value) -> Result<serde_json::Value, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("test.proto"), PROTO).unwrap();
    let mut files = ChainFileResolver::new();
    files.add(IncludeFileResolver::new(folder.path().to_owned()));
    files.add(DescriptorSetFileResolver::decode(driftstack_proto::DESCRIPTOR_SET).unwrap());
    let mut compiler = protox::Compiler::with_file_resolver(files);
    let pool = compiler.open_file("test.proto").unwrap().descriptor_pool();
    let descriptor = pool.get_message_by_name("Request").unwrap();

    let bytes = DynamicMessage::deserialize(descriptor.clone(), request).unwrap().encode_to_vec();
    match Validator::new(&descriptor, Nul::Refused).unwrap().validate(bytes.into()) {
        Ok(message) => Ok(serde_json::to_value(message).unwrap()),
        Err(error) => Err(error.detail().to_owned()),
    }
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
