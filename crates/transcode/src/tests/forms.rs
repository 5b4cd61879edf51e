//! Multipart bodies.

use serde_json::{Value, json};

use super::{assert_malformed, invalid, send, unknown};
use crate::{FormPart, InputError, RequestBody};

fn submit(request: &str, parts: &[(&str, &[u8])]) -> Result<Value, InputError> {
    let part = |(name, data): &(&str, &[u8])| FormPart {
        name: (*name).to_owned(),
        content_type: Some("image/png".to_owned()),
        data: data.to_vec(),
    };
    send(request, RequestBody::Form(&parts.iter().map(part).collect::<Vec<_>>()))
}

fn post(parts: &[(&str, &[u8])]) -> Result<Value, InputError> {
    submit("POST /v1/edits/a", parts)
}

#[test]
fn each_part_is_read_as_its_field_needs() {
    let message = post(&[
        ("note", b"a+b%20"),
        ("draft", b"TRUE"),
        ("tags", b"x"),
        ("tags", b"y"),
        ("scan", b"\xff"),
        ("cover", b"\xff"),
        ("book.pages", b"3"),
        ("counts", br#"{"a":1}"#),
        ("related", br#"{"id":"b"}"#),
        ("related", br#" [{"id":"c"}]"#),
    ]);
    let expected = json!({
        "id": "a",
        "note": "a+b%20",
        "draft": true,
        "tags": ["x", "y"],
        "scan": "/w==",
        "cover": {"content_type": "image/png", "data": "/w=="},
        "book": {"pages": 3},
        "counts": {"a": 1},
        "related": [{"id": "b"}, {"id": "c"}],
    });
    assert_eq!(message, Ok(expected));
}

#[test]
fn a_bad_part_is_named() {
    assert_eq!(post(&[("isbn", b"1")]), unknown("isbn"));
    assert_eq!(post(&[("id", b"b")]), unknown("id"));
    assert_eq!(post(&[("book", br#"{"isbn":1}"#)]), unknown("book.isbn"));
    assert_eq!(post(&[("note", b"\xff")]), invalid("note", "must be UTF-8 text"));
    assert_eq!(post(&[("scan", b""), ("scan", b"")]), invalid("scan", "is given more than once"));
    assert_malformed(post(&[("book", b"{")]), "`book`");
    assert_eq!(
        submit("POST /v1/authors/a", &[("editor", b"b")]),
        invalid("editor", "cannot be set together with `author`")
    );
}

#[test]
fn parts_fill_the_body_field_and_the_update_mask() {
    assert_eq!(
        submit("PATCH /v1/books/a", &[("name", b"b")]),
        Ok(json!({"book": {"id": "a", "title": "b"}, "update_mask": "title"}))
    );
}

#[test]
fn a_body_that_has_no_fields_cannot_be_a_form() {
    assert_malformed(submit("PUT /v1/edits/a/tags", &[]), "form");
    assert_malformed(submit("POST /v1/echo", &[]), "form");
}
